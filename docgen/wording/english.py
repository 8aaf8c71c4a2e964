"""Lists, articles, numbers and dates, as a guideline writes them."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from docgen.marks import OPEN, plain, verbatim
from dsl.exchanges import EXCHANGES
from dsl.plan.expressions import LISTING, Duration, Type, Value
from dsl.wording import MONTHS

_SMALL = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_UNITS = {
    "days": "Calculation Day",
    "selection days": "Selection Day",
    "rebalance days": "Rebalance Day",
    "reports": "Report",
}
_UNCOUNTED = frozenset((
    "amortisation", "amortization", "capital", "cash", "debt", "depreciation", "equity", "growth", "income",
    "investment", "leverage", "liquidity", "momentum", "profitability", "revenue", "spending", "turnover",
))  # fmt: skip
_FORMULA = f"value {OPEN}symbol:"
_VOWEL_SOUND = re.compile(r"(?i:[aio]|e(?!u)|u(?!ni|s[aeu]|ti)|hour)(?![A-Z])|[AEFHILMNORSX][A-Z]|8|1[18]\b")
NBSP = "\u00a0"


def series(items: Iterable[str], conjunction: str = "and") -> str:
    *others, last = items
    if not others:
        return last
    comma = "," if any(re.search(r", | and | or ", plain(item)) for item in others) else ""
    return f"{', '.join(others)}{comma} {conjunction} {last}"


def sentences(*parts: str | None) -> str:
    return " ".join(filter(None, parts))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def lower(text: str) -> str:
    return text[:1].lower() + text[1:]


def is_plural(noun: str) -> bool:
    """A word of three letters, such as "Eps", is more likely an abbreviation."""
    return re.search(r"^Shares |\w{3}(?<![sui])s$", _head(noun)) is not None


def some(noun: str) -> str:
    """ "a Volume", but "Liquidity" and "Sales"."""
    return noun if is_plural(noun) or _head(noun).rpartition(" ")[2].lower() in _UNCOUNTED else a(noun)


def _head(noun: str) -> str:
    return re.split(" (?:of|in|on|over|per|to) ", plain(noun))[0]


def a(noun: str) -> str:
    return f"an {noun}" if _VOWEL_SOUND.match(plain(noun)) else f"a {noun}"


def bare(noun: str) -> str:
    return re.sub(f"^{_FORMULA}", _FORMULA.replace(" ", " of "), re.sub(r"^(the|its) ", "", noun))


def criterion(noun: str) -> str:
    """What follows "by": "Volume", but "the sum of …"."""
    return noun if re.match(f"the (([a-z-]+,? )+of |{_FORMULA})", noun) else bare(noun)


def in_words(count: int) -> str:
    return _SMALL[count] if 0 <= count < len(_SMALL) else figure(Decimal(count))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{in_words(count)} {noun if count == 1 else plural or noun + 's'}"


def ordinal(count: int) -> str:
    if count <= len(_ORDINALS):
        return _ORDINALS[count - 1]
    suffix = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
    return f"{count}{suffix}"


def figure(number: Decimal, grouped: bool = False) -> str:
    """Four digits stand ungrouped, since they may be a year."""
    text = format(number, ",f" if grouped or abs(number) >= 10_000 else "f")
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(fraction: Decimal) -> str:
    return f"{figure(fraction.scaleb(2))}%"


def day(value: date) -> str:
    return f"{value.day}{NBSP}{MONTHS[value.month - 1]} {value.year}"


def duration(length: Duration) -> str:
    return counted(length.count, unit(length))


def unit(length: Duration) -> str:
    return _UNITS.get(length.unit, length.unit.removesuffix("s"))


def exchange(mic: str) -> str:
    if mic not in EXCHANGES:
        return quoted(mic)
    takes_article = re.search(r"\b(Exchange|market)\b", EXCHANGES[mic])
    return ("the " if takes_article else "") + verbatim(f"{EXCHANGES[mic]} ({mic})")


def quoted(text: str) -> str:
    return f"“{verbatim(text)}”"


def value(written: Value, type: Type) -> str:
    match written:
        case bool():
            return "yes" if written else "no"
        case str():
            return quoted(written)
        case date():
            return day(written)
        case Duration():
            return duration(written)
    if type.kind == "money" and type.currency not in (None, LISTING):
        return f"{type.currency}{NBSP}{figure(written, grouped=True)}"
    return percent(written) if type.kind == "percent" else figure(written)


def cell(written: Value | None, type: Type) -> str:
    """A value that stands alone, and so needs no quotation marks."""
    if written is None:
        return "–"
    return verbatim(written) if isinstance(written, str) else value(written, type)
