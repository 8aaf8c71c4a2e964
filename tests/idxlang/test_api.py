import io
from datetime import date

import pandas as pd
import pytest

import idxlang
from tests.idxlang.desk import LEVELS, PRICES, lay_out


@pytest.fixture
def book(tmp_path):
    lay_out(tmp_path)
    return idxlang.load(tmp_path / "tiny.idx")


def test_the_public_names():
    assert sorted(idxlang.__all__) == ["Diagnostic", "IdxError", "Results", "Rulebook", "load", "verify"]
    assert all(getattr(idxlang, name) for name in idxlang.__all__)


def test_a_folder_and_frames_give_the_same_levels(book, tmp_path):
    frame = pd.read_csv(io.StringIO(PRICES), index_col=0, parse_dates=True)
    for data in (tmp_path / "data", str(tmp_path / "data"), {"prices": frame}):
        results = book.run(data)
        assert results.levels["PR"].tolist() == [100, 107.5, 107.5]
        assert results.levels.index[-1] == pd.Timestamp("2021-02-02")
        assert results.targets[["id", "weight"]].to_numpy().tolist() == [["A", 0.5], ["B", 0.5]]


def test_results_write_their_folder(book, tmp_path):
    book.run(tmp_path / "data").write(tmp_path / "out")
    assert (tmp_path / "out/levels.csv").read_bytes() == LEVELS.encode()


def test_set_and_to(book, tmp_path):
    one = idxlang.load(tmp_path / "tiny", set={"size": 1})
    for to in (date(2021, 2, 1), "2021-02-01", pd.Timestamp("2021-02-01")):
        assert one.run(tmp_path / "data", to=to).levels["PR"].tolist() == [100, 110]


def test_schedule_and_document(book, tmp_path):
    assert book.schedule("2021-07-01", "2021-07-31")["rebalance_date"].tolist() == [
        pd.Timestamp("2021-07-30")
    ]
    assert book.document(tmp_path / "tiny.pdf").read_bytes().startswith(b"%PDF")


def test_faults_raise_with_their_diagnostics(book, tmp_path):
    with pytest.raises(idxlang.IdxError) as raised:
        idxlang.load("china-luxry")
    assert raised.value.diagnostics[0].remedy == "did you mean `china-luxury`?"
    with pytest.raises(idxlang.IdxError, match="year-month-day"):
        book.run(tmp_path / "data", to="1 Feb")
    with pytest.raises(idxlang.IdxError, match=r"\.pdf, \.html or \.md"):
        book.document(tmp_path / "tiny.docx")
