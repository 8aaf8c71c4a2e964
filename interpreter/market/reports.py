"""A company's reports: the rows of `facts` that hold any `per report` input."""

from collections.abc import Mapping

import numpy as np

from dsl.diagnostics import fault
from interpreter.arrays import Ints, Values, is_missing
from interpreter.data.model import FieldKind
from interpreter.market.market import Market
from interpreter.market.timeline import Timeline


class Reports:
    def __init__(self, market: Market, inputs: Mapping[str, FieldKind]) -> None:
        fields = {name: market.data.field(name, kind) for name, kind in inputs.items()}
        for name, field in fields.items():
            if field.undated is not None and not is_missing(field.undated).all():
                raise fault(
                    f"`{name}` is read report by report, but has a value with no date",
                    "move it to `facts`, dated when the report was published",
                    place=field.place(int(is_missing(field.undated).argmin()), None),
                )
        pairs = np.concatenate([np.stack([field.columns, field.days], axis=1) for field in fields.values()])
        columns, days = np.unique(pairs, axis=0).T
        numbers = np.arange(len(columns)) - columns.searchsorted(columns)
        self._numbers = Timeline(columns, days, numbers, -1)
        # A last row of nothing answers for report number -1.
        shape = (int(numbers.max(initial=-1)) + 2, len(market.ids))
        self.days = np.zeros(shape, np.int64)
        self.days[numbers, columns] = days
        self._cells: dict[str, Values] = {}
        for name, field in fields.items():
            cells = np.full(shape, None, object) if inputs[name] == "text" else np.full(shape, np.nan)
            cells[self._numbers.at(field.days, field.columns), field.columns] = field.values
            self._cells[name] = cells

    def latest(self, days: Ints, columns: Ints) -> Ints:
        """The number of each security's latest report, from 0; -1 before its first."""
        return self._numbers.at(days, columns)

    def cells(self, name: str, numbers: Ints, columns: Ints) -> Values:
        return self._cells[name][numbers, columns]
