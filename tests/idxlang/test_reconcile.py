import json
import shutil

import pytest

import idxlang
from tests.idxlang.desk import idx
from tests.interpreter.kit import run

RULES = (
    "calculation { round level to 2 }\nvariant TR { dividends all gross }\nvariant PR { dividends none }\n"
)
# PR is 100, 110, 105, 105, 110. With the dividend of 5 in 110, TR is 100, 110, 110, 110, 115.24.
PRICES = {"A": [50, 60, 55, 55, 60], "B": [25] * 5}
DIVIDEND = "3 A dividend amount=5"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    run(RULES, PRICES, actions=DIVIDEND).write(folder)
    return folder


def compared(results, published, *options):
    result = idx("reconcile", results, published, "--json", *options)
    answer = json.loads(result.stdout)
    assert result.exit_code == (not answer["ok"])
    return answer["variants"]


def published(folder, levels, header="date,TR", days=range(1, 6)):
    rows = (f"2021-03-{day:02},{level}" for day, level in zip(days, levels, strict=True))
    (folder / "published.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return folder / "published.csv"


@pytest.mark.parametrize(
    ("last", "options", "ok"),
    [
        (115.25, [], True),
        (115.26, [], False),
        (115.29, ["--tolerance", "0.05"], True),
        (115.25, ["--tolerance", "0"], False),
        (115.35, ["--tolerance", "0.1%"], True),
        (115.35, ["--tolerance", "9bp"], False),
    ],
)
def test_tolerances(out, tmp_path, last, options, ok):
    (found,) = compared(out, published(tmp_path, [100, 110, 110, 110, last]), *options)
    assert found["ok"] == ok


def test_the_event_of_the_day_on_which_the_gap_jumps(out, tmp_path):
    (found,) = compared(out, published(tmp_path, [100, 110, 105, 105, 110.01]))
    assert (found["first"]["date"], found["first"]["gap"], found["days_beyond"]) == ("2021-03-03", 5, 3)
    assert [jump["date"] for jump in found["jumps"]] == ["2021-03-03"]
    assert found["first"]["causes"] == ["dividend of A (amount 5; reinvest across basket at open)"]


def test_a_rebalance_shows_the_day_after_and_a_wrong_price_is_undone(out, tmp_path):
    (found,) = compared(out, published(tmp_path, [100, 111, 110, 110, 115.24]))
    first, second = (" ".join(jump["causes"]) for jump in found["jumps"])
    assert "undone the next day" in first
    assert "rebalance after the close of 2021-03-01" in first
    assert "undoes the jump" in second


def test_against_an_earlier_run(out, tmp_path):
    run(RULES, PRICES, actions="").write(tmp_path)
    total, price = compared(tmp_path, out)
    assert total["first"]["causes"] == [
        "only in theirs: dividend of A (amount 5; reinvest across basket at open)"
    ]
    assert price["ok"]
    assert "no such gap in PR" in idx("reconcile", tmp_path, out).stdout


def test_round_figures_do_not_widen_the_tolerance(out, tmp_path):
    assert not compared(out, published(tmp_path, [100, 111], days=[1, 2]))[0]["ok"]


def test_two_runs_must_agree_to_the_last_decimal(out, tmp_path):
    run(RULES, PRICES | {"A": [50, 60.01, 55, 55, 60]}, actions=DIVIDEND).write(tmp_path)
    assert compared(tmp_path, out)[1]["first"]["gap"] == 0.01


def test_a_vendors_file_is_matched_with_the_closest_variant(out, tmp_path):
    (tmp_path / "kurse.csv").write_text(
        "Datum;Schluss\n04.03.2021;105,00\n02.03.2021;110,00\n", encoding="utf-8"
    )
    options = [out, tmp_path / "kurse.csv", "--date-format", "%d.%m.%Y"]
    (found,) = compared(*options)
    assert (found["variant"], found["ok"], found["only_ours"]) == ("PR", True, ["2021-03-03"])
    assert not compared(*options, "--variant", "TR")[0]["ok"]


def test_another_start_level(out, tmp_path):
    (found,) = compared(out, published(tmp_path, [1000, 1100, 1100, 1100, 1152.38]))
    assert "check the start level" in found["notes"][-1]


def test_a_published_day_that_ours_lacks_is_a_difference(out, tmp_path):
    run(RULES, PRICES, actions=DIVIDEND, decisions="4 disruption").write(tmp_path)
    found = compared(tmp_path, out)[0]
    assert (found["ok"], found["first"], found["only_theirs"]) == (False, None, ["2021-03-04"])


def test_wrong_calls(out, tmp_path):
    later = published(tmp_path, [100, 101], days=[18, 19])
    for arguments, status, words in [
        ([out, later], 1, "no day in common"),
        ([out, tmp_path / "absent.csv"], 1, "there are no levels at"),
        ([out, out, "--variant", "TRR"], 1, "did you mean `TR`"),
        ([out, out, "--tolerance", "-1"], 2, "index points"),
    ]:
        result = idx("reconcile", *arguments)
        assert (result.exit_code, words in result.stderr) == (status, True)


def test_a_dividend_deleted_from_real_data(shared, tmp_path):
    case = shared / "cases/dynamic-allocation"
    data = shutil.copytree(case / "data", tmp_path / "data", copy_function=shutil.copyfile)
    rows = (data / "actions.csv").read_text(encoding="utf-8").splitlines()
    kept = [row for row in rows if not row.startswith("2016-12-21,EWA,")]
    assert len(kept) == len(rows) - 1
    (data / "actions.csv").write_text("\n".join(kept), encoding="utf-8")
    idxlang.load("dynamic-allocation").run(data).write(tmp_path / "out")
    total, price = compared(tmp_path / "out", case / "expected/levels.csv")
    assert [total["first"]["date"]] == [jump["date"] for jump in total["jumps"]] == ["2016-12-21"]
    assert "ours lacks" in total["first"]["causes"][-1]
    assert price["ok"]
