"""CSV and its relatives. Python reads the first rows to learn the dialect; pyarrow reads the rest."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from attrs import frozen

from dsl.diagnostics import warning
from interpreter.data.columns import Coded
from interpreter.data.formats.arrow import from_arrow
from interpreter.data.formats.decoding import as_utf8
from interpreter.data.formats.header import HEAD_ROWS, Header, find_header, need_header, role_of, trimmed
from interpreter.data.formats.sheet import Sheet
from interpreter.data.source import Source
from interpreter.data.spelling.dates import ISO
from interpreter.data.spelling.numbers import parse_number
from interpreter.data.spelling.text import text_of

SEPARATORS = (",", ";", "\t", "|")
SAMPLE_CELLS = 2_000  # examined to choose the fast path
_BLOCK = 2**23  # bytes, which the longest row must fit in
_DECLARED = re.compile(rb'"?sep=(.)"?[\r\n]', re.I)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", re.ASCII)
_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_MISSING = ["", "NA", "N/A", "#N/A", "#N/A N/A", "null", "NULL", "NaN", "nan", "-", "."]
_TEXT_ROLES = ("date", "ex_date", "id", "other_id", "pair")
_CHECKED_BY_TERM = ("actions", "decisions")  # so a cell in the wrong column is caught anyway
_QUOTE_REMEDY = 'close the quotation mark, or write a mark inside a cell twice (`""`)'


@frozen
class _Head:
    separator: str
    records: list[list[str]]
    ends: list[int]  # the offset of the byte after each record
    header: Header | None


def read_delimited(source: Source, raw: bytes) -> Sheet:
    text = as_utf8(source, raw)
    head = _best_head(source, text)
    source.note(separator=head.separator)
    header = need_header(source, head.records, head.header)
    body = memoryview(text)[head.ends[header.body - 1] :]
    numeric, marks = _numeric_columns(source, head, header)
    typed = dict.fromkeys(numeric, pa.float64()) | dict.fromkeys(
        _iso_columns(source, head, header), pa.date32()
    )
    table, widths = None, dict[int, int]()
    spaced_quotes = b'"' in text and f'{head.separator} "'.encode() in text
    if len(body) and not spaced_quotes:
        table = _parse(body, head.separator, len(header.names), typed, b'"' in text)
    if table is None:
        even, widths = _evened(source, bytes(body), head.separator, header)
        table = _parse(memoryview(even), head.separator, len(header.names), typed, True)
    if table is None:
        raise source.fault("the rows cannot be told apart", _QUOTE_REMEDY)
    rows = range(header.body + 1, header.body + 1 + table.num_rows)
    columns = [from_arrow(column) for column in table.columns]
    sheet = Sheet(source, header.names, columns, rows, header.owners, head.separator == ",", marks, ISO)
    if b'"' in text:
        _check_quotes(sheet, head.separator)
    if pa.float64() in table.schema.types:
        source.note(decimal=".")
    sheet = trimmed(sheet)
    _check_widths(sheet, widths, head.separator)
    return sheet


def _best_head(source: Source, text: bytes) -> _Head:
    declared = _DECLARED.match(text)
    stated = source.options.separator or (declared[1].decode("latin-1") if declared else None)
    if stated in (*SEPARATORS, " "):
        return _head(source, text, stated)
    start = text[:20_000]
    separators = [separator for separator in SEPARATORS if separator.encode() in start] or [","]
    heads = [_head(source, text, separator) for separator in separators]
    return max(heads, key=lambda head: head.header.score if head.header else (0, 0))


def _head(source: Source, text: bytes, separator: str) -> _Head:
    end = 0

    def lines() -> Iterator[str]:
        nonlocal end
        for line in re.finditer(rb"[^\r\n]*(?:\r+\n|\r|\n)|[^\r\n]+", text):
            end = line.end()
            yield line[0].decode()

    records, ends, cells = [], [], 0
    try:
        for record in islice(csv.reader(lines(), delimiter=separator, skipinitialspace=True), HEAD_ROWS):
            records.append([text_of(cell) for cell in record])
            ends.append(end)
            cells += len(record)
            if cells > SAMPLE_CELLS and sum(len(each) >= len(record) for each in records) > 5:
                break
    except csv.Error:
        pass  # the header may lie above the fault, which is then reported with its row
    return _Head(separator, records, ends, find_header(source, records))


def _sample(head: _Head, header: Header) -> list[list[str]]:
    return [record for record in head.records[header.body :] if len(record) == len(header.names)]


def _numeric_columns(source: Source, head: _Head, header: Header) -> tuple[set[int], frozenset[str]]:
    """The columns that pyarrow can read as plain numbers, and the decimal marks that the first rows prove."""
    if not source.layout.quotes or source.options.decimal == ",":
        return set(), frozenset()
    sample = _sample(head, header)
    numeric, marks = set[int](), set[str]()
    for n, name in enumerate(header.names):
        if n and (header.owners or role_of(source, name) not in _TEXT_ROLES):
            cells = [record[n] for record in sample if record[n] not in _MISSING]
            plain = all(map(_PLAIN.fullmatch, cells))
            if plain:
                numeric.add(n)
            if not (plain and "." in marks):
                proofs = (number.mark for cell in cells if (number := parse_number(cell)) and number.mark)
                marks.update(islice(proofs, 1 if plain else None))
    certain = source.options.decimal or (marks <= {"."} and (marks or head.separator == ","))
    return (numeric, frozenset(marks)) if certain else (set(), frozenset())


def _iso_columns(source: Source, head: _Head, header: Header) -> set[int]:
    sample = _sample(head, header)
    dated = [n for n, name in enumerate(header.names[:20]) if role_of(source, name) == "date"]
    return {n for n in dated if sample and all(_ISO.fullmatch(record[n]) for record in sample)}


def _parse(body: memoryview, separator: str, width: int, typed: dict[int, Any], quotes: bool) -> Any:
    """None if the rows differ in length. If a column is not of its type after all, all are read as text."""
    names, words = [str(n) for n in range(width)], pa.dictionary(pa.int32(), pa.string())
    if not len(body):
        return pa.schema([(name, words) for name in names]).empty_table()
    for attempt in (typed, {}):
        types = {name: attempt.get(n, words) for n, name in enumerate(names)}
        try:
            return pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(body)),
                pyarrow.csv.ReadOptions(
                    column_names=names, block_size=_BLOCK, use_threads=len(body) > _BLOCK
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=separator, newlines_in_values=quotes, ignore_empty_lines=False
                ),
                pyarrow.csv.ConvertOptions(column_types=types, null_values=_MISSING, check_utf8=False),
            )
        except pa.ArrowInvalid as error:
            if "conversion error" not in str(error):
                break
    return None


def _evened(source: Source, body: bytes, separator: str, header: Header) -> tuple[bytes, dict[int, int]]:
    """Every row cut or padded to the header's width, and the width of each row that did not fit."""
    width, widths, even = len(header.names), {}, io.StringIO()
    named, usual = max(n for n, name in enumerate(header.names, 1) if name), 0
    writer, row = csv.writer(even, delimiter=separator), header.body
    lines = io.TextIOWrapper(io.BytesIO(body), encoding="utf-8", newline="")
    try:
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            row += 1
            usual = usual or (len(record) if any(record) else 0)
            # Spare empty cells on one row alone may be what a stray separator has pushed out.
            pushed = width < len(record) != usual and source.layout.table not in _CHECKED_BY_TERM
            if len(record) < named or pushed or any(cell.strip() for cell in record[width:]):
                widths[row] = len(record)
            writer.writerow(record[:width] + [""] * (width - len(record)))
    except csv.Error:
        raise source.fault("a quotation mark is opened and never closed", _QUOTE_REMEDY, row + 1) from None
    return even.getvalue().encode(), widths


def _check_quotes(sheet: Sheet, separator: str) -> None:
    """A stray quotation mark swallows the rows beneath it into one cell."""

    def holds_rows(cell: object) -> bool:
        lines = str(cell).splitlines()[1:]
        return any(line.count(separator) == len(sheet.names) - 1 and len(line) < 300 for line in lines)

    for n, column in enumerate(sheet.columns):
        if isinstance(column, Coded):
            for index in np.flatnonzero(column.where(holds_rows)).tolist():
                if n or all(map(holds_rows, ("\n" + line for line in str(column[index]).splitlines()))):
                    message = "a quotation mark is opened here, and takes in the rows beneath"
                    raise sheet.source.fault(message, _QUOTE_REMEDY, sheet.rows[index])


def _check_widths(sheet: Sheet, widths: dict[int, int], separator: str) -> None:
    source, width = sheet.source, len(sheet.names)
    uneven = np.intersect1d(sheet.rows, list(widths)).tolist() if widths else []
    for row in sorted(uneven, key=lambda row: widths[row] < width)[:1]:
        message = f"the header has {width} cells, but the row has {widths[row]}"
        if widths[row] > width:
            raise source.fault(message, f"put quotation marks round a cell that contains `{separator}`", row)
        remedy = f"if no value is lost, write a `{separator}` for each empty cell"
        if source.layout.quotes:
            raise source.fault(message, remedy, row)
        if source.layout.table not in _CHECKED_BY_TERM:
            source.journal.warn(warning("short rows", message, remedy, place=source.place(row)))
