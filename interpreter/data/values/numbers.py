"""Columns as numbers."""

import math
from functools import cached_property
from typing import Literal

import numpy as np

from interpreter.arrays import Floats, Mask
from interpreter.data.columns import Coded, Texts, coded, repeated
from interpreter.data.spelling.codes import meanings
from interpreter.data.spelling.numbers import Number, parse_number, parse_ratio
from interpreter.data.spelling.text import Cell, is_missing, text_of
from interpreter.data.spelling.units import Unit, is_unclear, split_unit
from interpreter.data.values.cells import CellReader

# An amount takes no percent sign; as a number, `15%` is 0.15; as a percent, so is 15 under a header
# with `%`; a ratio may also be `3:1`; in a series, the settings say what `15%` is.
NumberKind = Literal["amount", "number", "percent", "ratio", "series"]


class NumberReader(CellReader):
    @cached_property
    def _parsed(self) -> dict[tuple[Cell, bool], Number | None]:
        """The columns of a wide file repeat each other's cells."""
        return {}

    def numbers(self, n: int, kind: NumberKind) -> Floats:
        values, power = self._unscaled(n, kind), self._unit(n).power
        layout, stated = self.source.layout, self.source.options.columns.values()
        # In a wide file the header is an id, and `(M)` a part of it.
        if not power or (
            layout.quotes and self.sheet.keys[n] not in layout.ranks and self.sheet.names[n] not in stated
        ):
            return values
        scaled = coded(self.sheet.columns[n]).where(lambda cell: (x := self._number(cell)) and x.scaled)
        self._refuse(n, scaled, "has a scale, and so has its header", "keep one of the two")
        return _shifted(values, power)

    def _unit(self, n: int) -> Unit:
        unit = split_unit(self.sheet.names[n])[1]
        if is_unclear(unit.sign):
            remedy = (
                "write the currency's code there, such as `(USD)`, `(USX)` for cents or `(GBp)` for pence"
            )
            raise self.source.fault(f"the header of {self._title(n)} names no one currency", remedy)
        return unit

    def _unscaled(self, n: int, kind: NumberKind) -> Floats:
        column = self.sheet.columns[n]
        if isinstance(column, Coded) or column.dtype.kind == "M":
            return self._written_numbers(n, coded(column), kind)
        values = column.astype(np.float64, copy=False)
        self._refuse(n, np.isinf(values), "is not a number", "write a number, or leave the cell empty")
        return self._under_percent_header(n, values, ~np.isnan(values)) if kind == "percent" else values

    def signs(self, n: int) -> Texts | None:
        """Each cell's own, or else the header's."""
        column, above = self.sheet.columns[n], self._unit(n).sign
        if not isinstance(column, Coded):
            return repeated(above, len(column)) if above else None
        signs = column.renamed(lambda cell: number.sign if (number := self._number(cell)) else "")
        if above:
            odd = signs.where(lambda sign: sign and not set(meanings(sign)) & set(meanings(above)))
            self._refuse(n, odd, "is not in the currency of its header", "correct one of the two")
            signs = signs.renamed(lambda sign: min(above, sign or above, key=lambda one: len(meanings(one))))
        return signs if any(signs.labels) else None

    def _number(self, cell: Cell, ratio: bool = False) -> Number | None:
        if isinstance(cell, float | int):
            return Number(cell, cell) if math.isfinite(cell) else None
        if (cell, ratio) not in self._parsed:
            parse = parse_ratio if ratio else parse_number
            self._parsed[cell, ratio] = parse(text_of(cell)) if isinstance(cell, str) else None
        return self._parsed[cell, ratio]

    def _written_numbers(self, n: int, column: Coded[Cell], kind: NumberKind) -> Floats:
        numbers = [self._number(cell, kind == "ratio") for cell in column.labels]
        mark = self._decimal_mark(n, numbers)
        by_label = np.array(
            [(x.with_comma if mark == "," else x.with_point) if x else math.nan for x in numbers]
        )
        odd = [
            not math.isfinite(x) and not is_missing(text_of(c))
            for x, c in zip(by_label, column.labels, strict=True)
        ]
        remedy = f"write a number such as `1234{mark or '.'}5`, or leave the cell empty"
        self._refuse(n, np.array(odd, dtype=bool)[column.codes], "is not a number", remedy)
        values: Floats = by_label[column.codes]
        percent = np.array([bool(x and x.percent) for x in numbers], dtype=bool)[column.codes]
        if kind == "amount":
            self._refuse(n, percent, "is a percentage", "write the amount itself")
        if kind == "series" and percent.any():
            return self._series_percent(n, column, values, percent, mark)
        if kind == "percent" and "%" not in self.sheet.names[n] and percent.any():
            remedy = "add its `%` sign, or write it as a fraction"
            self._refuse(n, ~percent & (np.abs(values) > 1), "has no `%`, unlike the others", remedy)
        return (
            self._under_percent_header(n, values, ~percent & ~np.isnan(values))
            if kind == "percent"
            else values
        )

    def _series_percent(
        self, n: int, column: Coded[Cell], values: Floats, percent: Mask, mark: str | None
    ) -> Floats:
        """A rulebook may take a rate as 2.5 or as 0.025, and the data cannot know which."""
        if self.source.options.percent_sign is None:
            example, row = self._example(n, column.codes[percent][0])
            remedy = "write it without the sign, in the unit that the rulebook expects"
            stated = self.source.or_state('percent_sign = "drop"', 'percent_sign = "divide"')
            raise self.source.fault(
                f"{example} may or may not be meant to be divided by 100", remedy + stated, row
            )
        return (
            np.where(percent, _shifted(values, 2), values)
            if self.source.options.percent_sign == "drop"
            else values
        )

    def _under_percent_header(self, n: int, values: Floats, bare: Mask) -> Floats:
        if "%" not in self.sheet.names[n] or not (values[bare] != 0).any():
            return values
        if np.abs(values[bare]).max() <= 1:  # as a spreadsheet stores the cells that it shows with a `%`
            row = int(np.argmax(bare & (values != 0)))
            message = (
                f"`{values[row]:g}` in {self._title(n)} may be {values[row]:g}% or {values[row] * 100:g}%"
            )
            remedy = (
                "write each value with its `%` sign, or take the `%` out of the header if they are fractions"
            )
            raise self.source.fault(message, remedy, self.sheet.rows[row])
        return np.where(bare, _shifted(values, -2), values)

    def _decimal_mark(self, n: int, numbers: list[Number | None]) -> str | None:
        proofs = {x.mark: code for code, x in reversed(list(enumerate(numbers))) if x and x.mark}
        mark = self.source.options.decimal
        if not mark and len(proofs) > 1:
            raise self._clash(
                n, proofs["."], proofs[","], "mixes decimal marks", "use one of them throughout"
            )
        mark = mark or next(iter(proofs), None)
        if not mark and (open_codes := [code for code, x in enumerate(numbers) if x and x.ambiguous]):
            mark = self._mark_from_elsewhere(n, open_codes)
        if mark:
            self.source.note(decimal=mark)
        return mark

    def _mark_from_elsewhere(self, n: int, open_codes: list[int]) -> str:
        if len(self.sheet.proven_marks) == 1:
            return next(iter(self.sheet.proven_marks))
        labels = coded(self.sheet.columns[n]).labels
        commas = [code for code in open_codes if "," in str(labels[code])]
        if self.sheet.point_is_usual and not commas and not self.sheet.proven_marks:
            return "."
        example, row = self._example(n, (commas or open_codes)[0])
        message = (
            f"{example} in {self._title(n)} may have a decimal mark or a "
            "thousands mark, and nothing else tells"
        )
        remedy = "save the numbers with a decimal point and no thousands marks, in a comma-separated file"
        raise self.source.fault(message, remedy + self.source.or_state('decimal = "."', 'decimal = ","'), row)


def _shifted(values: Floats, places: int) -> Floats:
    """Moves the decimal point exactly: 15.315 / 100 is not the float that 0.15315 is."""
    return np.array([float(f"{value * 10.0**places:.15g}") for value in values])
