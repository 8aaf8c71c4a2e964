"""A table as one run of rows, however many files and columns it was spread over."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

import numpy as np
from attrs import Factory, frozen

from dsl.diagnostics import Diagnostic
from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.columns import Texts, cell_at, end_to_end, join, repeated
from interpreter.data.formats.sheet import Rows
from interpreter.data.journal import Problems
from interpreter.data.spelling.codes import CURRENCY_REMEDY, currency_code
from interpreter.data.spelling.text import is_missing, quoted
from interpreter.data.values.days import NO_DAY, DayReader
from interpreter.data.values.numbers import NumberKind, NumberReader


class Reader(NumberReader, DayReader):
    pass


@frozen(eq=False)
class Part:
    """A long sheet, or one security's share of a wide one."""

    reader: Reader
    columns: Mapping[str, int]  # by our name for each
    stated: Mapping[str, str] = Factory(dict)  # what the header, the file's name or the settings give

    def __len__(self) -> int:
        return len(self.reader.sheet)

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.stated

    def texts(self, name: str) -> Texts:
        if name in self.columns:
            return self.reader.texts(self.columns[name])
        return repeated(self.stated.get(name, ""), len(self))


@frozen(eq=False)
class Origin:
    """Where each of a table's rows came from. It is kept after the cells are let go."""

    labels: Sequence[str]
    rows: Sequence[Rows]
    starts: Sequence[int]

    def __call__(self, index: int) -> str:
        part = bisect_right(self.starts, index) - 1
        return f"{self.labels[part]}, row {self.rows[part][int(index) - self.starts[part]]}"

    def __add__(self, other: "Origin") -> "Origin":
        starts = [*self.starts[:-1], *(self.starts[-1] + start for start in other.starts)]
        return Origin([*self.labels, *other.labels], [*self.rows, *other.rows], starts)


class Table:
    def __init__(self, parts: Sequence[Part], problems: Problems) -> None:
        self.parts, self.problems = parts, problems
        sheets = [part.reader.sheet for part in parts]
        starts = [0, *accumulate(map(len, sheets))]
        self.place = Origin(
            [sheet.source.label for sheet in sheets], [sheet.rows for sheet in sheets], starts
        )

    def __len__(self) -> int:
        return self.place.starts[-1]

    def has(self, name: str) -> bool:
        return any(part.has(name) for part in self.parts)

    def texts(self, name: str, rename: Callable[[str], str] = str) -> Texts:
        return join([part.texts(name).renamed(rename) for part in self.parts])

    def currencies(self, name: str) -> Texts:
        texts = self.texts(name, lambda text: "" if is_missing(text) else currency_code(text) or text)
        odd = texts.where(lambda text: text and not currency_code(text))
        self.refuse(odd, lambda row: f"{quoted(texts[row])} is not a currency code", CURRENCY_REMEDY)
        return texts

    def numbers(self, name: str, kind: NumberKind = "amount") -> Floats:
        return self._gather(name, lambda reader, n: reader.numbers(n, kind), np.nan)

    def signs(self, name: str) -> Texts | None:
        """The currency sign or code that each number is written with, if any is."""
        signs = [
            part.reader.signs(part.columns[name]) if name in part.columns else None for part in self.parts
        ]
        if not any(signs):
            return None
        return join([some or repeated("", len(part)) for some, part in zip(signs, self.parts, strict=True)])

    def note_signs(self, name: str, ids: Texts, signs: Texts, rows: Mask) -> None:
        """For the run to check, as only the rulebook knows which currency is meant."""
        found = np.flatnonzero(rows & signs.where(bool))
        pairs = ids.codes[found].astype(np.int64) * len(signs.labels) + signs.codes[found]
        noted = self.parts[0].reader.source.journal.signs.setdefault(name, {})
        for row in found[np.unique(pairs, return_index=True)[1]].tolist():
            noted.setdefault((ids[row], signs[row]), self.place(row))

    def yes_no(self, name: str) -> Floats:
        return self._gather(name, Reader.yes_no, np.nan)

    def days(self, name: str) -> Ints:
        return self._gather(name, Reader.days, NO_DAY)

    def cell(self, name: str, row: int) -> str:
        """As written, for a message."""
        index = bisect_right(self.place.starts, row) - 1
        part, row = self.parts[index], row - self.place.starts[index]
        column = part.columns.get(name)
        return quoted(
            part.stated.get(name, "") if column is None else cell_at(part.reader.sheet.columns[column], row)
        )

    def refuse(self, rows: Mask, message: Callable[[int], str], remedy: str | Callable[[int], str]) -> None:
        """Rows with a cell that could not be read have been reported already."""

        def describe(row: int) -> Diagnostic:
            return Diagnostic(
                message(row), remedy if isinstance(remedy, str) else remedy(row), place=self.place(row)
            )

        if rows.any():
            unreadable = end_to_end([part.reader.unreadable for part in self.parts], bool)
            self.problems.add_each(np.flatnonzero(rows & ~unreadable), describe)

    def need(self, name: str, missing: Mask) -> None:
        self.refuse(missing, lambda _: f"the row has no `{name}`", "fill it in, or remove the row")

    def distinct(
        self, rows: Ints, keys: Sequence[Ints], values: np.ndarray, name: str, about: Callable[[int], str]
    ) -> Ints:
        """Of `rows`, one for each key, in the order of the keys. Rows that share a key must agree."""
        rows = rows[np.lexsort([key[rows] for key in reversed(keys)])]
        repeats = same_as_previous(rows, keys)
        firsts = rows[np.maximum.accumulate(np.where(repeats, 0, np.arange(len(rows))))]

        def describe(n: int) -> Diagnostic:
            row, first = int(rows[n]), int(firsts[n])
            message = (
                f"{about(row)} is {self.cell(name, row)} here, but "
                f"{self.cell(name, first)} in {self.place(first)}"
            )
            return Diagnostic(message, "correct or remove one of the two rows", place=self.place(row))

        self.problems.add_each(np.flatnonzero(values[rows] != values[firsts]), describe)
        return rows[~repeats]

    def _gather(self, name: str, read: Callable[[Reader, int], np.ndarray], gap: float) -> np.ndarray:
        arrays = [
            read(part.reader, part.columns[name]) if name in part.columns else np.full(len(part), gap)
            for part in self.parts
        ]
        return end_to_end(arrays, type(gap))


def same_as_previous(rows: Ints, keys: Sequence[np.ndarray]) -> Mask:
    same = np.ones(len(rows), dtype=bool)
    same[:1] = False
    for key in keys:
        ordered = key[rows]
        same[1:] &= ordered[1:] == ordered[:-1]
    return same


def is_empty(text: str) -> bool:
    return not text
