"""Tells from its header which table a file with an unfamiliar name may hold."""

import gzip
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from dsl.decoding import marked_encoding
from interpreter.data.layouts import LAYOUTS
from interpreter.data.spelling.text import key_of

_ROWS, _BYTES = 20, 8192  # looked at
# The columns that give each table away, the most telling first.
_MARKS = (
    ("decisions", "date decision reason"),
    ("actions", "ex_date id type"),
    ("actions", "ex_date id amount"),
    ("actions", "ex_date id ratio"),
    ("fx", "date base quote rate"),
    ("prices", "date id close"),
    ("facts", "date id"),
    *(("securities", f"id {column}") for column in ("currency", "exchange", "country", "company")),
    ("taxes", "country rate"),
    ("holidays", "date exchange"),
)
_OF_RESULTS = {"variant", "rebalance_date", "selection_date"}
_OF_TICKS = ["time", "id", "price"]


def table_like(path: Path, sheet: str | None = None) -> str | None:
    rows: list[list[str]] = []
    with suppress(Exception):  # it is not ours to read, so nothing that is wrong with it matters
        rows = _first_rows(path, sheet)
    for row in rows:
        if _OF_RESULTS.intersection(row) or row == _OF_TICKS:
            return None
        keys = [key_of(cell.strip('" ')) for cell in row]
        for table, marks in _MARKS:
            ranks = LAYOUTS[table].ranks
            if {ranks[key][0] for key in keys if key in ranks}.issuperset(marks.split()):
                return table
    return None


def _first_rows(path: Path, sheet: str | None) -> list[list[str]]:
    suffix = path.suffix.lower()
    if suffix in (".parquet", ".pq"):
        import pyarrow.parquet

        return [pyarrow.parquet.read_schema(path).names]
    if suffix.startswith((".xls", ".ods")):
        from interpreter.data.formats.workbook import first_rows

        return first_rows(path, sheet, _ROWS)
    if suffix == ".zip":
        with zipfile.ZipFile(path) as packed, packed.open(packed.namelist()[0]) as member:
            raw = member.read(_BYTES)
    else:
        with gzip.open(path) if suffix == ".gz" else path.open("rb") as file:
            raw = file.read(_BYTES)
    lines = raw.decode(marked_encoding(raw) or "utf-8", errors="replace").splitlines()
    return [re.split(r"[,;\t|]", line) for line in lines[:_ROWS]]
