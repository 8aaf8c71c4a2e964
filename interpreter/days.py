"""Days as whole numbers since 1970-01-01, which index and compare faster than dates."""

from datetime import date

import numpy as np

from interpreter.arrays import Ints, Values

_EPOCH = date(1970, 1, 1).toordinal()
# Later than any day in use; its negative is earlier than any.
NEVER = 500_000


def to_day(value: date) -> int:
    return value.toordinal() - _EPOCH


def to_date(day: int) -> date:
    return date.fromordinal(_EPOCH + int(day))


def iso(day: int) -> str:
    return to_date(day).isoformat()


def weekday(days: Ints) -> Ints:
    """Monday is 0."""
    return (days + 3) % 7


def add_months(days: Ints, months: int) -> Ints:
    """The same date in another month, or that month's last day."""
    month = months_of(days)
    same_date = first_days(month + months) + (days - first_days(month))
    return np.minimum(same_date, first_days(month + months + 1) - 1)


def months_of(days: Ints) -> Values:
    return days.astype("datetime64[D]").astype("datetime64[M]")


def first_days(months: Values) -> Ints:
    return months.astype("datetime64[D]").astype(np.int64)
