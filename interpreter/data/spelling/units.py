"""Minor units, and the unit at the end of a header: `Close (EUR)`, `Sales (USD m)`, `Weight (%)`."""

import re

from attrs import frozen

from dsl.currencies import CURRENCIES

_POWERS = {
    **dict.fromkeys(("k", "000", "000s", "'000", "'000s", "tsd", "thousand", "thousands"), 3),
    **dict.fromkeys(("m", "mm", "mn", "mln", "mio", "million", "millions"), 6),
    **dict.fromkeys(("bn", "mrd", "billion", "billions"), 9),
    **dict.fromkeys(("tn", "trillion", "trillions"), 12),
}
_SIGN = r"(?:US|CA?|AU?|NZ|HK|S|NT|R)?\$|[€£¥₹₩₪₺₽]|(?i:pence|cents)|[A-Za-z]{3}|p"
_UNIT = re.compile(
    rf"\s*[(\[](?:in )?(?:%|(?P<before>{_SIGN})??[ ,]*(?P<scale>(?i:{'|'.join(_POWERS)}))?\.?"
    rf" ?(?P<after>{_SIGN})?)[)\]]$",
)
_SMALL_LAST_LETTER = re.compile("[A-Z]{2}[a-z]")
MINOR_UNITS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS", "USX": "USD"}
# In any case these are minor units, whereas `GBp` in capitals is pounds.
_MINOR = {code.upper(): code for code in MINOR_UNITS if code != "GBp"}


@frozen
class Unit:
    sign: str = ""  # a currency sign or code
    power: int = 0  # of ten


_NONE = Unit()


def split_unit(header: str) -> tuple[str, Unit]:
    found = header.endswith((")", "]")) and _UNIT.search(header)
    if not found or (found["before"] and found["after"]):
        return header, _NONE
    sign = found["before"] or found["after"] or ""
    if sign.lower() in ("pence", "cents"):
        sign = "p" if sign.lower() == "pence" else "cents"
    elif len(sign) == 3 and sign.isalpha():
        if sign.upper() in CURRENCIES or sign.upper() in _MINOR:
            sign = sign if is_unclear(sign) else in_usual_case(sign)
        elif sign.isupper():
            sign = ""  # `EPS (TTM)`
        else:
            return header, _NONE  # `Close (adj)`
    return header[: found.start()], Unit(sign, _POWERS.get((found["scale"] or "").casefold(), 0))


def in_usual_case(code: str) -> str:
    return code if code == "GBp" else _MINOR.get(code.upper(), code.upper())


def is_unclear(sign: str) -> bool:
    """`gbp` may be pounds or pence, and some vendors write `ZAr` or `USd` for cents."""
    if _SMALL_LAST_LETTER.fullmatch(sign):
        return sign != "GBp" and sign.upper() not in _MINOR
    return sign in ("cents", "gbp")
