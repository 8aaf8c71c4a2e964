import json
import shutil
from hashlib import sha256

import pandas as pd
import pytest

import idxlang
from idxlang.publishing.outputs import NAMES
from idxlang.results import verify
from tests.idxlang.desk import BOOK, idx, lay_out

ON_ANOTHER = """language 1
include "../house/rounding.idx"
index "Double" { currency USD; start 2021-01-29 at 200 }
inputs { parent: index "../tiny" }
schedule { calculate on days with parent }
variant PR { level = 2 * parent }
"""


def run(*options, book="tiny.idx", data="data"):
    assert idx("run", book, "--data", data, "--out", "out", *options).exit_code == 0


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))


def differences(*options, folder="out"):
    result = idx("verify", folder, "--json", *options)
    found = json.loads(result.stdout)["differences"]
    assert result.exit_code == bool(found)
    return {f"{one['kind']} {one['name']}": one["detail"] for one in found}


@pytest.fixture
def family(desk):
    for name, text in (
        ("books/double.idx", ON_ANOTHER),
        ("house/rounding.idx", "language 1\ncalculation { round level to 1 }\n"),
    ):
        (desk / name).parent.mkdir()
        (desk / name).write_text(text, encoding="utf-8")
    return desk


def test_from_any_directory_with_the_runs_options(desk, tmp_path, monkeypatch):
    run("--to", "2021-02-01", "--set", "size=1", "--daily-holdings")
    monkeypatch.chdir(tmp_path)
    result = idx("verify", "desk/out")
    assert (result.exit_code, result.stdout[:15]) == (0, "Tiny: verified.")


def test_a_changed_price_is_named_with_the_first_level_that_it_moves(desk):
    run()
    edit(desk / "data/prices.csv", "44,21", "46,21")
    found = differences()
    assert next(iter(found)) == "input prices.csv"
    assert (
        found["output levels.csv"]
        == "line 3 has `2021-02-01,107.50`, and the recalculation `2021-02-01,110.00`"
    )


def test_a_price_that_moves_nothing_and_a_new_table_are_named_too(desk):
    run()
    edit(desk / "data/prices.csv", "21,9", "21,8")
    (desk / "data/decisions.csv").write_text("date,decision,reason\n", encoding="utf-8")
    assert list(differences()) == ["input decisions.csv", "input prices.csv"]


@pytest.mark.parametrize(
    ("old", "new", "line", "detail"),
    [
        ("size = 2", "size = 3", 4, "this line now reads `parameter size = 3`"),
        ("size = 2", "size = ", 4, "this line now reads `parameter size =`"),
        ("calculation { round level to 2 }\n", "", 7, "1 line taken out here"),
    ],
)
def test_a_changed_rule_is_named_by_its_line(desk, old, new, line, detail):
    run()
    lay_out(desk, BOOK.replace(old, new))
    assert differences()[f"rule tiny.idx:{line}"] == detail


@pytest.mark.parametrize("name", NAMES)
def test_one_changed_byte_of_an_output(desk, name):
    run()
    content = bytearray((desk / "out" / name).read_bytes())
    content[len(content) // 2] ^= 1
    (desk / "out" / name).write_bytes(content)
    assert list(differences()) == [f"output {name}"]


def test_an_output_changed_together_with_its_digest(desk):
    run()
    before = sha256((desk / "out/levels.csv").read_bytes()).hexdigest()
    edit(desk / "out/levels.csv", "107.50", "107.51")
    edit(desk / "out/manifest.json", before, sha256((desk / "out/levels.csv").read_bytes()).hexdigest())
    assert list(differences()) == ["output levels.csv"]


def test_a_missing_output_and_an_edited_manifest(desk):
    run()
    edit(desk / "out/manifest.json", "Tiny", "Tidy")
    assert list(differences()) == ["manifest manifest.json"]
    (desk / "out/holdings.csv").unlink()
    assert list(differences()) == ["output holdings.csv"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "has format 2"),
        ('"outputs"', '"output"', "damaged"),
        ('"to": "2021-02-02"', '"to": 5', "damaged"),
        ('"levels.csv"', '"../tiny.idx"', "not a file of the folder"),
        ("{", "[", "damaged"),
    ],
)
def test_a_damaged_manifest(desk, old, new, words):
    run()
    edit(desk / "out/manifest.json", old, new)
    result = idx("verify", "out")
    assert result.exit_code == 1
    assert words in result.stderr


def test_another_version_is_only_a_note(desk):
    run()
    edit(desk / "out/manifest.json", '"numpy": "', '"numpy": "0.')
    found = verify("out")
    assert found
    assert found.notes[0].startswith("The run used numpy 0.")


def test_inputs_that_have_moved(desk):
    run()
    (desk / "moved").mkdir()
    for name in ("tiny.idx", "data"):
        (desk / name).rename(desk / "moved" / name)
    assert "`--rulebook`" in differences()["calculation stopped"]
    assert "`--data`" in differences("--rulebook", "moved/tiny.idx")["calculation stopped"]
    assert differences("--rulebook", "moved/tiny.idx", "--data", "moved/data") == {}


def test_includes_and_other_indices_are_covered(family):
    run(book="books/double.idx")
    edit(family / "house/rounding.idx", "to 1", "to 3")
    edit(family / "tiny.idx", "equal }", "equal } # agreed")
    assert {"rule ../house/rounding.idx:2", "rule tiny.idx:6"} < set(differences())


def test_an_archive_verifies_on_its_own(family, tmp_path):
    (family / "data/prices.csv").rename(family / "data/closes.csv")
    (family / "data/data.toml").write_text(
        '[prices]\nfile = "closes.csv"\n[taxes]\nfile = "wht.csv"\n', encoding="utf-8"
    )
    (family / "data/wht.csv").write_text("country,rate\nUS,30%\n", encoding="utf-8")
    (family / "data/dividends.csv").write_text("not read", encoding="utf-8")
    run("--archive", book="books/double.idx")
    moved = (family / "out").rename(tmp_path / "moved")
    for name in ("data", "books", "house"):
        shutil.rmtree(family / name)
    (family / "tiny.idx").unlink()
    assert differences(folder=moved) == {}
    edit(moved / "archive/library/common/defaults.idx", "30 calendar", "31 calendar")
    assert {"archive archive/library/common/defaults.idx"} < set(differences(folder=moved))


def test_a_run_from_dataframes(desk):
    frames = {"prices": pd.read_csv("data/prices.csv", index_col=0, parse_dates=True), "settings": {}}
    results = idxlang.load("tiny.idx").run(frames)
    results.write("out")
    assert "data=frames" in differences()["calculation stopped"]
    assert verify("out", data=frames)
    assert differences("--data", "data") == {}
    changed = verify("out", data=frames | {"prices": frames["prices"].replace(9, 8)})
    assert [str(one) for one in changed.differences] == ["input prices: it has changed since the run"]
    results.write("out", archive=True)
    assert differences() == {}


def test_a_bundled_rulebook_on_a_case(shared, desk):
    run("--archive", book="knowledge-leaders", data=shared / "cases/knowledge-leaders/data")
    assert differences() == {}
