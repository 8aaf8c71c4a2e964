"""Dates as people write them. The order of day and month is left open here."""

import re
from collections.abc import Mapping
from datetime import date
from functools import lru_cache

from attrs import frozen

from dsl.limits import FIRST_YEAR, LAST_YEAR
from interpreter.data.spelling.text import Cell, text_of
from interpreter.days import to_day

FIRST_DAY, LAST_DAY = to_day(date(FIRST_YEAR, 1, 1)), to_day(date(LAST_YEAR, 12, 31))
ORDERS = {"DMY": "DD/MM/YYYY", "MDY": "MM/DD/YYYY", "YMD": "YY/MM/DD"}
ISO, DATE_CELLS, SERIAL = "YYYY-MM-DD", "date cells", "Excel serial numbers"
SERIAL_ZERO = to_day(date(1899, 12, 30))
SERIALS = range(10_000, 80_000)  # 1927 to 2119: a bare year or a row number is not a date
CENTURY_PIVOT = 69  # as in POSIX: 68 is 2068 and 69 is 1969

_MONTH_NAMES = (
    "january januar janvier enero gennaio jänner",
    "february februar février fevrier febrero febbraio",
    "march märz maerz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_TIME = re.compile(
    r"(?:t|,?\s+)(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*(?:[ap]m)?\s*([a-z]{1,4}|[-+][\d:]{2,5})?$"
)
_FIGURES = re.compile(r"(\d{1,5})\s?[-/.年 ]\s?(\d\d?)\s?[-/.月 ]\s?(\d{1,5})[.日]?", re.ASCII)
_DAY_MONTH = re.compile(r"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([^\W\d]+)[-/., ]*(\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"([^\W\d]+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)")
_YEAR_MONTH = re.compile(r"(\d{4})[-/. ]([^\W\d]+)[-/. ](\d\d?)")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_DATE_LIKE = re.compile(r"\d+\s?[-/.年]\s?\w+\s?[-/.月]|\d{5}")


@frozen
class Dated:
    """A date that is certain (`day`), or its day under each order of its figures that fits."""

    style: str
    day: int | None = None
    by_order: Mapping[str, int] = {}
    utc_time: bool = False  # an instant in UTC other than midnight, which may be another day locally


@lru_cache(2**15)  # a folder's files repeat each other's dates
def parse_date(cell: Cell) -> Dated | None:
    if isinstance(cell, date):
        return Dated(DATE_CELLS, to_day(cell))
    text = text_of(cell).lower()
    if len(text) > 60:
        return None
    time = _TIME.search(text) if ":" in text else None
    in_utc = bool(
        time and time[1].strip("0:.,") and (time[2] or "x").strip("+-0:") in ("", "z", "utc", "gmt")
    )
    text = _WEEKDAY.sub("", text[: time.start()] if time else text)
    if found := _FIGURES.fullmatch(text):
        first, second, third = found.groups()
        if len(first) > 2:
            return _certain(ISO, first, second, third, in_utc)
        return _open(first, second, third, in_utc)
    if len(text) == 8 and text.isascii() and text.isdigit():
        compact = _certain("YYYYMMDD", text[:4], text[4:6], text[6:]) if text[:2] in ("19", "20") else None
        return compact or _open(text[:2], text[2:4], text[4:], in_utc)
    if (found := _SERIAL.fullmatch(text)) and int(found[1]) in SERIALS:
        return Dated(SERIAL, SERIAL_ZERO + int(found[1]))
    for pattern, groups in ((_DAY_MONTH, (3, 2, 1)), (_MONTH_DAY, (3, 1, 2)), (_YEAR_MONTH, (1, 2, 3))):
        if (found := pattern.fullmatch(text)) and found[groups[1]] in _MONTHS:
            year, month, day = (found[group] for group in groups)
            return _certain("month names", year, str(_MONTHS[month]), day, in_utc)
    return None


def looks_like_date(cell: Cell) -> bool:
    """True of a mistyped date too, so that its row is reported and not taken for a footnote."""
    return parse_date(cell) is not None or bool(_DATE_LIKE.match(text_of(cell)))


def order_of(date_format: str) -> str | None:
    """`DMY` for `DD.MM.YYYY` or `%d/%m/%y`."""
    order = "".join(dict.fromkeys(re.sub("[^DMY]", "", date_format.upper().replace("%B", "M"))))
    return order if order in ORDERS else None


def _day(year: str, month: str, day: str) -> int | None:
    century = 0 if len(year) > 2 else 1900 if int(year) >= CENTURY_PIVOT else 2000
    try:
        return to_day(date(century + int(year), int(month), int(day))) if len(year) > 1 else None
    except ValueError:
        return None


def _certain(style: str, year: str, month: str, day: str, in_utc: bool = False) -> Dated | None:
    found = _day(year, month, day)
    return None if found is None else Dated(style, found, utc_time=in_utc)


def _open(first: str, second: str, third: str, in_utc: bool) -> Dated | None:
    days = {"DMY": _day(third, second, first), "MDY": _day(third, first, second)}
    days["YMD"] = _day(first, second, third) if len(third) <= 2 else None
    fitting = {order: day for order, day in days.items() if day is not None}
    return Dated("figures", None, fitting, in_utc) if fitting else None
