"""The sessions of exchanges, with the holidays that a rulebook or its data adds and removes."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from attrs import frozen

from dsl.diagnostics import fault
from dsl.exchanges import SAME_SESSIONS
from dsl.plan.schedule import EasterDay, Holidays, YearlyDay
from dsl.source import Span
from interpreter.arrays import Ints
from interpreter.days import to_date, to_day, weekday


@frozen(eq=False)
class Horizon:
    """The whole years that calendars are laid out for."""

    first_year: int
    last_year: int

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    def days(self) -> Ints:
        return np.arange(to_day(date(self.first_year, 1, 1)), to_day(date(self.last_year, 12, 31)) + 1)

    def weekdays(self) -> Ints:
        days = self.days()
        return days[weekday(days) < 5]


@frozen(eq=False)
class Exchange:
    """In a year that is not known, weekdays stand in so that a schedule can be laid out past it."""

    code: str
    sessions: Ints
    full_sessions: Ints
    known_years: frozenset[int]

    def lacking(self, first: int, last: int) -> int | None:
        years = range(to_date(first).year, to_date(last).year + 1)
        return next((year for year in years if year not in self.known_years), None)

    def require(self, first: int, last: int, span: Span | None) -> None:
        if (year := self.lacking(first, last)) is not None:
            raise fault(
                f"the holidays of the exchange `{self.code}` in {year} are not known",
                f"list them in the schedule (`{self.code} closed on {year}-01-01, …`), "
                "or in a `holidays` table with the columns `exchange, date`",
                span,
            )


class Exchanges:
    def __init__(self, horizon: Horizon, rules: Sequence[Holidays], supplied: Mapping[str, Ints]) -> None:
        self._horizon, self._rules, self._supplied = horizon, rules, supplied
        self._built: dict[str, Exchange] = {}

    def __getitem__(self, code: str) -> Exchange:
        if code not in self._built:
            self._built[code] = self._build(code)
        return self._built[code]

    def _build(self, code: str) -> Exchange:
        published = _published(code, self._horizon.first_year, self._horizon.last_year)
        closed = self._supplied.get(code, np.empty(0, np.int64))
        rules = [rule for rule in self._rules if rule.exchange == code]
        known = set(published.known_years) | {to_date(day).year for day in closed}
        for rule in rules:
            if not rule.is_open:
                known |= {day.year for day in rule.days if isinstance(day, date)}
                # Yearly holidays define a calendar of the writer's own; they do not complete a real one.
                if not published.known_years and not all(isinstance(day, date) for day in rule.days):
                    known |= set(self._horizon.years)
        sessions, full = (
            with_holidays(np.setdiff1d(days, closed), rules, self._horizon)
            for days in (published.sessions, published.full_sessions)
        )
        return Exchange(code, sessions, full, frozenset(known))


def with_holidays(days: Ints, rules: Sequence[Holidays], horizon: Horizon) -> Ints:
    for rule in sorted(rules, key=lambda rule: rule.is_open):
        listed = np.array([to_day(day) for entry in rule.days for day in _dates(entry, horizon)], np.int64)
        days = np.union1d(days, listed) if rule.is_open else np.setdiff1d(days, listed)
    return days


def _dates(entry: date | YearlyDay | EasterDay, horizon: Horizon) -> list[date]:
    if isinstance(entry, date):
        return [entry]
    if isinstance(entry, EasterDay):
        from dateutil.easter import easter

        return [to_date(to_day(easter(year)) + entry.offset) for year in horizon.years]
    from calendar import monthrange

    years = (year for year in horizon.years if entry.day <= monthrange(year, entry.month)[1])
    return [date(year, entry.month, entry.day) for year in years]


@lru_cache(maxsize=256)
def _published(code: str, first_year: int, last_year: int) -> Exchange:
    import exchange_calendars
    from exchange_calendars.calendar_utils import _default_calendar_factories as factories

    weekdays = Horizon(first_year, last_year).weekdays()
    name = SAME_SESSIONS.get(code, code)
    factory = factories.get(exchange_calendars.aliases_to_names().get(name, name))
    first, last = date(first_year, 1, 1), date(last_year, 12, 31)
    if factory and factory.bound_min() is not None:
        first = max(first, factory.bound_min().date())
    if factory and factory.bound_max() is not None:
        last = min(last, factory.bound_max().date())
    if not factory or first >= last:
        return Exchange(code, weekdays, weekdays, frozenset())
    calendar = factory(start=first.isoformat(), end=last.isoformat())
    sessions, early, late = (
        np.asarray(index.values).astype("datetime64[D]").astype(np.int64)
        for index in (calendar.sessions, calendar.early_closes, calendar.late_opens)
    )
    sessions = np.union1d(sessions, weekdays[(weekdays < to_day(first)) | (weekdays > to_day(last))])
    full = np.setdiff1d(sessions, np.union1d(early, late))
    return Exchange(code, sessions, full, frozenset(range(first.year, last.year + 1)))
