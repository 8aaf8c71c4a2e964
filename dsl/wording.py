"""Small pieces of English that rulebooks, messages and documents share."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from dsl.diagnostics import did_you_mean

# Not from `calendar`, whose names follow the machine's locale.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
POWERS_OF_TEN = {"thousand": 3, "million": 6, "billion": 9, "trillion": 12}


def listed(items: Iterable[str], conjunction: str = "or") -> str:
    *most, last = items
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def quoted(words: Iterable[str], conjunction: str = "or") -> str:
    return listed((f"`{word}`" for word in words), conjunction)


def choose_from(word: str, known: Collection[str]) -> str:
    return did_you_mean(word, known) or f"write {quoted(known)}"


def chain(names: Iterable[str]) -> str:
    return " → ".join(names)


def figure(number: Decimal) -> str:
    return f"{number.normalize():f}"


def percent(fraction: Decimal) -> str:
    return f"{figure(fraction * 100)}%"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
