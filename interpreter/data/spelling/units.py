"""The unit at the end of a header: `Close (EUR)`, `Sales (USD m)`, `Shares (000s)`, `Weight (%)`."""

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
UNCLEAR = ("cents", "gbp")  # of which currency; pounds or pence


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
    elif len(sign) == 3 and sign.isalpha() and sign not in ("GBp", "ZAc", "USX", "gbp"):
        if sign.upper() not in CURRENCIES and not sign.isupper():
            return header, _NONE  # `Close (adj)`
        sign = sign.upper() if sign.upper() in CURRENCIES else ""  # `EPS (TTM)`
    return header[: found.start()], Unit(sign, _POWERS.get((found["scale"] or "").casefold(), 0))
