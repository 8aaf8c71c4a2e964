"""Written values: numbers, percents, money, dates and durations."""

from datetime import date
from decimal import Decimal
from typing import get_args

from dsl import limits
from dsl.currencies import CURRENCIES
from dsl.diagnostics import closest, fault
from dsl.plan.expressions import Constant, Duration, Type, Unit
from dsl.source import Span
from dsl.syntax.tree import Phrase
from dsl.wording import POWERS_OF_TEN

_POWERS = POWERS_OF_TEN | {"%": -2, "bp": -4}
_UNITS: dict[str, Unit] = {unit.removesuffix("s"): unit for unit in get_args(Unit)}
_IN_A_YEAR = {"years": 1, "months": 12, "weeks": 52, "calendar days": 365, "days": 365}
_CURRENCY_NAMES = {"EURO": "EUR", "RMB": "CNY", "YEN": "JPY", "DOLLAR": "USD", "US": "USD", "NIS": "ILS"}


def literal(phrase: Phrase) -> Constant:
    span = phrase.span
    if phrase.kind == "text":
        return Constant(Type("text"), phrase.text, span=span)
    if phrase.kind == "date":
        return Constant(Type("date"), _date(phrase), span=span)
    amount = _scaled(phrase)
    if phrase.kind == "money":
        return Constant(Type("money", currency=currency_code(phrase.parts[0])), amount, span=span)
    is_percent = phrase.words in (["%"], ["bp"])
    return Constant(Type("percent" if is_percent else "number"), amount, span=span)


def places_written(phrase: Phrase) -> int:
    """The decimals of an amount's value: 3 for `4.5%`, and -5 for `2.5 million`."""
    decimals = (phrase.parts or [phrase])[-1].text.partition(".")[2]
    return len(decimals) - sum(_POWERS[word] for word in phrase.words)


def _scaled(phrase: Phrase) -> Decimal:
    digits = (phrase.parts or [phrase])[-1].text.replace("_", "")
    if len(digits) > limits.DIGITS:
        raise fault(f"this number has more than {limits.DIGITS} digits", "shorten it", phrase.span)
    power = sum(_POWERS[word] for word in phrase.words)
    return Decimal(f"{Decimal(digits).scaleb(power):f}")  # 1000000, never 1E+6


def _date(phrase: Phrase) -> date:
    try:
        day = date.fromisoformat(phrase.text)
    except ValueError:
        raise fault(f"there is no day {phrase.text}", "write a date as year-month-day", phrase.span) from None
    if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        remedy = f"write a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}"
        raise fault(f"the year {day.year} is out of range", remedy, phrase.span)
    return day


def currency_code(word: Phrase) -> str:
    return known_currency(word.text, word.span)


def known_currency(code: str, span: Span) -> str:
    if code in CURRENCIES:
        return code
    upper = code.upper()
    same_letters = (known for known in ("USD", "EUR", "GBP", "JPY", "CHF") if sorted(known) == sorted(upper))
    match = _CURRENCY_NAMES.get(upper) or (upper if upper in CURRENCIES else next(same_letters, None))
    match = match or closest(code, CURRENCIES)
    remedy = f"did you mean `{match}`?" if match else "write its three-letter code, such as `USD` or `EUR`"
    raise fault(f"there is no currency `{code}`", remedy, span)


def duration(count: int, words: list[str], span: Span) -> Duration:
    unit = _UNITS[" ".join(words).removesuffix("s")]
    if count > limits.YEARS * _IN_A_YEAR.get(unit, limits.COUNT):
        raise fault(f"this is longer than {limits.YEARS} years", "shorten it", span)
    return Duration(count, unit)
