"""An index's calculation days, and the other kinds of day that its schedule counts."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce

import numpy as np

from dsl.diagnostics import fault
from dsl.plan import schedule as nodes
from dsl.plan.expressions import Call
from dsl.plan.node import walk
from dsl.plan.rulebook import Plan, Rules
from interpreter.arrays import Ints
from interpreter.calendars.exchanges import Exchanges, Horizon, with_holidays
from interpreter.days import NEVER, to_date, to_day, weekday

_LONGEST_UNIT = {"days": 2, "calendar days": 1, "weeks": 7, "months": 31, "reports": 0}
# Schedules reach this far either way: a yearly selection, and an offset from it.
_MARGIN_YEARS = 2
_MOST_YEARS = 30


class Calendar:
    def __init__(
        self,
        plan: Plan,
        first: int,
        last: int,
        holidays: Mapping[str, Ints],
        days_with: Callable[[Rules, str], Ints],
    ) -> None:
        """Covers `first` to `last`, and as far beyond as schedules and windows can reach."""
        self._days_with = days_with
        self._sessions = [
            (node, since, until)
            for rules, since, until in eras(plan)
            for node in walk(rules.schedule)
            if isinstance(node, nodes.Sessions)
        ]
        margin = _MARGIN_YEARS + _years_of_offsets(plan)
        first_year = to_date(first).year - margin - _years_of_history(plan)
        self.horizon = Horizon(max(first_year, 1800), to_date(last).year + margin)
        self.last_known_day = NEVER  # where the days depend on data, those after this are a guess
        # An exchange's holidays are facts, so those of every amendment hold throughout.
        rules_on_holidays = [rule for rules in plan.all_rules for rule in rules.schedule.holidays]
        self.exchanges = Exchanges(self.horizon, rules_on_holidays, holidays)
        parts = []
        for rules, since, until in eras(plan):
            own = [rule for rule in rules.schedule.holidays if rule.exchange is None]
            kind = rules.schedule.calendar
            days = self._with_values(kind, rules) if isinstance(kind, nodes.DaysWith) else self.days_of(kind)
            if isinstance(kind, nodes.DaysWith) and last < until:
                # Days to come have no values yet; without a guess, any last value would end its month.
                self.last_known_day = min(self.last_known_day, max(int(days[-1]), since - 1))
                weekdays = self.horizon.weekdays()
                days = np.concatenate([days, weekdays[weekdays > days[-1]]])
            days = with_holidays(days, own, self.horizon)
            parts.append(days[(days >= since) & (days < until)])
        self.days: Ints = np.concatenate(parts)

    def days_of(self, kind: nodes.Counted) -> Ints:
        match kind:
            case nodes.CalculationDays():
                return self.days
            case nodes.Weekdays():
                return self.horizon.weekdays()
            case nodes.CalendarDays():
                return self.horizon.days()
            case nodes.DayOfWeek():
                days = self.horizon.days()
                return np.asarray(days[weekday(days) == kind.weekday])
            case nodes.Sessions():
                exchanges = [self.exchanges[code] for code in kind.exchanges]
                sessions = [
                    exchange.full_sessions if kind.full else exchange.sessions for exchange in exchanges
                ]
                return reduce(np.intersect1d if kind.all_open else np.union1d, sessions)

    def _with_values(self, kind: nodes.DaysWith, rules: Rules) -> Ints:
        days = reduce(np.intersect1d, [self._days_with(rules, name) for name in kind.inputs])
        if not len(days):
            raise fault("there is no day on which all of these have a value", "check their dates", kind.span)
        return days

    def between(self, first: int, last: int) -> Ints:
        return self.days[self.days.searchsorted(first) : self.days.searchsorted(last, "right")]

    def before(self, day: int) -> int:
        place = self.days.searchsorted(day)
        return int(self.days[place - 1]) if place else day - 1

    def after(self, day: int, count: int = 1) -> int:
        place = self.days.searchsorted(day, "right") + count - 1
        return int(self.days[place]) if place < len(self.days) else NEVER

    def require(self, first: int, last: int) -> None:
        """Stops if an exchange that the schedule names has unknown holidays in these days."""
        for node, since, until in self._sessions:
            for code in node.exchanges if max(first, since) <= min(last, until - 1) else ():
                self.exchanges[code].require(max(first, since), min(last, until - 1), node.span)


def eras(plan: Plan) -> Iterator[tuple[Rules, int, int]]:
    """Each set of rules, its first day, and the day on which the next takes over."""
    changes = [to_day(amendment.effective) for amendment in plan.amendments]
    return zip(plan.all_rules, [-NEVER, *changes], [*changes, NEVER], strict=True)


def _years_of_offsets(plan: Plan) -> int:
    days = 0
    for node in walk(tuple(rules.schedule for rules in plan.all_rules)):
        if isinstance(node, nodes.Offset):
            unit = "weeks" if isinstance(node.counted, nodes.DayOfWeek) else node.counted
            days += abs(node.count) * _LONGEST_UNIT[unit if isinstance(unit, str) else "days"]
    return min(days // 365, _MOST_YEARS)


def _years_of_history(plan: Plan) -> int:
    windows = [node.window for node in walk(plan.all_rules) if isinstance(node, Call) and node.window]
    return min(
        sum(window.count * _LONGEST_UNIT.get(window.unit, 366) for window in windows) // 365, _MOST_YEARS
    )
