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
        if values.dtype.kind not in "fM":
            items = values.tolist()
            spelled = {item: _spelled(item) for item in set(items)}
            return list(map(spelled.__getitem__, items))
        # Most columns repeat themselves, so each value is formatted once.
        distinct, which = np.unique(values, return_inverse=True)
        known = distinct[~np.isnan(distinct)]  # the missing value sorts last
        texts = known.astype(str).tolist() if known.dtype.kind == "M" else _numbers(known, self.places.get(name))
        cells: list[str] = np.array([*texts, ""], object)[which].tolist()
        return cells


def as_dates(days: Values | Sequence[int]) -> Values:
    return np.asarray(days, np.int64).astype("datetime64[D]")


def _numbers(values: Values, places: int | None) -> list[str]:
    """One formatting call for them all is several times quicker than one for each."""
    pattern = f"%{_SIGNIFICANT if places is None else f'.{places}f'} "
    return (pattern * len(values) % tuple((values + 0.0).tolist())).split()


def _spelled(item: object) -> str:
    if item is None:
        return ""
    return str(item).lower() if isinstance(item, bool) else _quoted(str(item))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\r\n') else text
