"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dsl.diagnostics import IdxError, did_you_mean, fault
from interpreter.data.columns import encode
from interpreter.data.formats.cells import as_cell
from interpreter.data.formats.header import HEAD_ROWS, find_header, need_header, trimmed
from interpreter.data.formats.sheet import Sheet
from interpreter.data.source import Source
from interpreter.data.spelling.text import key_of, listed, text_of


def sheet_names(path: Path) -> list[str]:
    with _opened(path, path.name) as book:
        return list(book.sheet_names)


def first_rows(path: Path, sheet: str | None, count: int) -> list[list[str]]:
    """Of one sheet, or of the first."""
    with _opened(path, path.name) as book:
        return _records(book.get_sheet_by_name(sheet or book.sheet_names[0]).to_python(nrows=count))


def read_workbook(source: Source) -> Sheet:
    with _opened(source.content, source.label) as book:
        rows = _rows(source, book)
    records = _records(rows)
    header = need_header(source, records, find_header(source, records))
    body = rows[header.body :]
    columns = [encode(as_cell(row[n]) for row in body) for n in range(len(header.names))]
    numbers = range(header.body + 1, len(rows) + 1)
    return trimmed(Sheet(source, header.names, columns, numbers, header.owners, point_is_usual=False))


@contextmanager
def _opened(path: Path, label: str) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    try:
        # From memory, so that the content and not the file's name tells the kind of workbook.
        yield CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    except (IdxError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an `Exception`
        remedy = "open it in a spreadsheet program and save it as .xlsx, without a password"
        raise fault(f"the workbook cannot be read: {error}", remedy, place=label) from None


def _rows(source: Source, book: Any) -> list[list[object]]:
    """Of the stated sheet, the one named for the table, or the only one that has the table's header."""
    names, stated = book.sheet_names, source.options.sheet
    if stated and stated not in names:
        remedy = did_you_mean(stated, names) or f"its sheets are {listed(names)}"
        raise source.fault(f"the workbook has no sheet `{stated}`", remedy)
    chosen = [stated] if stated else [name for name in names if key_of(name) == source.layout.table] or names
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in chosen}
    fitting = [name for name, rows in sheets.items() if find_header(source, _records(rows))]
    if len(fitting) > 1:
        message = f"the sheets {listed(fitting)} could each hold `{source.layout.table}`"
        remedy = f"name one of them `{source.layout.table}`" + source.or_state(f'sheet = "{fitting[0]}"')
        raise source.fault(message, remedy)
    return sheets[fitting[0]] if fitting else max(sheets.values(), key=len, default=[])


def _records(rows: list[list[object]]) -> list[list[str]]:
    return [[text_of(as_cell(cell)) for cell in row] for row in rows[:HEAD_ROWS]]
