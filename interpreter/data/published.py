"""A file of published index levels."""

import os
from pathlib import Path

from dsl.diagnostics import fault
from interpreter.data.journal import Journal
from interpreter.data.layouts import PUBLISHED
from interpreter.data.model import History
from interpreter.data.settings import Options, check_spelling
from interpreter.data.shapes import match, read_table, wide_columns
from interpreter.data.source import Source
from interpreter.data.spelling.numbers import parse_number
from interpreter.data.table import Part, Reader
from interpreter.data.tables.histories import series_of


def read_levels(
    path: str | os.PathLike[str], *, date_format: str | None = None, decimal: str | None = None
) -> dict[str, History]:
    """Each column of numbers by its header, in the file's order. Text and percentages are passed over."""
    stated = {name: value for name, value in (("date_format", date_format), ("decimal", decimal)) if value}
    check_spelling(stated)
    options = Options(date_format=date_format, decimal=decimal)
    table = read_table(
        "published", [Source(Path(path).name, Path(path), PUBLISHED, options, Journal(), None)], _parts
    )
    levels = series_of(table)
    if not levels:
        raise fault(
            "the file has no levels", "give it a date column and a column of numbers", place=Path(path).name
        )
    return {name: levels[name] for part in table.parts if (name := part.stated["id"]) in levels}


def _parts(reader: Reader) -> list[Part]:
    def has_levels(n: int) -> bool:
        return any((number := parse_number(text)) and not number.percent for text in reader.texts(n).labels)

    columns = wide_columns(reader.sheet, match(reader.sheet))
    return [Part(reader, part, {"id": name}) for name, part in columns if has_levels(part["value"])]
