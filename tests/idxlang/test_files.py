"""Whatever stops a run, the earlier results stay whole."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from idxlang import IdxError
from idxlang.files import write_files
from tests.idxlang.desk import PRICES, contents, idx, lay_out

OLD = {"a.csv": b"old a", "b.csv": b"old b", "c.csv": b"old c", "mine.txt": b"the user's"}
NEW = {"a.csv": b"new a", "b.csv": b"new b", "inner/d.csv": b"new d"}


def failing(function, on_call, error):
    calls = iter(range(1, 100))

    def wrapper(*arguments):
        if next(calls) == on_call:
            raise error
        return function(*arguments)

    return wrapper


def test_new_files_replace_ours_and_leave_others(tmp_path):
    write_files(tmp_path, OLD)
    write_files(tmp_path, NEW, remove=["c.csv"])
    assert contents(tmp_path) == NEW | {"mine.txt": b"the user's"}


@pytest.mark.parametrize("on_call", [1, 2, 3])
@pytest.mark.parametrize(("owner", "name"), [(os, "fsync"), (Path, "replace")])
def test_a_full_disk_changes_nothing(tmp_path, monkeypatch, owner, name, on_call):
    write_files(tmp_path, OLD)
    full = OSError(errno.ENOSPC, "No space left on device")
    monkeypatch.setattr(owner, name, failing(getattr(owner, name), on_call, full))
    with pytest.raises(IdxError, match="No space left"):
        write_files(tmp_path, NEW, remove=["c.csv"])
    assert contents(tmp_path) == OLD


def test_an_interrupt_between_two_files_changes_nothing(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    monkeypatch.setattr(Path, "replace", failing(Path.replace, 2, KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, NEW, remove=["c.csv"])
    assert contents(tmp_path) == OLD


def test_a_run_killed_while_it_writes_leaves_results_that_verify(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out(tmp_path)
    arguments = ["run", "tiny.idx", "--data", "data", "--out", "out"]
    idx(*arguments)
    before = contents(tmp_path / "out")
    lay_out(tmp_path, prices=PRICES + "2021-02-03,50,20,11\n")
    script = (
        "import os, itertools; calls = itertools.count()\n"
        "os.fsync = lambda file: next(calls) == 3 and os._exit(9)\n"
        f"from idxlang.cli import main; main({arguments})"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert before.items() <= contents(tmp_path / "out").items()
    lay_out(tmp_path)
    assert idx("verify", "out").exit_code == 0


def test_a_file_in_the_way_is_a_message(tmp_path):
    (tmp_path / "out").write_bytes(b"")
    with pytest.raises(IdxError, match="nothing could be written"):
        write_files(tmp_path / "out", NEW)
