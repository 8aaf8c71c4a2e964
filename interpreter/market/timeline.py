"""Dated values of many securities, looked up as of any days at once."""

import numpy as np

from interpreter.arrays import Floats, Ints, Values
from interpreter.data.model import History
from interpreter.days import NEVER

_STRIDE = 4 * NEVER


class Timeline:
    """Entries are sorted by column, then day. Days and columns of a look-up are broadcast together."""

    def __init__(self, columns: Ints, days: Ints, values: Values, default: float | None = np.nan) -> None:
        self._keys = columns * _STRIDE + days
        # The last entry answers for a security that has none yet.
        self._columns = np.append(columns, -1)
        self.days = np.append(days, -NEVER)
        self.values = np.append(values, np.array([default], values.dtype))

    def __len__(self) -> int:
        return len(self._keys)

    def find(self, days: Ints, columns: Ints) -> Ints:
        """The place of the latest entry on or before each day, or -1."""
        places = self._keys.searchsorted(columns * _STRIDE + days, "right") - 1
        return np.where(self._columns[places] == columns, places, -1)

    def run(self, after: Ints, days: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """The places from which, and up to which, the entries after one day and up to another stand."""
        first, last = (self._keys.searchsorted(columns * _STRIDE + edge, "right") for edge in (after, days))
        return first, last

    def at(self, days: Ints, columns: Ints) -> Values:
        return self.values[self.find(days, columns)]


def accumulated(columns: Ints, days: Ints, values: Floats, operation: np.ufunc) -> Timeline:
    """Each security's running sum or product of the values, in date order."""
    order = np.lexsort((days, columns))
    columns, days, totals = columns[order], days[order], values[order]
    for run in np.split(totals, np.flatnonzero(np.diff(columns)) + 1):
        operation.accumulate(run, out=run)
    return Timeline(columns, days, totals, float(operation.identity))


def as_of(history: History, days: Ints) -> Floats:
    places = history.days.searchsorted(days, "right") - 1
    return (
        np.where(places >= 0, history.values[places], np.nan)
        if len(history.days)
        else np.full(days.shape, np.nan)
    )
