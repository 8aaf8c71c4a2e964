"""A table of results, as a DataFrame or as the bytes of a CSV file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from attrs import field, frozen

from interpreter.arrays import Values

if TYPE_CHECKING:
    import pandas as pd

# Digits beyond these differ between processors, and would make equal runs give different bytes.
_SIGNIFICANT = ".12g"


@frozen(eq=False)
class Table:
    """Dates are datetime64, numbers floats with NaN for none, and text objects with None."""

    columns: dict[str, Values]
    places: dict[str, int | None] = field(factory=dict)  # for the columns with a fixed number of decimals

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.columns)

    def to_csv(self) -> bytes:
        cells = [self.cells(name) for name in self.columns]
        lines = [",".join(map(_quoted, self.columns)), *map(",".join, zip(*cells, strict=True)), ""]
        return "\n".join(lines).encode("utf-8")

    def cells(self, name: str) -> list[str]:
        values = self.columns[name]
        if values.dtype.kind == "f":
            known, places = ~np.isnan(values), self.places.get(name)
            # One formatting call for the whole column is several times quicker than one for each cell.
            pattern = f"%{_SIGNIFICANT if places is None else f'.{places}f'},"
            cells = np.full(len(values), "", object)
            cells[known] = (pattern * int(known.sum()) % tuple((values[known] + 0.0).tolist())).split(",")[
                :-1
            ]
            return list(cells)
        if values.dtype.kind == "M":
            distinct, which = np.unique(values, return_inverse=True)
            return list(np.where(np.isnat(distinct), "", distinct.astype(str)).astype(object)[which])
        items = values.tolist()
        spelled = {item: _spelled(item) for item in set(items)}
        return list(map(spelled.__getitem__, items))


def as_dates(days: Values | Sequence[int]) -> Values:
    return np.asarray(days, np.int64).astype("datetime64[D]")


def _spelled(item: object) -> str:
    if item is None:
        return ""
    return str(item).lower() if isinstance(item, bool) else _quoted(str(item))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\r\n') else text
