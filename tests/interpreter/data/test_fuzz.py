"""Whatever is in a file, reading it ends in a result or in a diagnostic."""

import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from dsl.diagnostics import IdxError
from interpreter.data import open_data, read_levels
from interpreter.data.suspects import suspects
from tests.interpreter.data.files import folder, write_workbook
from tests.interpreter.data.test_forms import FORMS, TABLES, frame, text

ROUNDS = 60
CELLS = [
    *(
        "",
        " ",
        "-",
        "NA",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "1e999",
        "nan",
        "inf",
        "1,234",
        "1.234",
        "1,5",
        "15%",
        "3:1",
    ),
    *(
        "1:0",
        "$1",
        "£1",
        "²",
        "٣",
        "2020-01-13",
        "01/02/2020",
        "13/01/20",
        "9999-12-31",
        "0001-01-01",
        "43831",
    ),
    *(
        "date",
        "id",
        "close",
        "Adj Close",
        "Open",
        "Stock Splits",
        "Dividends",
        "currency",
        "Ticker",
        "Price",
        "pair",
    ),
    *(
        "split",
        "merger",
        "rights",
        "spin_off",
        "keep",
        "weight",
        "EUR",
        "EURUSD",
        "Total",
        "# x",
        "{0}",
        '"',
        "a\nb",
    ),
    *(0, -1, 2, 1e308, 0.5, True, pd.Timestamp("2020-01-02").date()),
]
SETTINGS = [
    *(
        'decimal = ","',
        'date_format = "MM/DD/YYYY"',
        'encoding = "utf-16"',
        'separator = " "',
        'ignore = "*s.*"',
    ),
    *(
        "prices.adjusted = true",
        'prices.adjusted = "splits and dividends"',
        'prices.file = "*"',
        'prices.id = "NA"',
    ),
    *(
        'prices.columns.close = "volume"',
        'fx.base = "?"',
        'actions.type = "split"',
        "files.x = 1",
        "prices = []",
    ),
    *('prices.currency = "EUR"', 'series.percent_sign = "drop"', 'securities.columns.score = "name"'),
]
VENDOR = [
    ["Date", "Ticker", "Open", "Close", "Adj Close", "Volume", "Dividends", "Stock Splits"],
    *([f"2020-01-{day}", "NA", 1, 50.125, 50, 10, day % 2, day % 3] for day in range(10, 15)),
]
WIDE = [["date", "EUR/USD", "NA"], ["2020-01-02", 1.5, ""], ["2020-01-13", 2.5, 3]]


def scrambled(rows, chance):
    rows = [list(row) for row in rows]
    for _ in range(chance.randint(0, 3)):
        row, column, move = chance.choice(rows), chance.randrange(len(rows[0])), chance.random()
        if move < 0.6:
            row[column] = chance.choice(CELLS)
        elif move < 0.7:
            rows.insert(chance.randint(0, len(rows)), list(row))
        elif move < 0.8:
            rows = rows[: chance.randint(1, len(rows))]
        elif move < 0.9:
            cell = chance.choice(CELLS)
            rows = [rows[0], *([*each[:column], cell, *each[column + 1 :]] for each in rows[1:])]
        elif len(row) > 1:
            rows = [each[:column] + each[column + 1 :] for each in rows]
    return rows


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(0, 3)):
        at = chance.randint(0, len(content))
        patch = chance.choice([b"", b'"', b",", b";", b"\n", b"\r", chance.randbytes(1)])
        content[at : at + chance.choice([0, 1, len(patch), 20])] = patch
    return bytes(content)


def read_everything(data):
    readers = [data.prices, data.actions, data.fx, data.taxes, data.series, data.decisions, data.holidays]
    for read in [*readers, lambda: suspects(data, currencies=["USD", "KRW"])]:
        with suppress(IdxError):
            read()
    for name in ("currency", "score", "primary"):
        for kind in ("number", "percent", "text", "date", "yes/no"):
            with suppress(IdxError):
                data.field(name, kind)
    with suppress(IdxError):
        prices = data.prices()
        assert (np.diff(prices.days) > 0).all() and list(prices.ids) == sorted(set(prices.ids))
        assert np.nanmin(prices.close) > 0 and np.nanmax(prices.close) < np.inf


def victim(chance):
    name = chance.choice([*TABLES, "prices", "prices", "actions"])
    return name, scrambled(chance.choice([TABLES[name]] * 2 + [WIDE] + [VENDOR] * (name == "prices")), chance)


@pytest.mark.parametrize("seed", range(4))
def test_files(tmp_path, seed):
    for n in range(ROUNDS):
        chance, path = random.Random(f"{seed} {n}"), tmp_path / str(n)
        name, rows = victim(chance)
        form = chance.choice(list(FORMS))
        content = FORMS[form](TABLES[name] if "parquet" in form else rows)
        if isinstance(content, dict):
            write_workbook(tmp_path / "book", content)
            content = (tmp_path / "book").read_bytes()
        content = content if isinstance(content, bytes) else content.encode()
        file = name + chance.choice(["", "", "/NA"]) + form[form.index(".") :]
        files = {
            f"{other}.csv": text(TABLES[other])
            for other in ("prices", "securities", "actions")
            if other != name
        }
        files[file] = damaged(content, chance) if chance.random() < 0.5 else content
        files["data.toml"] = chance.choice(SETTINGS) if chance.random() < 0.3 else ""
        read_everything(folder(path, files))
        with suppress(IdxError):
            read_levels(path / file)


@pytest.mark.parametrize("seed", range(2))
def test_frames(seed):
    for n in range(ROUNDS):
        chance = random.Random(f"{seed} {n}")
        name, rows = victim(chance)
        table = frame(rows)
        table = table.set_index(table.iloc[:, 0].rename(None)).iloc[:, 1:] if chance.random() < 0.3 else table
        read_everything(open_data({"prices": frame(TABLES["prices"]), name: table}))
