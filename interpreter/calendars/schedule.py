"""The scheduled reviews of an index: when each is selected, weighed, fixed and carried out."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve, field, frozen

from dsl.diagnostics import fault
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.schedule import Timing, Trigger
from interpreter.arrays import Ints
from interpreter.calendars.calendar import Calendar, eras
from interpreter.calendars.day_rules import anchor_of, days_named, step
from interpreter.days import NEVER, iso, to_date, to_day


@frozen
class Review:
    rebalance: int  # as scheduled, before any waiting
    selection: int
    weighing: int
    fixing: int | None
    reweight_only: bool
    rules: Rules = field(eq=False, repr=False)
    is_triggered: bool = False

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
            era = range(since, until)
            rebalances = [
                one for timing in rules.schedule.rebalances for one in self._rebalances(rules, timing, era)
            ]
            reweights = [
                one
                for timing in rules.schedule.reweights
                for one in self._reweights(rules, timing, era, rebalances)
            ]
            # A rebalance comes last, so that it outranks a reweighting on the same day.
            by_day |= {one.rebalance: one for one in (*reweights, *rebalances) if one.rebalance in era}
        self.reviews = [by_day[day] for day in sorted(by_day)]
        selections = {review.selection for review in self.reviews if not review.reweight_only}
        self.rebalance_days: Ints = np.array(sorted(by_day), np.int64)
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

    def set_off(self, trigger: Trigger, day: int) -> Review:
        """By a condition that holds on the day. Weighing and fixing days of their own count from then on."""
        due = self._calendar.after(day, trigger.delay) if trigger.delay else day
        rules = self._plan.rules_on(to_date(due))
        anchors = {
            "start": np.array([self._start]),
            "selection": np.array([day]),
            "rebalance": np.array([due]),
        }

        def day_of(timing: Timing | None) -> int | None:
            if timing is None or due == NEVER:
                return None
            found = int(self._for_each(timing, anchors)[0])
            return found if found >= (-NEVER + 1 if anchor_of(timing) else day) else None

        weighing, fixing = day_of(rules.schedule.weighing), day_of(rules.schedule.fixing)
        weighing = day if weighing is None else weighing
        review = Review(due, day, weighing, fixing, trigger.reweight_only, rules, is_triggered=True)
        _check_order(review)
        return review

    def _rebalances(self, rules: Rules, timing: Timing, era: range) -> Iterator[Review]:
        selection, anchors = rules.schedule.selection, {"start": np.array([self._start])}
        if selection and anchor_of(timing) == "selection":
            anchors["selection"] = days_named(selection, self._calendar, anchors)
        days = anchors["rebalance"] = days_named(timing, self._calendar, anchors)
        if "selection" not in anchors:
            anchors["selection"] = self._for_each(selection, anchors) if selection else days
        return self._reviews(rules, anchors, era, reweight_only=False)

    def _reweights(
        self, rules: Rules, timing: Timing, era: range, rebalances: list[Review]
    ) -> Iterator[Review]:
        counted_from = {
            "start": np.array([self._start]),
            "rebalance": np.array([one.rebalance for one in rebalances], np.int64),
            "selection": np.array([one.selection for one in rebalances], np.int64),
        }
        selection, days = rules.schedule.selection, days_named(timing, self._calendar, counted_from)
        anchors = counted_from | {"rebalance": days, "selection": days}
        if selection and anchor_of(selection):
            anchors["selection"] = self._for_each(selection, anchors)
        return self._reviews(rules, anchors, era, reweight_only=True)

    def _reviews(
        self, rules: Rules, anchors: dict[str, Ints], era: range, reweight_only: bool
    ) -> Iterator[Review]:
        schedule, rebalances, selections = rules.schedule, anchors["rebalance"], anchors["selection"]
        weighings = self._for_each(schedule.weighing, anchors) if schedule.weighing else selections
        fixings = self._for_each(schedule.fixing, anchors) if schedule.fixing else rebalances
        needed = (rebalances >= max(era.start, self._start + 1)) & (rebalances < era.stop)
        for timing, days in (
            (schedule.selection, selections),
            (schedule.weighing, weighings),
            (schedule.fixing, fixings),
        ):
            if timing and len(unserved := rebalances[needed & (days == -NEVER)]):
                raise fault(
                    f"none of these days falls on or before the rebalance of {iso(unserved.min())}",
                    "supply earlier data"
                    if anchor_of(timing)
                    else "add an earlier day, or count it from the rebalance",
                    timing.span,
                )
        rows = np.stack([rebalances, selections, weighings, fixings], axis=1)
        for rebalance, selection, weighing, fixing in rows[(np.abs(rows) < NEVER).all(axis=1)].tolist():
            yield Review(
                rebalance, selection, weighing, fixing if schedule.fixing else None, reweight_only, rules
            )

    def _for_each(self, timing: Timing, anchors: dict[str, Ints]) -> Ints:
        """Each rebalance's own day, or else the latest on or before it."""
        days = days_named(timing, self._calendar, anchors)
        return days if anchor_of(timing) else step(np.unique(days), anchors["rebalance"] + 1, -1)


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
