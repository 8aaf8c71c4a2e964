"""Columns as text or as yes and no, and how a bad cell is reported."""

import math

import numpy as np

from dsl.diagnostics import Diagnostic, IdxError
from interpreter.arrays import Floats, Mask
from interpreter.data.columns import Texts, cell_at, coded
from interpreter.data.formats.sheet import Sheet
from interpreter.data.journal import Problems
from interpreter.data.spelling.text import YES_NO, is_missing, quoted, text_of


class CellReader:
    """A cell that cannot be read is added to `problems` and comes back as missing."""

    def __init__(self, sheet: Sheet, problems: Problems) -> None:
        self.sheet, self.source, self.problems = sheet, sheet.source, problems
        self.unreadable: Mask = np.zeros(len(sheet), dtype=bool)

    def texts(self, n: int) -> Texts:
        return coded(self.sheet.columns[n]).renamed(text_of)

    def yes_no(self, n: int) -> Floats:
        texts = self.texts(n)
        odd = texts.where(lambda text: text.lower() not in YES_NO and not is_missing(text))
        self._refuse(n, odd, "is not yes or no", "write `yes` or `no`, `true` or `false`, or `1` or `0`")
        return np.array([YES_NO.get(text.lower(), math.nan) for text in texts.labels])[texts.codes]

    def _refuse(self, n: int, rows: Mask, complaint: str, remedy: str) -> None:
        def describe(row: int) -> Diagnostic:
            message = f"{quoted(cell_at(self.sheet.columns[n], row))} in {self._title(n)} {complaint}"
            return Diagnostic(message, remedy, place=self.sheet.place(row))

        if rows.any():
            self.problems.add_each(np.flatnonzero(rows), describe)
            self.unreadable |= rows

    def _title(self, n: int) -> str:
        return f"column {quoted(self.sheet.names[n])}" if self.sheet.names[n] else f"column {n + 1}"

    def _example(self, n: int, code: int) -> tuple[str, int]:
        """A cell as written, and the first row that has it."""
        column = coded(self.sheet.columns[n])
        return quoted(column.labels[code]), int(self.sheet.rows[int(np.argmax(column.codes == code))])

    def _clash(self, n: int, first: int, second: int, what: str, remedy: str) -> IdxError:
        (one, row), (other, other_row) = self._example(n, first), self._example(n, second)
        message = f"{self._title(n)} {what}: {one} in row {row}, but {other} in row {other_row}"
        return self.source.fault(message, remedy, max(row, other_row))
