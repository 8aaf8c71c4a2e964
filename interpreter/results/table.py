"""A table of results, as a DataFrame or as the bytes of a CSV file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from interpreter.arrays import Values

if TYPE_CHECKING:
    import pandas as pd

# Digits beyond these differ between processors, and would make equal runs give different bytes.
_SIGNIFICANT = ".12g"
_BATCH = 10_000  # rows spelled at a time, which keeps their cells in the cache
_ALL = slice(None)
# A negative number is no formula. Text that looks shielded is shielded again, so that it can be told apart.
_FORMULA = re.compile(r"(?!-\d+(?:\.\d+)?(?:[eE][-+]?\d+)?%?\Z)'*[=+\-@\t\r]", re.ASCII)


@frozen(eq=False)
class Table:
    """Dates are datetime64, numbers floats with NaN for none, and text objects with None."""

    columns: dict[str, Values]
    places: dict[str, int | None] = field(factory=dict)  # for the columns with a fixed number of decimals
    labels: dict[str, Values] = field(factory=dict)  # for the columns that hold positions among these texts

    def to_frame(self, index: str | None = None) -> pd.DataFrame:
        import pandas as pd

        columns: dict[str, Any] = {
            # pandas has no unit longer than a second, and converts to it more slowly than numpy.
            name: cells.astype("datetime64[s]" if cells.dtype.kind == "M" else cells.dtype)
            for name, cells in self.columns.items()
        }
        columns |= {name: pd.array(texts, "str").take(columns[name]) for name, texts in self.labels.items()}
        keys = None if index is None else pd.Index(columns.pop(index), name=index)
        return pd.DataFrame(columns, keys, copy=False)

    def to_csv(self) -> bytes:
        blocks = [_lines([map(_quoted, self.columns)])]
        for first in range(0, max(map(len, self.columns.values())), _BATCH):
            cells = [self.cells(name, slice(first, first + _BATCH)) for name in self.columns]
            blocks.append(_lines(zip(*cells, strict=True)))
        return b"".join(blocks)

    def cells(self, name: str, rows: slice = _ALL) -> list[str]:
        values = self.columns[name][rows]
        if name in self.labels:
            values = self.labels[name][values]
        if values.dtype.kind not in "fM":
            items = values.tolist()
            spelled = {item: _spelled(item) for item in set(items)}
            return list(map(spelled.__getitem__, items))
        # Most columns repeat themselves, so each value is formatted once.
        distinct, which = np.unique(values, return_inverse=True)
        known = distinct[~np.isnan(distinct)]  # the missing value sorts last
        texts = (
            known.astype(str).tolist() if known.dtype.kind == "M" else _numbers(known, self.places.get(name))
        )
        cells: list[str] = np.array([*texts, ""], object)[which].tolist()
        return cells


def as_dates(days: Values | Sequence[int]) -> Values:
    return np.asarray(days, np.int64).astype("datetime64[D]")


def shielded(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unshielded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def _lines(rows: Iterable[Iterable[str]]) -> bytes:
    return "\n".join([*map(",".join, rows), ""]).encode("utf-8")


def _numbers(values: Values, places: int | None) -> list[str]:
    """One formatting call for them all is several times quicker than one for each."""
    pattern = f"%{_SIGNIFICANT if places is None else f'.{places}f'} "
    return (pattern * len(values) % tuple((values + 0.0).tolist())).split()


def _spelled(item: object) -> str:
    if item is None:
        return ""
    return str(item).lower() if isinstance(item, bool) else _quoted(str(item))


def _quoted(text: str) -> str:
    text = shielded(text)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\r\n') else text
