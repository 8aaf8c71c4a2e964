"""Finding the tables, `data.toml`, and the record of what was read."""

from datetime import date

import pandas as pd
import pytest

from interpreter.data import FileReading, open_data
from tests.interpreter.data.files import PRICES, actions, closes, files_read, folder, refusal


def test_nothing_is_read_until_it_is_needed(tmp_path):
    data = folder(tmp_path, {"prices.csv": PRICES, "fx.csv": b"\0\1\2", "data.toml": ""})
    assert data.readings() == ()
    assert data.has("fx") and not data.has("taxes")
    assert data.prices() is data.prices()
    assert files_read(data) == ["prices.csv"]


def test_the_reading_says_how_a_file_was_read(tmp_path):
    text = "Invented\nDatum;Ticker;Schlusskurs\n13.01.2020;A;1,5\n14.01.2020;A;1,6\nSource: none\n"
    data = folder(tmp_path, {"prices.csv": text.encode("utf-16")})
    data.prices()
    (reading,) = data.readings()
    assert (reading.table, reading.rows) == ("prices", 2)
    columns = (("date", "Datum"), ("id", "Ticker"), ("close", "Schlusskurs"))
    assert reading.files == (
        FileReading(
            "prices.csv", "text", 2, "utf-16", ";", 2, (5,), "long", columns, "DD/MM/YYYY", ",", "no"
        ),
    )


@pytest.mark.parametrize(
    "name",
    [
        "action.csv",
        "Dividends.csv",
        "actions (1).csv",
        "actions.json",
        "fx_rates.xlsx",
        "secuirties.csv",
        "data.toml.txt",
        "splits/A.csv",
    ],
)
def test_a_file_that_looks_like_a_table_is_not_passed_over_silently(tmp_path, name):
    data = folder(tmp_path, {"prices.csv": PRICES, name: "", "published.csv": "", "prices.idx": ""})
    data.prices()
    entry = name.partition("/")[0]
    assert [(note.topic, note.place) for note in data.warnings] == [("unread files", entry)]
    data = folder(tmp_path, {"data.toml": f'ignore = ["{entry}"]'})
    data.prices()
    assert data.warnings == []


def test_a_sheet_that_looks_like_a_table_is_not_passed_over_silently(tmp_path):
    rows = [["date", "A"], [date(2020, 1, 2), 1]]
    data = folder(
        tmp_path, {"book.xlsx": {"Closes": rows, "Dividends": rows}, "data.toml": 'prices.sheet = "Closes"'}
    )
    assert closes(data) == {"A": {"2020-01-02": 1}}
    assert [note.place for note in data.warnings] == ["book.xlsx, sheet Dividends"]


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"price.csv": PRICES}, "not read: `price.csv`"),
        ({"prices.csv": PRICES, "prices.tsv": PRICES}, "both hold the `prices` table"),
        ({"prices/notes.doc": ""}, "holds no CSV"),
        ({"prices.xlsx": {"X": [["date", "A"]], "Y": [["date", "B"]]}}, 'sheet = "X"'),
    ],
)
def test_unclear_folders(tmp_path, files, fault):
    assert fault in refusal(folder(tmp_path, files).prices)


def test_what_is_not_a_data_source(tmp_path):
    (tmp_path / "prices.csv").touch()
    assert "there is no data at" in refusal(open_data, tmp_path / "absent")
    assert "give the folder" in refusal(open_data, tmp_path / "prices.csv")
    assert '{"prices": frame}' in refusal(open_data, pd.DataFrame())
    assert "did you mean `actions`?" in refusal(open_data({"dividends": pd.DataFrame()}).prices)
    assert "not a DataFrame" in refusal(open_data({"prices": [1]}).prices)


def test_settings_name_files_columns_and_values(tmp_path):
    settings = """
        decimal = ","
        [prices]
        file = "export/*.txt"
        separator = " "
        columns = { date = "Wann", close = "Geld" }
        [actions]
        file = ["Dividends.csv"]
        [files."Dividends.csv"]
        id = "A"
        type = "dividend"
        decimal = "."
    """
    files = {
        "export/A.txt": "Close Wann Geld\n9 2020-01-02 1,234\n",
        "Dividends.csv": "Date,Dividends\n2020-01-02,0.5",
    }
    data = folder(tmp_path, {**files, "data.toml": settings})
    assert closes(data) == {"A": {"2020-01-02": 1.234}}
    assert (actions(data), data.warnings) == ([("2020-01-02", "A", "dividend", 0.5)], [])


def test_frames_take_the_same_settings():
    frame = pd.DataFrame({"date": ["01/02/2020"], "A": [1]})
    assert "in `settings`" in refusal(open_data({"prices": frame}).prices)
    assert closes(open_data({"prices": frame, "settings": {"date_format": "DD/MM/YYYY"}})) == {
        "A": {"2020-02-01": 1}
    }


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ("decimal = ,", "cannot be read"),
        ('decimals = ","', "did you mean `decimal`?"),
        ("[price]", "did you mean `prices`?"),
        ("prices = 1", "must be a section"),
        ('[prices]\nadjusted = "maybe"', '"splits and dividends"'),
        ('[prices]\nbase = "EUR"', "`base` is not a setting here"),
        ('[prices]\nencoding = "base64"', "an encoding such as"),
        ('[prices]\ncolumns.clos = "x"', "did you mean `close`?"),
        ('[prices]\ncolumns.close = "x"', "name the column `x`"),
        ('[prices]\nid = "A"', "the file has the column `id`"),
        ('[prices]\nsheet = "A"', "not a workbook"),
        ("[prices]\nadjusted_until = 2020-01-02", "but not that the closes are adjusted"),
        ('[prices]\nfile = "prize.csv"', "did you mean `prices.csv`?"),
        ('[prices]\nfile = "../prices.csv"', "not inside the data folder"),
        ('[fx]\nbase = "EUR"', "no such table"),
        ('[files."other.csv"]\ndecimal = ","', "no table reads it"),
        ('[files."prices.csv"]\ntype = "split"', "`type` is not a setting here"),
    ],
)
def test_no_setting_is_ignored(tmp_path, settings, fault):
    assert fault in refusal(folder(tmp_path, {"prices.csv": PRICES, "data.toml": settings}).prices)
