import json
import os
import pickle
import shutil
import subprocess
import sys
from hashlib import sha256

import pytest

import idxlang
from idxlang.publishing.folder import publish
from idxlang.publishing.outputs import NAMES, render
from idxlang.rulebook import plan_of
from interpreter.data import open_data
from interpreter.run import Calculator
from tests.idxlang.desk import BOOK, LEVELS, PRICES, contents, lay_out


def write(to=None, data="data", **options):
    warnings = idxlang.load("tiny.idx").run(data, to=to).write("out", **options)
    return [warning.message for warning in warnings]


def test_the_manifest_vouches_for_every_file(desk):
    assert write() == []
    files = contents(desk / "out")
    manifest = json.loads(files["manifest.json"])
    assert set(files) == {*NAMES, "manifest.json", "origin.json"}
    assert files["levels.csv"].decode() == LEVELS
    assert manifest["outputs"] == {name: sha256(files[name]).hexdigest() for name in NAMES}
    assert manifest["inputs"] == {"prices.csv": sha256((desk / "data/prices.csv").read_bytes()).hexdigest()}
    assert [one["name"] for one in manifest["rulebook"]] == ["tiny.idx", "common/defaults.idx"]
    assert manifest["options"] == {"to": "2021-02-02", "set": {}, "daily_holdings": False}


def test_another_process_in_another_place_gives_the_same_bytes(desk, tmp_path):
    shutil.copytree(desk, tmp_path / "elsewhere")
    write(archive=True)
    command = ["run", "elsewhere/tiny.idx", "--data", "elsewhere/data", "--out", "there", "--archive"]
    settings = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    subprocess.run([sys.executable, "-m", "idxlang", *command], cwd=tmp_path, env=settings, check=True)
    assert contents(tmp_path / "there") == contents(desk / "out")


def test_what_else_was_read_or_looked_at_changes_no_byte(desk):
    (desk / "data/series.csv").write_text("date,id,value\n2021-01-29,Né,1\n", encoding="cp1252")
    (desk / "data/facts.csv").write_text("date,id,score\n2021-01-29,Z,1\n", encoding="utf-8")
    write()
    data, plan = open_data("data"), plan_of(idxlang.load("tiny.idx"))
    data.series(), data.field("score", "number")
    assert len(data.warnings) == 2
    run = Calculator(data).run(plan)
    assert len(idxlang.Results(run).selection)
    publish(pickle.loads(pickle.dumps(render(run))), plan, data, desk / "shared")
    assert contents(desk / "shared") == contents(desk / "out")
    assert "series.csv" not in (desk / "out/manifest.json").read_text(encoding="utf-8")


def test_our_stale_files_go_and_the_users_stay(desk):
    write(archive=True)
    (desk / "out/notes.txt").write_bytes(b"mine")
    (desk / "out/archive/data/mine.txt").write_bytes(b"mine")
    write()
    assert set(contents(desk / "out")) - {*NAMES, "manifest.json"} == {
        "origin.json",
        "notes.txt",
        "archive/data/mine.txt",
    }
    assert not (desk / "out/archive/rulebook").exists()
    write(archive=True)
    assert not (desk / "out/origin.json").exists()


def test_an_archive_that_is_the_runs_own_input_stays(desk):
    write(archive=True)
    write(data="out/archive/data")
    assert (desk / "out/archive/data/prices.csv").read_text(encoding="utf-8") == PRICES


@pytest.mark.parametrize("name", ["../tiny.idx", "archive/../../tiny.idx", "notes.txt"])
def test_a_manifest_cannot_have_other_files_removed(desk, name):
    write()
    (desk / "out/notes.txt").write_bytes(b"mine")
    manifest = json.loads((desk / "out/manifest.json").read_bytes())
    manifest["outputs"][name] = "0"
    (desk / "out/manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    write()
    assert (desk / "tiny.idx").exists()
    assert (desk / "out/notes.txt").exists()


def test_a_further_day_restates_nothing(desk):
    assert write(to="2021-02-01") == write() == []


def test_a_restatement_and_a_shorter_history(desk):
    write()
    lay_out(desk, prices=PRICES.replace("44,21", "46,21"))
    assert write(to="2021-02-01") == [
        "this run restates 1 published level of PR, first on 2021-02-01: 107.50 becomes 110.00",
        "this run drops 1 published day, 2021-02-02",
    ]


def test_strict_writes_nothing_over_a_restatement(desk):
    write()
    before = contents(desk / "out")
    lay_out(desk, BOOK.replace("size = 2", "size = 1"))
    with pytest.raises(idxlang.IdxError, match="restates 2 published levels"):
        write(strict=True)
    assert contents(desk / "out") == before


@pytest.mark.parametrize(
    ("earlier", "words"),
    [
        (LEVELS.replace("\n", "\r\n").replace(".50", ".5"), None),
        (LEVELS.replace("PR", "TR"), "levels of TR are dropped"),
        (LEVELS.replace("2021-02-01,107.50\n", ""), "no level becomes 107.50"),
        ("date;PR\n29.01.2021;100,00\n", "would go unnoticed"),
    ],
)
def test_earlier_levels_that_were_saved_again(desk, earlier, words):
    (desk / "out").mkdir()
    (desk / "out/levels.csv").write_bytes(earlier.encode())
    assert [words in message for message in write()] == ([True] if words else [])


def test_data_that_changes_between_the_run_and_the_writing(desk):
    results = idxlang.load("tiny.idx").run("data")
    lay_out(desk, prices=PRICES.replace("44", "44.5"))
    with pytest.raises(idxlang.IdxError, match="has changed since the run"):
        results.write("out")


def test_a_fault_in_tomorrows_events_costs_only_that_file(desk):
    write()
    (desk / "data/actions.csv").write_text(
        "ex_date,id,type,amount\n2021-02-03,A,dividend,99\n", encoding="utf-8"
    )
    (message,) = write()
    assert message.startswith("next_open.csv is not written: the dividend of `A`")
    assert set(NAMES) - set(contents(desk / "out")) == {"next_open.csv"}
    assert idxlang.results.verify("out")
