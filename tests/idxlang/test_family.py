import csv
import os
from pathlib import Path

import pytest

from idxlang.family import runner
from idxlang.family.members import members
from tests.idxlang.desk import BOOK, LEVELS, contents, idx, lay_out

FAMILY = [f"size-{n}.idx" for n in (1, 2, 3)]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out(tmp_path)
    for n, name in enumerate(FAMILY, 1):
        (tmp_path / name).write_text(BOOK.replace("size = 2", f"size = {n}"), encoding="utf-8")
    return tmp_path


def run(*arguments, out="out"):
    return idx("run", *arguments, "--data", "data", "--out", out)


def test_each_rulebook_gets_the_files_that_it_would_get_alone():
    assert run(*FAMILY).exit_code == 0
    run("size-2.idx", out="alone")
    assert contents(Path("out/size-2")) == contents(Path("alone"))


def test_the_data_is_opened_once(monkeypatch):
    opened, open_data = [], runner.open_data
    monkeypatch.setattr(runner, "open_data", lambda source: opened.append(source) or open_data(source))
    run(*FAMILY)
    assert len(opened) == 1


@pytest.mark.parametrize("options", [(), ("--jobs", "2")])
def test_a_failing_rulebook_does_not_stop_the_others(here, options):
    (here / "unwritten.idx").write_text("language 1\n", encoding="utf-8")
    (here / "unserved.idx").write_text(BOOK.replace("by close", "by market_cap"), encoding="utf-8")
    result = run("unwritten.idx", "unserved.idx", "tiny.idx", *options)
    assert result.exit_code == 1
    assert "Nothing was written for 2 runs: unwritten, unserved" in result.stderr
    assert "unserved.idx:5" in result.stderr
    assert "[3/3]" in result.stderr
    assert [path.name for path in Path("out").iterdir()] == ["tiny"]
    assert Path("out/tiny/levels.csv").read_bytes() == LEVELS.encode()


def test_several_cores_give_the_same_bytes():
    run(*FAMILY, out="serial")
    assert run(*FAMILY, "--jobs", "2").exit_code == 0
    assert contents(Path("out")) == contents(Path("serial"))


def test_a_sweep_gives_one_comparison():
    assert run("tiny.idx", "--set", "size=1,2,3").exit_code == 0
    rows = csv.DictReader(Path("out/comparison.csv").read_text(encoding="utf-8").splitlines())
    # The last day's prices over the first's are 1.2, 0.95 and 1.2.
    assert [(row["size"], row["level"], row["annual_return"]) for row in rows] == [
        ("1", "120.00", "0.200000"),
        ("2", "107.50", "0.075000"),
        ("3", "111.67", "0.116700"),
    ]
    levels = Path("out/comparison_levels.csv").read_text(encoding="utf-8").splitlines()
    assert levels[0] == "date,tiny size=1 PR,tiny size=2 PR,tiny size=3 PR"
    assert levels[-1] == "2021-02-02,120.00,107.50,111.67"


def test_commas_inside_a_value_do_not_sweep(here):
    book = BOOK.replace("size = 2", 'ids = ["A"]').replace("keep top size by close", "from ids")
    (here / "listed.idx").write_text(book, encoding="utf-8")
    swept = members(["listed.idx"], {"ids": '["A", "B"],["C,]"]'})
    assert [member.swept for member in swept] == [(("ids", '["A", "B"]'),), (("ids", '["C,]"]'),)]


def test_a_thousands_mark_is_not_taken_for_a_sweep():
    result = run("tiny.idx", "--set", "size=1,000")
    assert result.exit_code == 1
    assert "1_000_000" in result.stderr


def test_a_cluster_gives_the_same_bytes_even_when_a_worker_dies(here):
    distributed = pytest.importorskip("distributed")

    class DiesOnce(distributed.WorkerPlugin):
        """Ends the first worker process that finishes a rulebook, before it can hand the result over."""

        def transition(self, key, start, finish, **_):
            if finish == "memory" and not (here / "died").exists():
                (here / "died").touch()
                os._exit(1)

    run(*FAMILY, out="serial")
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **settings) as cluster:
        assert run(*FAMILY, "--scheduler", cluster.scheduler_address, out="calm").exit_code == 0
        with cluster.get_client() as client:
            client.register_plugin(DiesOnce())
        assert run(*FAMILY, "--scheduler", cluster.scheduler_address, out="troubled").exit_code == 0
    assert (here / "died").exists()
    assert contents(Path("calm")) == contents(Path("troubled")) == contents(Path("serial"))
