"""Finds the header among title rows, and the data among blank rows, totals and footnotes."""

import re
from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from interpreter.arrays import Mask
from interpreter.data.columns import Coded
from interpreter.data.formats.sheet import Sheet, blank_rows
from interpreter.data.source import Source
from interpreter.data.spelling.dates import looks_like_date, parse_date
from interpreter.data.spelling.numbers import parse_number
from interpreter.data.spelling.text import key_of, listed

HEAD_ROWS = 100  # searched for the header
_SUMMARY = re.compile(r"(?:grand |sub)?totals?\b|(?:sum|summe|average|mean|count|min|max)\b", re.I)
_NOTE = re.compile(r"[^\W\d][\w ]*:(?: |$)|[©*]|#(?!N/A)|\(?\d+ (?:rows?|records?)\b", re.I)
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d)?")

Records = Sequence[Sequence[str]]


@frozen
class Header:
    index: int  # among the records
    body: int  # the first record after it
    names: Sequence[str]
    score: tuple[int, int]  # columns recognised, then columns named
    owners: Sequence[str] | None = None


def role_of(source: Source, name: str) -> str | None:
    """Our name for the column with this header."""
    key = key_of(name)
    for role, header in source.options.columns.items():
        if header == name or (key and key_of(header) == key):
            return role
    return source.layout.ranks.get(key, (None,))[0]


def find_header(source: Source, records: Records) -> Header | None:
    """The row that names most columns. `records` are the first rows, as trimmed text."""
    best, layout = None, source.layout
    for index, record in enumerate(records[:HEAD_ROWS]):
        if layout.dated and record and best and parse_date(record[0]) and best.score[1] > 1:
            break
        names = ["" if _UNNAMED.fullmatch(name) else name for name in record]
        roles = {role_of(source, name) for name in names} - {None}
        named = sum(map(bool, names))
        if layout.anchor not in roles and not (named and _heads_first_column(source, records, index)):
            continue
        if not (layout.dated and any(map(_is_written_date, names))):
            header = Header(index, index + 1, names, (len(roles), named))
            header = _two_rows(source, records, header) or header
            best = header if not best or header.score > best.score else best
    return best


def need_header(source: Source, records: Records, header: Header | None) -> Header:
    layout = source.layout
    if header is None:
        first = next((record for record in records if any(record)), None)
        remedy = f"start it with a row that names the columns: {listed(layout.required)}"
        if first is None:
            raise source.fault("the file is empty", remedy)
        message = f"no row names a `{layout.anchor}` column; the first has {listed(list(first), 6)}"
        raise source.fault(message, remedy + source.or_state(f'columns.{layout.anchor} = "…"'))
    for index, record in enumerate(records[: header.index]):
        if sum(map(bool, record)) >= max(2, header.score[1]) and _is_written_date(record[0]):
            raise source.fault("there is data above the header", "move the header to the top", index + 1)
    source.note(header_row=header.index + 1)
    return header


def field_and_owner(
    source: Source, upper: Sequence[str], lower: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Of two header rows, one names the fields (`Close`, `Volume`) and the other the securities."""
    known = [sum(role_of(source, name) is not None for name in row[1:]) for row in (upper, lower)]
    fields, owners = (upper, lower) if known[0] >= known[1] else (lower, upper)
    return ["date", *fields[1:]], ["", *owners[1:]]


def trimmed(sheet: Sheet) -> Sheet:
    """Without blank rows, repeated headers, comments and the footer."""
    anchor = next(
        (
            n
            for n, name in enumerate(sheet.names)
            if role_of(sheet.source, name) == sheet.source.layout.anchor
        ),
        0,
    )
    column, key = sheet.columns[anchor], sheet.keys[anchor]
    empty = blank_rows(sheet)
    skipped = []
    if isinstance(column, Coded):
        odd = column.where(
            lambda cell: isinstance(cell, str) and (cell[:1] == "#" or key_of(cell) == key != "")
        )
        skipped = [int(n) for n in np.flatnonzero(odd)[:10_000] if _is_header_or_comment(sheet, int(n))]
    for index in range(len(sheet) - 1, max(-1, len(sheet) - 1 - HEAD_ROWS - int(empty.sum())), -1):
        if not empty[index] and index not in skipped:
            if not _is_footer(sheet.cells(index), anchor, sheet.source.layout.dated):
                break
            skipped.append(index)
    sheet.source.note(skipped_rows=tuple(int(sheet.rows[index]) for index in sorted(skipped)))
    empty[skipped] = True
    return without(sheet, empty)


def without(sheet: Sheet, rows: Mask) -> Sheet:
    if not rows.any():
        return sheet
    keep = ~rows
    columns = [column.take(keep) if isinstance(column, Coded) else column[keep] for column in sheet.columns]
    numbers = np.arange(sheet.rows.start, sheet.rows.stop) if isinstance(sheet.rows, range) else sheet.rows
    return evolve(sheet, columns=columns, rows=numbers[keep], matrix=None)


def _is_written_date(text: str) -> bool:
    """Not a serial number, which could as well be a numeric id."""
    return not text.isdigit() and parse_number(text) is None and parse_date(text) is not None


def _heads_first_column(source: Source, records: Records, index: int) -> bool:
    """A header that leaves the dates, or the ids, in its first column unnamed or oddly named."""
    record = records[index]
    if not source.layout.quotes and (record[0] or not any(role_of(source, name) for name in record)):
        return False
    below = next((row for row in records[index + 1 :] if any(row)), None)
    if below is None or len(record) < 2 or not record[1] or parse_date(record[0]):
        return False
    return parse_date(below[0]) is not None if source.layout.dated else bool(below[0])


def _two_rows(source: Source, records: Records, header: Header) -> Header | None:
    """pandas writes two-level columns as two rows, above a row that holds only the name of the index."""
    if source.layout.table != "prices":
        return None
    top = header.index - (2 if header.score[1] == 1 else 1)
    if top < 0 or len(records[top]) != len(records[top + 1]) or len(records[top]) < 2:
        return None
    upper, lower = records[top], records[top + 1]
    if not all([*upper[1:], *lower[1:]]) or {key_of(upper[0]), key_of(lower[0])} - {"", "price", "ticker"}:
        return None
    names, owners = field_and_owner(source, upper, lower)
    if not any(role_of(source, name) in ("close", "adjusted_close") for name in names):
        return None
    return Header(top, header.body, names, (len(source.layout.synonyms), len(names)), owners)


def _is_header_or_comment(sheet: Sheet, index: int) -> bool:
    cells = sheet.cells(index)
    if [key_of(cell) for cell in cells] == sheet.keys:
        return True
    return cells[0].startswith("# ") or (cells[0].startswith("#") and not any(cells[1:]) and len(cells) > 1)


def _is_footer(cells: list[str], anchor: int, dated: bool) -> bool:
    filled = [cell for cell in cells if cell]
    if dated and looks_like_date(cells[anchor]):
        return False
    if filled[0] in ("Total", "Grand Total") or _NOTE.match(cells[0]):
        return True
    if not dated:
        return len(filled) == 1 < len(cells) and (" " in filled[0] or not key_of(filled[0]))
    prose = anchor == 0 and cells[0].count(" ") > 2 and not any(map(parse_number, filled))
    return len(filled) == 1 or prose or bool(_SUMMARY.match(cells[anchor]))
