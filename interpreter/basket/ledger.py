"""The record of one variant's basket: what it held on each day, and every change made to it."""

from bisect import bisect_right

import numpy as np
from attrs import define, frozen

from dsl.source import Span
from interpreter.arrays import NOTHING, Floats, Ints
from interpreter.basket.marks import Marks, Overrides
from interpreter.data.model import Decision
from interpreter.market.events import Event


@frozen(eq=False)
class Holding:
    days: Ints  # the closes at which the basket stood so
    columns: Ints
    shares: Floats
    divisor: float  # 1 under the shares formula
    overrides: Overrides


@define(eq=False)
class Entry:
    """An event, a decision or a rebalance, applied or passed over. Figures are as before rounding."""

    day: int
    moment: str  # open, close or after close
    column: int | None
    what: str
    outcome: str
    shares_before: float
    shares_after: float
    divisor_before: float
    divisor_after: float
    rule: Span | None
    source: Event | Decision | None


class Ledger:
    def __init__(self, marks: Marks) -> None:
        self.marks = marks
        self.holdings: list[Holding] = []
        self.after_close: dict[int, Holding] = {}  # on the days on which the basket then changed
        self.rebalance_days: list[int] = []  # each step of a phased one
        self.entries: list[Entry] = []
        self.fees: dict[int, float] = {}  # in points, by the day at whose close they were charged
        self._first_days: list[int] = []

    def record(self, holding: Holding) -> None:
        self.holdings.append(holding)
        self._first_days.append(int(holding.days[0]))

    def holding(self, day: int, after_close: bool = False) -> tuple[Holding, int] | None:
        """The basket on a day, and the latest day with a level by then. None before it is first bought."""
        place = bisect_right(self._first_days, day) - 1
        if place < 0:
            return None
        holding = self.holdings[place]
        closed = int(holding.days[holding.days.searchsorted(day, "right") - 1])
        if after_close or closed < day:
            return self.after_close.get(closed, holding), closed
        return holding, closed

    def valued(self, holding: Holding, day: int) -> tuple[Floats, Floats]:
        """Its prices and rates."""
        prices, rates = self.marks.at(np.array([day]), holding.columns, holding.overrides)
        return prices[0], np.ones(len(holding.columns)) if rates is None else rates[0]

    def weights(self, day: int, after_close: bool = False) -> tuple[Ints, Floats]:
        found = self.holding(day, after_close)
        # The start day's basket is bought at its close, so nothing is held before that.
        if found is None or (day == self._first_days[0] and not after_close):
            return NOTHING, np.empty(0)
        holding, closed = found
        prices, rates = self.valued(holding, closed)
        values = holding.shares * prices * rates
        return holding.columns, values / values.sum()
