"""Calendars, holidays and the rules that pick days."""

from datetime import date
from typing import Literal, cast

from dsl import limits
from dsl.checker import expressions
from dsl.checker.report import each
from dsl.checker.scope import Scope
from dsl.diagnostics import IdxError, did_you_mean, fault
from dsl.exchanges import EXCHANGES, NICKNAMES
from dsl.plan.declarations import IndexInput, SeriesInput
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
from dsl.source import Span
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import MONTHS

_LEAP_YEAR = 2000
_SAY_WHICH_DAY = "write it like `every Friday`, `3rd Friday of June` or `last day of every quarter`"


def check_calendar(scope: Scope, statement: Statement) -> Calendar:
    phrase, span = statement.parts[0], statement.span
    if sessions := phrase.find("sessions"):
        return _sessions(scope, sessions, span)
    if phrase.parts:
        return DaysWith(each(lambda word: _dated_input(scope, word), phrase.parts), span=span)
    return Weekdays(span=span) if phrase.words == ["weekdays"] else CalendarDays(span=span)


def _dated_input(scope: Scope, word: Phrase) -> str:
    if not isinstance(scope.declared(scope.lookup(word)), SeriesInput | IndexInput):
        raise fault(f"`{word.text}` has no days of its own", "name a `series` or `index` input", word.span)
    return word.text


def _sessions(scope: Scope, phrase: Phrase, span: Span) -> Sessions:
    if {"and", "or"} <= set(phrase.words):
        raise fault("exchanges are joined by `and` or by `or`, not by both", "choose one", phrase.span)
    codes = each(lambda word: _exchange(scope, word), phrase.parts)
    return Sessions(tuple(dict.fromkeys(codes)), "or" not in phrase.words, "full" in phrase.words, span=span)


def _exchange(scope: Scope, word: Phrase) -> str:
    code = word.text
    if code in EXCHANGES or scope.draft.get("schedule", "holidays", "closed", code):
        return code
    if scope.report.may_hide(code):
        raise IdxError
    guess = did_you_mean(NICKNAMES.get(code.upper(), code), EXCHANGES)
    remedy = guess or f"write a code such as `XNYS`, or give its holidays with `{code} closed on …`"
    raise fault(f"there is no calendar for an exchange `{code}`", remedy, word.span)


def check_holidays(scope: Scope, statement: Statement) -> Holidays:
    exchange = statement.head.find("name")
    days = each(lambda phrase: _holiday(scope, phrase), statement.head.every("holiday"))
    code = _exchange(scope, exchange) if exchange else None
    return Holidays(code, statement.words[0] == "open", days, span=statement.span)


def _holiday(scope: Scope, phrase: Phrase) -> date | YearlyDay | EasterDay:
    first, name = phrase.parts[0], " ".join(part.text for part in phrase.parts)
    if first.kind == "number":
        month, day = (
            _month(phrase.parts[1]),
            expressions.whole_number(scope, first, "a day of the month", 1, 31),
        )
        try:
            date(_LEAP_YEAR, month, day)
        except ValueError:
            raise fault(f"there is no {name}", "write a day that the month has", phrase.span) from None
        return YearlyDay(month, day)
    if name in EASTER_DAYS:
        return EasterDay(EASTER_DAYS[name])
    if first.kind == "date" or scope.knows(name):
        return expressions.day(scope, first, "a holiday")
    if scope.report.may_hide(name):
        raise IdxError
    remedy = did_you_mean(name, EASTER_DAYS) or "write it like `25 December`, `Good Friday` or `2012-10-29`"
    raise fault(f"there is no holiday called `{name}`", remedy, phrase.span)


def check_timing(scope: Scope, statement: Statement) -> Timing:
    roll = statement.head.find("roll")
    how = cast(
        Literal["forward", "back", "forward within month"], " ".join(roll.words[1:]) if roll else "forward"
    )
    return Timing(_rule(scope, statement.parts[0]), how, span=statement.span)


def _rule(scope: Scope, phrase: Phrase) -> DayRule:
    span = phrase.span
    match phrase.kind:
        case "anchor":
            return Anchor(cast(Literal["rebalance", "selection", "start"], phrase.words[0]), span=span)
        case "dates":
            return Dates(tuple(sorted(set(each(lambda part: _date(scope, part), phrase.parts)))), span=span)
        case "every":
            return Every(_kind_of_day(scope, phrase.parts[0]), span=span)
        case "nth_of_month":
            return _nth_of_month(scope, phrase)
    return _offset(scope, phrase)


def _date(scope: Scope, phrase: Phrase) -> date:
    word = phrase.text
    if phrase.kind == "date" or word == "on" or scope.knows(word) or scope.report.may_hide(word):
        return expressions.day(scope, phrase, "a day of the schedule")
    guess = did_you_mean(word, ["start", "rebalance", "selection", *scope.draft.keys_after("name")])
    raise fault(f"`{word}` does not say which day", guess or _SAY_WHICH_DAY, phrase.span)


def _nth_of_month(scope: Scope, phrase: Phrase) -> NthOfMonth:
    nth, kind, named = phrase.parts
    counted = _kind_of_day(scope, kind)
    n = int(nth.parts[0].text[:-2][:9]) if nth.parts else 1
    most = {DayOfWeek: 5, Weekdays: 23}.get(type(counted), 31)
    if not 1 <= n <= most:
        raise fault(f"no month has a {nth.span.text} {kind.span.text}", f"count from 1 to {most}", nth.span)
    if named.parts:
        months = tuple(sorted(set(each(_month, named.parts))))
    else:
        months = tuple(range(1, 13)) if "month" in named.words else (3, 6, 9, 12)
    return NthOfMonth(-n if "last" in nth.words else n, counted, months, span=phrase.span)


def _offset(scope: Scope, phrase: Phrase) -> DayRule:
    *amount, kind, base = phrase.parts
    sign, word = -1 if phrase.words == ["before"] else 1, kind.find("name")
    counted: Counted | Literal["weeks", "months"]
    if word and not amount and scope.draft.get("name", word.text):
        length = expressions.duration(
            scope, word, "this distance", "days", "calendar days", "weeks", "months"
        )
        kinds: dict[str, Counted] = {
            "days": CalculationDays(span=kind.span),
            "calendar days": CalendarDays(span=kind.span),
        }
        count, counted = length.count, kinds.get(length.unit) or cast(Literal["weeks", "months"], length.unit)
    else:
        count = expressions.whole_number(scope, amount[0], "this distance", 0, limits.OFFSET) if amount else 1
        counted = _counted(scope, kind)
    rule = _rule(scope, base)
    return Offset(sign * count, counted, rule, span=phrase.span) if count else rule


def _counted(scope: Scope, phrase: Phrase) -> Counted | Literal["weeks", "months"]:
    span = phrase.span
    if sessions := phrase.find("sessions"):
        return _sessions(scope, sessions, span)
    if word := phrase.find("name"):
        return DayOfWeek(_weekday(word), span=span)
    kinds: dict[str, Counted | Literal["weeks", "months"]] = {
        "day": CalculationDays(span=span),
        "calendar": CalendarDays(span=span),
        "weekday": Weekdays(span=span),
        "week": "weeks",
        "month": "months",
    }
    return kinds[phrase.words[0].removesuffix("s")]


def _kind_of_day(scope: Scope, phrase: Phrase) -> Counted:
    if phrase.span.text.removesuffix("s") in ("week", "month", "quarter", "year", *MONTHS):
        raise fault(f"`{phrase.span.text}` does not say which day", _SAY_WHICH_DAY, phrase.span)
    return cast(Counted, _counted(scope, phrase))


def _weekday(word: Phrase) -> int:
    if (name := word.text.removesuffix("s")) in WEEKDAYS:
        return WEEKDAYS.index(name)
    remedy = _guess(word.text, (*WEEKDAYS, "day", "weekday", "week", "month"))
    remedy = remedy or "write `day`, `weekday`, `calendar day`, a day of the week or `XNYS session`"
    raise fault(f"`{word.text}` is not a kind of day", remedy, word.span)


def _month(word: Phrase) -> int:
    if word.text in MONTHS:
        return MONTHS.index(word.text) + 1
    raise fault(
        f"`{word.text}` is not a month", _guess(word.text, MONTHS) or "write its English name", word.span
    )


def _guess(word: str, known: tuple[str, ...]) -> str | None:
    shortened = (name for name in known if len(word) > 2 and name.lower().startswith(word.lower()))
    return did_you_mean(next(shortened, word), known)
