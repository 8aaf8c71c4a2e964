"""What a run has done so far, for the rules that look back on the index itself."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from interpreter.arrays import NOTHING, Floats, Ints
from interpreter.calendars.calendar import Calendar
from interpreter.calendars.day_rules import step
from interpreter.calendars.schedule import Review


@frozen(eq=False)
class Chosen:
    day: int
    members: Ints
    ranking: Ints  # the last ordering, before anything was cut from it


@frozen(eq=False)
class Weighed:
    day: int
    members: Ints
    weights: Floats


class Past:
    def __init__(self, calendar: Calendar, rebalance_days: list[int]) -> None:
        self.rebalance_days = rebalance_days
        self.reviews_on: dict[int, Review] = {}  # by their selection and weighing days
        self.selections: list[Chosen] = []
        self.weighings: list[Weighed] = []
        # The first variant's components and weights at a day's close.
        self.weights_on: Callable[[int], tuple[Ints, Floats]] = lambda day: (NOTHING, np.empty(0))
        self._level_days = calendar.days

    def skip(self, day: int) -> None:
        """The day has no level."""
        self._level_days = self._level_days[self._level_days != day]

    def level_days_before(self, days: Ints) -> Ints:
        return step(self._level_days, days, -1)

    def selection_before(self, day: int) -> Chosen | None:
        return next((chosen for chosen in reversed(self.selections) if chosen.day < day), None)

    def weighing_before(self, day: int) -> Weighed | None:
        return next((weighed for weighed in reversed(self.weighings) if weighed.day < day), None)
