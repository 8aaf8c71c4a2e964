"""Currency codes and signs, and exchange names."""

from interpreter.data.spelling.text import key_of
from interpreter.data.spelling.units import MINOR_UNITS, in_usual_case, is_unclear

_DOLLARS = ("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "CLP", "COP", "ARS", "BRL")
# The currencies that each sign can stand for.
SIGNS = {
    "$": _DOLLARS,
    "¥": ("JPY", "CNY"),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
    "p": ("GBp", "GBX"),
    **{
        sign: (code,)
        for sign, code in {
            **{"€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "₪": "ILS", "₺": "TRY", "₽": "RUB"},
            **{"US$": "USD", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD"},
            **{"HK$": "HKD", "S$": "SGD", "NT$": "TWD", "R$": "BRL", "zł": "PLN", "Fr.": "CHF"},
        }.items()
    },
}
_MICS = {
    "XNAS": ("nasdaq",),
    "XNYS": ("nyse", "newyorkstockexchange", "newyorkstockexchangeinc"),
    "ARCX": ("nysearca",),
    "XASE": ("nyseamerican", "nysemktllc"),
    "BATS": ("cboebzx", "cboebzxformerlyknownasbats"),
    "XLON": ("londonstockexchange",),
    "XETR": ("xetra",),
    "XPAR": ("euronextparis", "nyseeuronexteuronextparis"),
    "XAMS": ("euronextamsterdam",),
    "XSWX": ("sixswissexchange",),
    "XTKS": ("tokyostockexchange",),
    "XTSE": ("torontostockexchange",),
    "XHKG": ("hongkongstockexchange", "hongkongexchangesandclearingltd"),
}
_MIC_BY_NAME = {name: mic for mic, names in _MICS.items() for name in names}

CURRENCY_REMEDY = (
    "write a three-letter code such as `USD`; pounds are `GBP` and pence `GBp` or `GBX`, "
    "and other hundredths `USX`, `ZAc` or `ILA`"
)


def currency_code(text: str) -> str | None:
    """None if it is not a code. Nor is one that may stand for a major unit or a minor one."""
    if len(text) != 3 or not (text.isascii() and text.isalpha()) or is_unclear(text):
        return None
    return in_usual_case(text)


def major(currency: str) -> str:
    return MINOR_UNITS.get(currency, currency)


def currency_of_sign(sign: str) -> str:
    """Empty for a sign such as `$`, which several currencies share."""
    codes = SIGNS.get(sign, (sign,))
    return codes[0] if len(codes) == 1 or sign == "p" else ""


def meanings(sign: str) -> tuple[str, ...]:
    """The codes that a sign or a code can stand for."""
    return SIGNS["p"] if sign in SIGNS["p"] else SIGNS.get(sign, (sign,))


def mic(text: str) -> str:
    return _MIC_BY_NAME.get(key_of(text), text.upper() if len(text) == 4 else text)
