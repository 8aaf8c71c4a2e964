"""Calendars and the days of a schedule."""

from datetime import date

from docgen.marks import term
from docgen.wording import english
from docgen.wording.english import counted, ordinal, series
from docgen.wording.vocabulary import Vocabulary
from dsl.plan.node import walk
from dsl.plan.schedule import (
    EASTER_DAYS,
    WEEKDAYS,
    Anchor,
    CalculationDays,
    Calendar,
    CalendarDays,
    Counted,
    Dates,
    DayOfWeek,
    DayRule,
    DaysWith,
    EasterDay,
    Every,
    Holidays,
    NthOfMonth,
    Offset,
    Sessions,
    Timing,
    Weekdays,
    YearlyDay,
)
from dsl.wording import MONTHS

_ANCHORS = {
    "rebalance": "the scheduled Rebalance Day",
    "selection": "the Selection Day",
    "start": "the Start Date",
}
_EASTER = {offset: name for name, offset in EASTER_DAYS.items()}
_ROLLS = {
    "forward": "the next Calculation Day is taken",
    "back": "the preceding Calculation Day is taken",
    "forward within month": "the next Calculation Day is taken, or the preceding one if the next falls in "
    "another month",
}


def calendar(vocabulary: Vocabulary, days: Calendar) -> str:
    """What follows "every"."""
    match days:
        case Weekdays():
            return "weekday from Monday to Friday"
        case CalendarDays():
            return "calendar day"
        case Sessions():
            return f"day on which {_open(days)}"
        case DaysWith(inputs):
            names = series(f"the {term(vocabulary.titles[name])}" for name in inputs)
            return f"day for which {names} {'each have' if len(inputs) > 1 else 'has'} a value"


def holidays(rule: Holidays) -> str:
    days = series(map(_holiday, rule.days))
    if rule.exchange:
        state = "open" if rule.is_open else "closed"
        return (
            f"For all purposes of this Guideline, {english.exchange(rule.exchange)} counts as {state} on "
            f"{days}."
        )
    verb, noun = ("is", "a Calculation Day") if len(rule.days) == 1 else ("are", "Calculation Days")
    return f"In addition, {days} {verb} {noun}." if rule.is_open else f"However, {days} {verb} not {noun}."


def timing(when: Timing) -> str:
    """The days, and then what happens to one that is no Calculation Day. It ends with a full stop."""
    named = day_rule(when.rule).removeprefix("the day ")
    may_lack = any(
        isinstance(rule, NthOfMonth) and abs(rule.n) > (4 if isinstance(rule.counted, DayOfWeek) else 10)
        for rule in walk(when)
    )
    rolls = not _always_calculated(when.rule) or when.roll != "forward"
    return english.sentences(
        f"{named}.",
        f"If that is not a Calculation Day, {_ROLLS[when.roll]}." * rolls,
        "A month that has no such day is passed over." * may_lack,
    )


def day_rule(rule: DayRule) -> str:
    match rule:
        case NthOfMonth(n, kind, months):
            place = ordinal(n) if n > 0 else "last" if n == -1 else f"{ordinal(-n)} last"
            named = "each month" if len(set(months)) == len(MONTHS) else series(MONTHS[m - 1] for m in months)
            return f"the {place} {_kind(kind)} {'in' if isinstance(kind, Sessions) else 'of'} {named}"
        case Every(kind):
            return f"every {_kind(kind)}"
        case Dates(dates):
            return series(map(english.day, dates))
        case Anchor(to):
            return _ANCHORS[to]
        case Offset(count, kind, base):
            direction = f"{'before' if count < 0 else 'after'} {day_rule(base)}"
            if isinstance(kind, str):
                return f"the day {counted(abs(count), kind.removesuffix('s'))} {direction}"
            if isinstance(kind, DayOfWeek | Sessions) and count:
                return f"the {ordinal(abs(count)) + ' ' if abs(count) > 1 else ''}{_kind(kind)} {direction}"
            return f"the day {counted(abs(count), _kind(kind))} {direction}"


def _kind(kind: Counted) -> str:
    match kind:
        case CalculationDays():
            return "Calculation Day"
        case CalendarDays():
            return "calendar day"
        case Weekdays():
            return "weekday"
        case DayOfWeek(weekday):
            return WEEKDAYS[weekday]
        case Sessions(exchanges, all_open, full):
            named = series(map(english.exchange, exchanges), "and" if all_open else "or")
            return f"{'full ' * full}{'joint ' * (all_open and len(exchanges) > 1)}session of {named}"


def _open(days: Sessions) -> str:
    named = series(map(english.exchange, days.exchanges), "and" if days.all_open else "or")
    verb = (
        "is"
        if len(days.exchanges) == 1 or not days.all_open
        else "are both"
        if len(days.exchanges) == 2
        else "are all"
    )
    return f"{named} {verb} open for {'a full session, not a shortened one' if days.full else 'trading'}"


def _always_calculated(rule: DayRule) -> bool:
    return isinstance(rule, Anchor) or (
        not isinstance(rule, Dates) and isinstance(rule.counted, CalculationDays)
    )


def _holiday(day: date | YearlyDay | EasterDay) -> str:
    match day:
        case YearlyDay(month, number):
            return f"{number}{english.NBSP}{MONTHS[month - 1]}"
        case EasterDay(offset):
            return _EASTER[offset]
    return english.day(day)
