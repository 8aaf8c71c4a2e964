"""The days and securities that an expression is evaluated for."""

from collections.abc import Callable
from datetime import date

import numpy as np
from attrs import define, evolve

from dsl.plan.expressions import Value
from interpreter.arrays import NOTHING, Floats, Ints, Mask, Values
from interpreter.days import to_day

EVERYWHERE: Mask = np.ones((1, 1), bool)


@define(eq=False)
class Frame:
    """A result is a 2-D array that broadcasts to days × columns; an index-wide one has a single column."""

    days: Ints
    anchors: Ints  # for each day, the day on which the rule is applied, whose share terms prices are put in
    columns: Ints = NOTHING  # ascending
    pool: Ints | None = None  # what functions across securities range over; None for the day's candidates
    order: Ints | None = None  # the pool, in the ordering in force
    weights: Floats | None = None  # of the pool
    needed: Mask = EVERYWHERE  # a fault in any other cell is no fault
    reports: Ints | None = None  # inside a function over reports: the report that each cell reads

    @classmethod
    def on(
        cls, day: int, pool: Ints | None = None, order: Ints | None = None, weights: Floats | None = None
    ) -> "Frame":
        days = np.array([day])
        return cls(days, days, NOTHING if pool is None else pool, pool, order, weights)

    def full(self, values: Values, per_security: bool = True) -> Values:
        shape = (len(self.days), len(self.columns) if per_security else 1)
        return values if values.shape == shape else np.broadcast_to(values, shape)

    def only(self, cells: Mask) -> "Frame":
        return evolve(self, needed=self.needed & cells)

    def lenient(self) -> "Frame":
        """No cell is needed, so a value that cannot be worked out is missing and stops nothing."""
        return self.only(~EVERYWHERE)

    def of(self, columns: Ints) -> "Frame":
        """Other securities, which matter on each day on which any of these does."""
        return evolve(self, columns=columns, needed=np.asarray(self.needed.any(axis=1))[:, None])

    def part(self, places: Ints) -> "Frame":
        needed = self.needed if self.needed.shape[1] == 1 else self.needed[:, places]
        reports = None if self.reports is None else self.reports[:, places]
        return evolve(self, columns=self.columns[places], needed=needed, reports=reports)

    def looking_at(self, days: Ints) -> "Frame":
        """Other days, as seen from the last of these."""
        anchors = np.full(len(days), self.anchors[-1])
        return evolve(self, days=days, anchors=anchors, needed=np.asarray(self.needed.any(axis=0))[None, :])

    def row(self, number: int) -> "Frame":
        one = slice(number, number + 1)
        needed = self.needed if len(self.needed) == 1 else self.needed[one]
        reports = None if self.reports is None else self.reports[one]
        return evolve(self, days=self.days[one], anchors=self.anchors[one], needed=needed, reports=reports)

    def day_by_day(self, evaluate: Callable[["Frame"], Values]) -> Values:
        if len(self.days) == 1:
            return evaluate(self)
        return np.concatenate([evaluate(self.row(number)) for number in range(len(self.days))])


def spread(values: Floats, of: Ints, onto: Ints, default: float) -> Floats:
    """Values that belong to the securities `of`, in any order, as a row for the securities `onto`."""
    dense = np.full(max(of.max(initial=0), onto.max(initial=0)) + 1, default)
    dense[of] = values
    return dense[onto][None, :]


def as_cell(value: Value) -> Values:
    if isinstance(value, str):
        return np.array([[value]], object)
    return np.array([[to_day(value) if isinstance(value, date) else value]], float)
