import pytest

from tests.idxlang.desk import lay_out


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """The working directory, with `tiny.idx` and `data` in it."""
    folder = tmp_path / "desk"
    folder.mkdir()
    lay_out(folder)
    monkeypatch.chdir(folder)
    return folder
