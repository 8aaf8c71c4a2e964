"""Every table gives the same values in every form that it is saved in."""

import csv
import gzip
import io
import pickle
import zipfile
from datetime import date

import pandas as pd
import pytest

from interpreter.data import open_data
from interpreter.days import iso
from tests.interpreter.data.files import actions, closes, folder, histories, plain, write_workbook

JAN_2, JAN_13 = date(2020, 1, 2), date(2020, 1, 13)
TABLES = {
    "prices": [
        ["date", "id", "close", "volume"],
        [JAN_2, "NA", 101.5, 1200],
        [JAN_2, "0700", 1234.25, 2500000],
        [JAN_13, "NA", 99.75, ""],
        [JAN_13, "TRUE", 7.1, 0],
    ],
    "securities": [
        ["id", "name", "currency", "country", "primary"],
        ["NA", "Société, SA", "EUR", "NA", True],
        ["0700", "Seven; Hundred", "GBp", "GB", False],
        ["TRUE", "", "USD", "US", ""],
    ],
    "facts": [["date", "id", "score"], [JAN_2, "NA", -2.5], [JAN_13, "NA", ""], [JAN_13, "0700", 1500.75]],
    "actions": [
        ["ex_date", "id", "type", "amount", "currency", "ratio", "other_id"],
        [JAN_13, "NA", "dividend", 0.55, "USD", "", ""],
        [JAN_13, "0700", "merger", 1012.5, "", 0.5, "NA"],
    ],
    "fx": [["date", "base", "quote", "rate"], [JAN_2, "EUR", "USD", 1.1193], [JAN_13, "EUR", "KRW", 1285.43]],
    "taxes": [["country", "rate"], ["NA", 0.1], ["JP", 0.15315]],
    "series": [["date", "id", "value"], [JAN_2, "R", -0.539], [JAN_13, "R", 0]],
    "decisions": [
        ["date", "decision", "id", "value", "reason"],
        [JAN_13, "remove", "NA", 0.5, "Invented, entirely"],
        [JAN_2, "disruption", "", "", "Invented"],
    ],
    "holidays": [["exchange", "date"], ["XNYS", JAN_13], ["XNYS", JAN_2]],
}
EXPECTED = [
    {
        "0700": {"2020-01-02": 1234.25},
        "NA": {"2020-01-02": 101.5, "2020-01-13": 99.75},
        "TRUE": {"2020-01-13": 7.1},
    },
    {"0700": {"2020-01-02": 2500000}, "NA": {"2020-01-02": 1200}, "TRUE": {"2020-01-13": 0}},
    [["Seven; Hundred", "Société, SA", None], ["GBp", "EUR", "USD"], ["GB", "NA", "US"], [0, 1, None]],
    [(0, "2020-01-13", 1500.75), (1, "2020-01-02", -2.5)],
    [("2020-01-13", "0700", "merger", 1012.5, 0.5, "NA"), ("2020-01-13", "NA", "dividend", 0.55, "USD")],
    {("EUR", "KRW"): {"2020-01-13": 1285.43}, ("EUR", "USD"): {"2020-01-02": 1.1193}},
    {"JP": {"0001-01-01": 0.15315}, "NA": {"0001-01-01": 0.1}},
    {"R": {"2020-01-02": -0.539, "2020-01-13": 0}},
    [
        ("2020-01-02", "disruption", None, None, "Invented"),
        ("2020-01-13", "remove", "NA", 0.5, "Invented, entirely"),
    ],
    {"XNYS": ["2020-01-02", "2020-01-13"]},
]


def everything(data):
    kinds = {"name": "text", "currency": "text", "country": "text", "primary": "yes/no"}
    score = data.field("score", "number")
    return [
        closes(data),
        closes(data, "volume"),
        [plain(data.field(name, kind).undated) for name, kind in kinds.items()],
        list(zip(score.columns, map(iso, score.days), score.values, strict=True)),
        actions(data),
        *map(histories, (data.fx(), data.taxes(), data.series())),
        [(iso(each.day), each.decision, each.id, each.value, each.reason) for each in data.decisions()],
        {exchange: list(map(iso, days)) for exchange, days in data.holidays().items()},
    ]


def text(rows, dates="%Y-%m-%d", number=str, missing="", yes_no=("true", "false"), **dialect):
    def spelt(cell):
        if isinstance(cell, bool):
            return yes_no[not cell]
        if isinstance(cell, date):
            return cell.strftime(dates) if dates else (cell - date(1899, 12, 30)).days
        return (cell or missing) if isinstance(cell, str) else number(cell)

    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows([map(spelt, row) for row in rows])
    return out.getvalue()


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def zipped(content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("table.csv", content)
    return out.getvalue()


def frame(rows):
    return pd.DataFrame([[None if cell == "" else cell for cell in row] for row in rows[1:]], columns=rows[0])


def stamped(rows, zone=None):
    table = frame(rows)
    dates = [name for name in table if name.endswith("date")]
    return table.assign(**{name: pd.to_datetime(table[name]).dt.tz_localize(zone) for name in dates})


FORMS = {
    "clean.csv": text,
    "tabs.tsv": lambda rows: text(rows, delimiter="\t"),
    "bars.txt": lambda rows: text(rows, delimiter="|"),
    "packed.csv.gz": lambda rows: gzip.compress(text(rows).encode()),
    "packed.zip": lambda rows: zipped(text(rows)),
    "windows.CSV": lambda rows: text(rows, lineterminator="\r\n", yes_no=("Yes", "No")).encode("utf-8-sig"),
    "old mac.csv": lambda rows: text(rows, lineterminator="\r"),
    "unicode text.txt": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "unmarked utf-16.csv": lambda rows: text(rows).encode("utf-16-be"),
    "german.csv": lambda rows: text(rows, "%d.%m.%Y", german, yes_no=("WAHR", "FALSCH"), delimiter=";"),
    "declared separator.csv": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "american.csv": lambda rows: text(rows, "%m/%d/%y", "{:,}".format, quoting=csv.QUOTE_ALL),
    "month names.csv": lambda rows: text(rows, "%b %d, %Y", missing="#N/A N/A"),
    "timed.csv": lambda rows: text(rows, "%Y-%m-%d 00:00:00+09:00", missing="null"),
    "compact.csv": lambda rows: text(rows, "%Y%m%d", missing="-", yes_no=("1", "0")),
    "serial.csv": lambda rows: text(rows, None),
    "reversed.csv": lambda rows: text([row[::-1] for row in [rows[0], *rows[:0:-1]]]),
    "headers.csv": lambda rows: text(
        [[f" {str(name).replace('_', ' ').title()}" for name in rows[0]], *rows[1:]]
    ),
    "report.csv": lambda rows: text(
        [["Invented report"], ["As of", "1 May 2020"], [], *rows, [], ["Source: none"]]
    ),
    "blank rows.csv": lambda rows: text([*rows[:2], [], [""] * len(rows[0]), *rows[2:]]),
    "joined.csv": lambda rows: text([*rows[:2], rows[0], *rows[2:]]),
    "trailing separator.csv": lambda rows: text([rows[0], *([*row, ""] for row in rows[1:])]),
    "row numbers.csv": lambda rows: frame(rows).to_csv(),
    "typed.xlsx": lambda rows: {"Notes": [["Invented"]], "Sheet1": [["Title"], [""], *rows]},
    "dates.parquet": lambda rows: frame(rows).to_parquet(),
    "zoned.parquet": lambda rows: stamped(rows, "Asia/Tokyo").to_parquet(),
}


@pytest.mark.parametrize("form", FORMS)
def test_files(tmp_path, form):
    suffix = form[form.index(".") :]
    data = folder(tmp_path, {name + suffix: FORMS[form](rows) for name, rows in TABLES.items()})
    assert everything(data) == EXPECTED
    assert data.warnings == []


@pytest.mark.parametrize(
    "build",
    [
        frame,
        stamped,
        lambda rows: stamped(rows, "Asia/Tokyo"),
        lambda rows: stamped(rows, "America/New_York").set_index(rows[0][:2]),
        lambda rows: frame(rows).convert_dtypes(),
        lambda rows: frame(rows).convert_dtypes(dtype_backend="pyarrow"),
        lambda rows: frame(rows).astype("category"),
        lambda rows: pd.read_csv(io.StringIO(text(rows)), dtype=str, keep_default_na=False),
    ],
)
def test_frames(build):
    assert everything(open_data({name: build(rows) for name, rows in TABLES.items()})) == EXPECTED


def test_one_workbook_with_a_sheet_per_table(tmp_path):
    write_workbook(tmp_path / "book.xlsx", {name.title(): rows for name, rows in TABLES.items()})
    assert everything(open_data(tmp_path / "book.xlsx")) == EXPECTED
    assert everything(open_data(tmp_path)) == EXPECTED


def test_a_folder_of_files_for_each_table(tmp_path):
    files = {
        f"{name}/{n}.csv": text([rows[0], row])
        for name, rows in TABLES.items()
        for n, row in enumerate(rows[1:])
    }
    assert everything(folder(tmp_path, files)) == EXPECTED


def test_data_can_be_sent_to_another_process_before_or_after_it_is_read(tmp_path):
    data = folder(tmp_path, {f"{name}.csv": text(rows) for name, rows in TABLES.items()})
    assert everything(pickle.loads(pickle.dumps(data))) == EXPECTED
    everything(data)
    for file in list(tmp_path.iterdir()):
        file.unlink()
    copy = pickle.loads(pickle.dumps(data))
    assert everything(copy) == EXPECTED
    assert copy.actions().place(0) == "actions.csv, row 3"
