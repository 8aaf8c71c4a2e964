"""The days that a rule such as `2 days before 3rd Friday of March` names."""

from collections.abc import Mapping

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.schedule import Anchor, Dates, DayRule, Every, NthOfMonth, Offset, Timing
from interpreter.arrays import Ints
from interpreter.calendars.calendar import Calendar
from interpreter.days import NEVER, add_months, first_days, months_of, to_day


def anchor_of(timing: Timing) -> str | None:
    """`rebalance` or `selection`, if the days are counted from one of those."""
    rule = timing.rule
    while isinstance(rule, Offset):
        rule = rule.base
    return rule.to if isinstance(rule, Anchor) and rule.to != "start" else None


def days_named(timing: Timing, calendar: Calendar, anchors: Mapping[str, Ints]) -> Ints:
    """One day for each day of the anchor, or else all in the horizon. One beyond it is ±NEVER."""
    days = _days(timing.rule, calendar, anchors)
    forward, back = step(calendar.days, days - 1, 1), step(calendar.days, days + 1, -1)
    if timing.roll == "forward within month":
        return np.where(months_of(forward) == months_of(days), forward, back)
    return back if timing.roll == "back" else forward


def step(counted: Ints, days: Ints, count: int) -> Ints:
    """The `count`th of the counted days after each day, or before it if negative."""
    if count == 0:
        return days
    places = (
        counted.searchsorted(days, "right") + count - 1 if count > 0 else counted.searchsorted(days) + count
    )
    padded = np.concatenate([[-NEVER], counted, [NEVER]])
    found = padded[np.clip(places + 1, 0, len(padded) - 1)]
    return np.where(np.abs(days) > NEVER // 2, np.sign(days) * NEVER, found)


def _days(rule: DayRule, calendar: Calendar, anchors: Mapping[str, Ints]) -> Ints:
    match rule:
        case Anchor():
            return anchors[rule.to]
        case Dates():
            return np.array([to_day(day) for day in rule.dates], np.int64)
        case Every():
            return calendar.days_of(rule.counted)
        case NthOfMonth():
            return _nth_of_month(rule, calendar)
        case Offset():
            base = _days(rule.base, calendar, anchors)
            if isinstance(rule.counted, str):
                return base + 7 * rule.count if rule.counted == "weeks" else add_months(base, rule.count)
            return step(calendar.days_of(rule.counted), base, rule.count)


def _nth_of_month(rule: NthOfMonth, calendar: Calendar) -> Ints:
    """A month that has no such day, such as a fifth Friday, is passed over."""
    years = np.array(calendar.horizon.years) - 1970
    months = (12 * years[:, None] + np.array(sorted(rule.months)) - 1).ravel().astype("datetime64[M]")
    counted = calendar.days_of(rule.counted)
    edge = first_days(months) - 1 if rule.n > 0 else first_days(months + 1)
    days = step(counted, edge, rule.n)
    days = days[months_of(days) == months]
    if not len(days):
        raise fault("no month has the day that this rule names", "count fewer days into the month", rule.span)
    return np.asarray(days)
