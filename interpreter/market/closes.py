"""The grid of closes as traded, with the committee's overrides and a rulebook's own securities."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dsl.diagnostics import did_you_mean, fault
from interpreter.arrays import Floats, Ints
from interpreter.data.model import Decision, Prices
from interpreter.days import NEVER


class Closes:
    def __init__(self, prices: Prices, decisions: Sequence[Decision]) -> None:
        self.ids = prices.ids
        self.column_of = {security: column for column, security in enumerate(prices.ids)}
        self.columns: Ints = np.arange(len(self.ids))
        overrides = [decision for decision in decisions if decision.decision == "price"]
        self.prices = self._overridden(prices, overrides) if overrides else prices
        self.days = self.prices.days

    def column(self, security: str | None, place: str) -> int:
        """Of a security that a decision or an event names."""
        if security not in self.column_of:
            remedy = did_you_mean(str(security), self.ids) or "correct the id, or add its closes to `prices`"
            raise fault(f"this row names `{security}`, which has no prices", remedy, place=place)
        return self.column_of[security]

    def on(self, days: Ints, columns: Ints) -> Floats:
        """Each day's own close, NaN without one. Not to be written to: it may be a view."""
        return self._block(self.prices.close, days, columns)

    def surely_has(self, days: Ints) -> bool:
        """Whether every security is known to have a close on each of these days, without looking."""
        return self.prices.is_complete and self._rows(days) is not None

    def volumes(self, days: Ints, columns: Ints) -> Floats | None:
        return None if self.prices.volume is None else self._block(self.prices.volume, days, columns)

    def latest(self, days: Ints, columns: Ints) -> tuple[Floats, Ints]:
        """For pairs of day and column: the latest close on or before the day, and its date."""
        rows = self.days.searchsorted(days, "right") - 1
        absent = np.isnan(self.prices.close[rows, columns]) & (rows >= 0)
        if absent.any():
            rows[absent] = self._latest_rows[rows[absent], columns[absent]]
        found = rows >= 0
        closes = np.where(found, self.prices.close[rows, columns], np.nan)
        return closes, np.where(found, self.days[rows], -NEVER)

    def last_days(self, day: int, columns: Ints) -> Ints:
        """The date of each security's latest close."""
        dates = np.full(len(columns), day)
        if self.surely_has(dates[:1]):
            return dates
        if len(absent := np.isnan(self.on(dates[:1], columns)).ravel().nonzero()[0]):
            dates[absent] = self.latest(dates[absent], columns[absent])[1]
        return dates

    @cached_property
    def first_days(self) -> Ints:
        traded = ~np.isnan(self.prices.close)
        return np.where(traded.any(axis=0), self.days[traded.argmax(axis=0)], NEVER)

    @cached_property
    def _latest_rows(self) -> Ints:
        close = self.prices.close
        numbers = np.arange(len(close), dtype=np.int16 if len(close) < 2**15 else np.int32)
        rows = np.where(np.isnan(close), -1, numbers[:, None])
        return np.asarray(np.maximum.accumulate(rows, axis=0, out=rows))

    def _rows(self, days: Ints) -> slice | None:
        """If the days follow each other in the grid."""
        first = int(self.days.searchsorted(days[0])) if len(days) else 0
        run = slice(first, first + len(days))
        return run if self.days[run].tobytes() == days.tobytes() else None

    def _block(self, grid: Floats, days: Ints, columns: Ints) -> Floats:
        """`columns` are ascending and distinct, as everywhere."""
        everyone = len(columns) == len(self.ids)
        if (run := self._rows(days)) is not None:
            return grid[run] if everyone else grid[run][:, columns]
        rows = np.minimum(self.days.searchsorted(days), len(self.days) - 1)
        block = grid[rows] if everyone else grid[np.ix_(rows, columns)]
        block[self.days[rows] != days] = np.nan
        return block

    def _overridden(self, prices: Prices, overrides: Sequence[Decision]) -> Prices:
        dates = np.array([decision.day for decision in overrides])
        prices = widened(prices, dates[dates <= prices.days[-1]], ())
        for decision in overrides:
            column = self.column(decision.id, decision.place)
            if decision.day <= prices.days[-1]:
                prices.close[prices.days.searchsorted(decision.day), column] = decision.value
        return prices


def widened(prices: Prices, more_days: Ints, more_ids: Sequence[str]) -> Prices:
    """A copy with room for more. The new ids come last, so that no security changes its column."""
    days, known = np.union1d(prices.days, more_days), len(prices.ids)

    def copied(grid: Floats) -> Floats:
        wide = np.full((len(days), known + len(more_ids)), np.nan)
        wide[days.searchsorted(prices.days), :known] = grid
        return wide

    def place(day: int, column: int) -> str:
        return prices.place(day, column) if column < known else more_ids[column - known]

    volume = None if prices.volume is None else copied(prices.volume)
    return Prices(days, (*prices.ids, *more_ids), copied(prices.close), volume, place)
