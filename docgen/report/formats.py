"""Figures and dates as the report prints them, whatever the locale."""

import math
from collections.abc import Sequence
from datetime import date

from dsl.wording import MONTHS

_MOST_NAMED = 12


def figure(number: float, places: int = 0, sign: str = "") -> str:
    if not math.isfinite(number):
        return "–"
    # Rounded twice, so that the last bits of a sum cannot tip a half either way.
    return f"{round(float(number), places + 6):{sign}z,.{places}f}".replace("-", "−")


def percent(fraction: float, places: int = 2, sign: str = "") -> str:
    return figure(100 * fraction, places, sign) + ("%" if math.isfinite(fraction) else "")


def short_date(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1][:3]} {day.year}"


def some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "") or "–"
