import gzip
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from interpreter.data import open_data
from interpreter.data.tables import grid
from tests.interpreter.data.files import PRICES, closes, folder, refusal, warnings

CLOSES = {"A": {"2020-01-02": 10, "2020-01-03": 11}, "B": {"2020-01-02": 20, "2020-01-03": 21}}
DAYS = pd.to_datetime(["2020-01-02", "2020-01-03"])
WIDE = pd.DataFrame({"A": [10.0, 11.0], "B": [20.0, 21.0]}, DAYS)
TWO_LEVELS = pd.concat({"Close": WIDE, "Volume": WIDE * 100}, axis=1, names=["Price", "Ticker"])


@pytest.mark.parametrize(
    "files",
    [
        {"prices.csv": "date,B,C,A\n2020-01-03,21,,11\n2020-01-01,,,\n2020-01-02,20,,10\n"},
        {"prices.csv": WIDE.to_csv()},
        {"prices.parquet": WIDE.to_parquet()},
        {"prices.parquet": WIDE.astype("float32").rename_axis("Date").to_parquet()},
        {"prices.csv": TWO_LEVELS.rename_axis("Date").to_csv()},
        {"prices.csv": TWO_LEVELS.swaplevel(axis=1).to_csv()},
        {"prices.parquet": TWO_LEVELS.to_parquet()},
        {"prices.csv": PRICES.replace("date,id,close", "Trade Date,Ticker,PX_LAST")},
        {"prices.csv": PRICES + "2020-01-02,A,10.0\n2020-01-03,B,\n2020-01-06,C,\n"},
        {"prices/1.csv": "date,A,B\n2020-01-02,10,20\n", "prices/2.csv": "date,B,A\n2020-01-03,21,11\n"},
        {
            "prices/A.csv": "Date,Wert\n2020-01-03,11\n2020-01-02,10\n",
            "prices/B.csv.gz": gzip.compress(b"Date,Open,Close\n2020-01-02,1,20\n2020-01-03,1,21\n"),
            "prices/.DS_Store": b"\0",
        },
    ],
)
def test_shapes(tmp_path, files):
    data = folder(tmp_path, files)
    assert closes(data) == CLOSES
    assert (data.prices().close.shape, data.warnings) == ((2, 2), [])


@pytest.mark.parametrize(
    "frame", [WIDE, WIDE.iloc[::-1, ::-1], WIDE.astype(int), TWO_LEVELS, WIDE.to_period("D")]
)
def test_wide_frames(frame):
    assert closes(open_data({"prices": frame})) == CLOSES


def test_single_precision_keeps_its_decimals():
    assert closes(open_data({"prices": (WIDE + 0.1).astype("float32")}))["A"]["2020-01-02"] == 10.1


def test_a_sorted_wide_frame_is_not_copied_and_later_edits_do_not_reach_it():
    frame = pd.DataFrame([[1.0, np.nan], [2.0, 3.0]], DAYS, ["A", "B"])
    close = open_data({"prices": frame}).prices().close
    assert np.shares_memory(close, frame.to_numpy())
    assert not close.flags.writeable
    data = open_data({"prices": frame})
    frame.iloc[0, 0] = 9.0
    assert data.prices().close[0, 0] == 1


@pytest.mark.parametrize(
    "ids", [("AAA", "ID", "LOW", "NAV"), ("AAA", "NAV"), ("LOW", "OPEN", "X"), ("?", "A")]
)
def test_tickers_that_are_also_headers_stay_tickers(tmp_path, ids):
    data = folder(tmp_path, {"prices.csv": f"date,{','.join(ids)}\n2020-01-02{',5.5' * len(ids)}\n"})
    assert data.prices().ids == ids


def test_clean_files_are_read_without_pandas(tmp_path):
    folder(tmp_path, {"csv/prices.csv": PRICES, "parquet/prices.parquet": WIDE.to_parquet()})
    script = (
        "import sys; from interpreter.data import open_data\n"
        "for path in sys.argv[1:]: open_data(path).actions()\n"
        "assert 'pandas' not in sys.modules"
    )
    command = [sys.executable, "-c", script, tmp_path / "csv", tmp_path / "parquet"]
    subprocess.run(command, check=True, cwd=Path(__file__).parents[3])


def test_a_close_knows_its_row(tmp_path):
    for name, text, row in (
        ("long", PRICES, 7),
        ("wide", "date,B,A\n2020-01-03,21,11\n2020-01-02,20,10\n", 4),
    ):
        prices = folder(tmp_path / name, {"prices.csv": "Title\n" + text.replace("\n", "\n\n", 1)}).prices()
        assert prices.place(prices.days[1], 1) == f"prices.csv, row {row}"
        assert prices.place(0, 1) == "prices.csv"


def test_every_kind_of_fault_is_reported_at_once(tmp_path):
    rows = "2020-01-02,A,10.5\n2020-01-06,A,0\n2020-01-07,A,ten\n,A,3\n2020-01-08,,3\n2020-01-09,A,5%\n"
    message = refusal(folder(tmp_path, {"prices.csv": PRICES + rows}).prices)
    for row, fault in enumerate(
        (
            "the close of `A` on 2020-01-02 is `10.5` here, but `10` in prices.csv, row 2",
            "the close of `A` is `0`, not above zero",
            "`ten` in column `close` is not a number",
            "the row has no `date`",
            "the row has no `id`",
            "`5%` in column `close` is a percentage",
        ),
        6,
    ):
        assert f"{fault}\n  --> prices.csv, row {row}\n" in message
    assert message.count("error:") == 6


def test_a_long_list_of_faults_is_cut_short(tmp_path):
    rows = "".join(f"2020-01-02,S{n},-1\n" for n in range(500))
    message = refusal(folder(tmp_path, {"prices.csv": PRICES + rows}).prices)
    assert message.count("error:") == 11
    assert "490 more problems" in message


@pytest.mark.parametrize("value", [0.0, -1.0, np.inf])
def test_impossible_closes_in_a_wide_frame(value):
    frame = pd.DataFrame([[1.0, np.nan], [2.0, value]], DAYS, ["A", "B"])
    assert "prices, row 2" in refusal(open_data({"prices": frame}).prices)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "the file is empty"),
        ("date,id,close\n", "there are no closes"),
        ("date,id,open\n2020-01-02,A,1\n", "no column `close`"),
        ("Date,Open,High,Low,Volume\n2020-01-02,1,1,1,1\n", "no column `id`, `close`"),
        ("Date,Open,Close\n2020-01-02,1,2\n", "move the file to prices/ID.csv"),
        ("date,Papier,Wert\n2020-01-02,A,1\n", 'columns.id = "Papier"'),
        ("date,id,close,Close\n2020-01-02,A,1,2\n", "`close`, `Close` could each be `close`"),
        ("date,A,A\n2020-01-02,1,2\n", "is `2` here, but `1`"),
        ("date,A,\n2020-01-02,1,2\n", "column 3 has values but no header"),
        ("date,A,B\n2020-01-02,1,2\n2020-01-03,1\n", "has 3 cells, but the row has 2"),
        ("date,id,close\n2020-01-02,A,1,234.5\n", "but the row has 4"),
        ("date,id,close,volume\n2020-01-02,A,1,\n2020-01-03,A,1,234.5,\n", "but the row has 5"),
        ("date,A,B\n2020-01-02,1,2\nMon 6 Jnu 2020,2,3\n", "`Mon 6 Jnu 2020` in column `date` is not a date"),
        ("id,date,close\nA,2020-01-02,1\nMAX,,3\n", "the row has no `date`"),
        ("2020-01-02,A,1\ndate,id,close\n2020-01-03,A,1\n", "data above the header"),
        ("2020-01-02,A,1\n2020-01-03,A,1\n", "no row names a `date` column"),
        ('date,close,id\n2020-01-02,1,"A\n2020-01-03,1,A\n', "quotation mark"),
        ("date,id,close,volume\n2020-01-02,A,1,5\n2020-01-02,A,1,6\n", "the volume of `A` on 2020-01-02"),
        ("<!DOCTYPE html><p>Too many requests", "not a table"),
        (gzip.compress(PRICES.encode(), mtime=0)[:-9], "damaged or cut short"),
        (b"PAR1 and no more", "Parquet file cannot be read"),
    ],
)
def test_refusals(tmp_path, text, fault):
    message = refusal(folder(tmp_path, {"prices.csv": text}).prices)
    assert fault in message
    assert "--> prices.csv" in message


def test_a_repeated_row_keeps_its_volume_in_either_order(tmp_path):
    rows = ["2020-01-02,A,1,5\n", "2020-01-02,A,1,\n"]
    for ordered in (rows, rows[::-1]):
        data = folder(tmp_path, {"prices.csv": "date,id,close,volume\n" + "".join(ordered)})
        assert closes(data, "volume") == {"A": {"2020-01-02": 5}}


def test_one_id_typed_in_two_ways_is_pointed_out(tmp_path):
    data = folder(tmp_path, {"prices.csv": PRICES + "2020-01-06,a,12\n2020-01-02,B.,5\n"})
    data.prices()
    assert [note.place for note in data.warnings] == ["prices.csv, row 6"]
    assert "`a` and `A` are read as two ids" in warnings(data)


def test_a_grid_past_the_limit_is_refused_before_it_is_built():
    count = int(grid.MOST_CELLS**0.5) + 1
    days = np.arange(count).astype("datetime64[D]")
    data = open_data({"prices": pd.DataFrame({"date": days, "id": np.arange(count), "close": 1.0})})
    assert "20,001 securities is more than the limit of 400,000,000" in refusal(data.prices)
