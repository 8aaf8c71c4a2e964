"""Numbers as people write them: `1.234,50`, `$12`, `(3.5)`, `1.2M`, `15%`, `3:1`."""

import math
import re

from attrs import frozen

from interpreter.data.spelling.codes import SIGNS

_POWERS = {"%": -2, "k": 3, "tsd": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "million": 6}
_POWERS |= {"b": 9, "bn": 9, "mrd": 9, "billion": 9, "t": 12, "tn": 12, "trillion": 12}
_SIGN = "|".join([*map(re.escape, sorted(SIGNS, key=len, reverse=True)), "GBp|ZAc|[A-Z]{3}"])
_NUMBER = re.compile(
    rf"(?P<minus>[-+])?\s*(?P<before>{_SIGN})?\s*(?P<inner>-)?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?:[eE](?P<power>[-+]?\d{1,3}))?\s*"
    rf"(?P<scale>(?i:{'|'.join(sorted(_POWERS, key=len, reverse=True))})\.?)?\s*"
    rf"(?P<after>{_SIGN})?(?P<trailing>-)?",
    re.ASCII,
)
_RATIO = re.compile(r"(.+?)\s*(?::|/|-?for-?)\s*(.+)", re.IGNORECASE)
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "\u2009": " ", "￥": "¥"})


def _digits(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?P<whole>\d*|{western}|{indian})(?:[{decimal}](?P<part>\d*))?")


_WITH_POINT, _WITH_COMMA = _digits(".", ","), _digits(",", ".")
_NOT_DIGITS = re.compile(r"\D")


@frozen
class Number:
    """What a cell is worth under each decimal mark, or NaN where that mark does not fit."""

    with_point: float
    with_comma: float
    percent: bool = False
    sign: str = ""  # a currency sign or code
    scaled: bool = False  # by `M`, `%` or the like

    @property
    def mark(self) -> str | None:
        """The decimal mark that this number proves."""
        return "," if math.isnan(self.with_point) else "." if math.isnan(self.with_comma) else None

    @property
    def ambiguous(self) -> bool:
        return self.mark is None and self.with_point != self.with_comma


def parse_number(text: str) -> Number | None:
    bracketed = text.startswith("(") and text.endswith(")")
    found = (
        _NUMBER.fullmatch((text[1:-1] if bracketed else text).translate(_PLAIN)) if len(text) < 99 else None
    )
    if not found:
        return None
    minuses = [bracketed, found["minus"] == "-", bool(found["inner"]), bool(found["trailing"])]
    if sum(minuses) > 1 or (found["before"] and found["after"]):
        return None
    scale = (found["scale"] or "").lower().rstrip(".")
    power = int(found["power"] or 0) + _POWERS.get(scale, 0)
    sign = -1 if any(minuses) else 1
    point, comma = (sign * _value(mark, found["digits"], power) for mark in (_WITH_POINT, _WITH_COMMA))
    return _checked(Number(point, comma, scale == "%", found["before"] or found["after"] or "", bool(scale)))


def parse_ratio(text: str) -> Number | None:
    """A number, or one over another: `3:2`, `3/2`, `3-for-2`."""
    found = _RATIO.fullmatch(text) if len(text) < 99 else None
    if not found:
        return parse_number(text)
    over, under = parse_number(found[1]), parse_number(found[2])
    if not over or not under or 0 in (under.with_point, under.with_comma):
        return None
    return _checked(Number(over.with_point / under.with_point, over.with_comma / under.with_comma))


def _value(pattern: re.Pattern[str], digits: str, power: int) -> float:
    found = pattern.fullmatch(digits)
    # The scale goes into the exponent, so that `1.1%` is exactly the float that `0.011` is.
    return (
        float(f"0{_NOT_DIGITS.sub('', found['whole'])}.{found['part'] or 0}e{power}") if found else math.nan
    )


def _checked(number: Number) -> Number | None:
    return number if math.isfinite(number.with_point) or math.isfinite(number.with_comma) else None
