"""A header and the columns beneath it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import frozen

from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.columns import Coded, Column, cell_at
from interpreter.data.source import Source
from interpreter.data.spelling.dates import DATE_CELLS
from interpreter.data.spelling.numbers import parse_number
from interpreter.data.spelling.text import key_of, text_of

Rows = Ints | range


@frozen(eq=False, slots=False)
class Sheet:
    source: Source
    names: Sequence[str]
    columns: Sequence[Column]
    rows: Rows  # numbered as a spreadsheet shows them
    owners: Sequence[str] | None = None  # with two header rows, the security that each column is about
    point_is_usual: bool = True  # whether `1.234` has a decimal point when nothing else tells
    marks: frozenset[str] = frozenset()  # decimal marks seen in columns that are no longer text
    date_format: str = DATE_CELLS  # of the columns that are dates already
    matrix: Floats | None = None  # a wide DataFrame's own memory: every column but the first

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, index: int) -> str:
        return self.source.place(self.rows[index])

    def cells(self, index: int) -> list[str]:
        return [cell_at(column, index) for column in self.columns]

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(name) for name in self.names]

    @cached_property
    def proven_marks(self) -> frozenset[str]:
        """The decimal marks that any cell proves, for a column that cannot settle its own."""
        marks = set(self.marks)
        for key, column in zip(self.keys, self.columns, strict=True):
            if isinstance(column, Coded) and self.source.layout.ranks.get(key, ("",))[0] not in (
                "id",
                "other_id",
            ):
                numbers = (parse_number(text_of(cell)) for cell in column.labels if isinstance(cell, str))
                marks.update(number.mark for number in numbers if number and number.mark)
        return frozenset(marks)


def blank(column: Column) -> Mask:
    if isinstance(column, Coded):
        return column.where(lambda cell: not text_of(cell))
    missing: Mask = np.isnan(column)
    return missing


def blank_rows(sheet: Sheet) -> Mask:
    empty = blank(sheet.columns[0]) if sheet.columns else np.ones(len(sheet), dtype=bool)
    for column in sheet.columns[1:]:
        if not empty.any():
            break
        empty &= blank(column)
    return empty
