"""The scheduled reviews of an index: when each is selected, weighed, fixed and carried out."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve, field, frozen

from dsl.diagnostics import fault
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.schedule import Timing
from interpreter.arrays import Ints
from interpreter.calendars.calendar import Calendar, eras
from interpreter.calendars.day_rules import anchor_of, days_named, step
from interpreter.days import NEVER, iso, to_day


@frozen
class Review:
    rebalance: int  # as scheduled, before any waiting
    selection: int
    weighing: int
    fixing: int | None
    reweight_only: bool
    rules: Rules = field(eq=False, repr=False)

    def moved_to(self, day: int) -> "Review":
        """For want of a level. What was due on the rebalance day itself moves with it."""
        selection, weighing = (
            day if due == self.rebalance else due for due in (self.selection, self.weighing)
        )
        fixing = day if self.fixing == self.rebalance else self.fixing
        return evolve(self, rebalance=day, selection=selection, weighing=weighing, fixing=fixing)


class Schedule:
    def __init__(self, plan: Plan, calendar: Calendar) -> None:
        self._plan, self._calendar, self._start = plan, calendar, to_day(plan.index.start)
        by_day: dict[int, Review] = {}
        for rules, since, until in eras(plan):
            # A rebalance comes last, so that it outranks a reweighting on the same day.
            for reweight_only in (True, False):
                for timing in rules.schedule.reweights if reweight_only else rules.schedule.rebalances:
                    reviews = self._reviews(rules, timing, reweight_only)
                    by_day |= {
                        review.rebalance: review for review in reviews if since <= review.rebalance < until
                    }
        self.reviews = [by_day[day] for day in sorted(by_day)]
        selections = {review.selection for review in self.reviews if not review.reweight_only}
        self.selection_days: Ints = np.array(sorted(selections), np.int64)

    def between(self, first: int, last: int) -> list[Review]:
        reviews = [review for review in self.reviews if first <= review.rebalance <= last]
        for review in reviews:
            _check_order(review)
        return reviews

    def opening(self) -> Review:
        """The start day's review, on the latest selection and weighing days that it can know of."""
        start = self._start
        earlier = self.selection_days[self.selection_days <= start]
        selection = int(earlier[-1]) if len(earlier) else start
        weighing = max(
            (r.weighing for r in self.reviews if selection <= r.weighing <= start), default=selection
        )
        return Review(start, selection, weighing, None, False, self._plan.rules_on(self._plan.index.start))

    def _reviews(self, rules: Rules, timing: Timing, reweight_only: bool) -> Iterator[Review]:
        schedule = rules.schedule
        anchors = {"start": np.array([self._start])}
        if anchor_of(timing) == "selection" and schedule.selection:
            anchors["selection"] = days_named(schedule.selection, self._calendar, anchors)
        rebalances = anchors["rebalance"] = days_named(timing, self._calendar, anchors)
        if "selection" not in anchors:
            has_own = schedule.selection and (anchor_of(schedule.selection) or not reweight_only)
            anchors["selection"] = self._for_each(
                schedule.selection if has_own else None, anchors, rebalances
            )
        selections = anchors["selection"]
        weighings = self._for_each(schedule.weighing, anchors, selections)
        fixings = self._for_each(schedule.fixing, anchors, rebalances)
        days = np.stack([rebalances, selections, weighings, fixings], axis=1)
        for rebalance, selection, weighing, fixing in days[(np.abs(days) < NEVER).all(axis=1)].tolist():
            yield Review(
                rebalance, selection, weighing, fixing if schedule.fixing else None, reweight_only, rules
            )

    def _for_each(self, timing: Timing | None, anchors: dict[str, Ints], default: Ints) -> Ints:
        if timing is None:
            return default
        days, rebalances = days_named(timing, self._calendar, anchors), anchors["rebalance"]
        if anchor_of(timing):
            return days
        latest = step(np.unique(days), rebalances + 1, -1)
        unserved = rebalances[(latest == -NEVER) & (rebalances > self._start)]
        if len(unserved):
            raise fault(
                f"none of these days falls on or before the rebalance of {iso(unserved.min())}",
                "add an earlier day, or count it from the rebalance",
                timing.span,
            )
        return latest


def _check_order(review: Review) -> None:
    schedule = review.rules.schedule
    for what, day, timing in (
        ("selection", review.selection, schedule.selection),
        ("weighing", review.weighing, schedule.weighing),
        ("fixing", review.fixing, schedule.fixing),
    ):
        if timing and day is not None and day > review.rebalance:
            raise fault(
                f"the {what} day {iso(day)} falls after its rebalance on {iso(review.rebalance)}",
                "move it to the rebalance day or earlier",
                timing.span,
            )
