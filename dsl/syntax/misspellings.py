"""What to say about characters that make no token: dates, numbers and quotes written another way."""

import re
import unicodedata

from dsl.diagnostics import Diagnostic
from dsl.syntax.tokens import QUOTES, opens_long_text
from dsl.syntax.tree import Phrase

SCALES = {
    "k": "thousand",
    **dict.fromkeys(("m", "mm", "mn", "mio", "millions"), "million"),
    **dict.fromkeys(("b", "bn", "billions"), "billion"),
    **dict.fromkeys(("t", "tn"), "trillion"),
    "bps": "bp",
}
_SIGNS = {"=>": ">=", "=<": "<=", "<>": "!=", "&&": "and", "&": "and", "!": "not", "**": "^"}
_CURRENCY_SIGNS = {"$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY"}


def explain_token(token: Phrase) -> Diagnostic:
    return Diagnostic(*_message_and_remedy(token.text), token.span)


def _message_and_remedy(text: str) -> tuple[str, str]:
    if text[0] in QUOTES:
        if opens_long_text(text):
            return "this text is never closed", 'end it with `"""`'
        return "a quote is missing on this line", 'begin and end each text with `"`'
    if text[0] in "'‘’" and len(text) > 1:
        return "text is written in double quotes", f'write `"{text[1:-1]}"`'
    if text[0].isdecimal():
        return _number(text)
    if text.startswith("//"):
        return "a comment begins with `#`", "write `#` for `//`"
    if text in _SIGNS:
        return f"`{text}` has no meaning in a rulebook", f"write `{_SIGNS[text]}`"
    if text in _CURRENCY_SIGNS:
        return "money is written with its currency code", f"write `{_CURRENCY_SIGNS[text]}`, then the amount"
    shown = f"`{text}`" if text.isprintable() else unicodedata.name(text, f"U+{ord(text):04X}")
    return f"the character {shown} has no meaning here", "take it out, or put it inside a text in quotes"


def _number(text: str) -> tuple[str, str]:
    if re.fullmatch(r"\d{1,3}([,.'’]\d{3})+(\.\d+)?", text):
        digits = re.sub(r"[,'’]" if text.count(".") < 2 else r"\.", "_", text)
        remedy = f"write `{digits}`; if these are separate numbers, put a space after each comma"
        return f"`{text}` has marks between its thousands", remedy if "," in text else f"write `{digits}`"
    if match := re.fullmatch(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})", text):
        return "a date is written year-month-day", _date(*match.groups())
    if match := re.fullmatch(r"([\d.]+)([A-Za-z]+)", text):
        word = SCALES.get(match[2].lower(), match[2])
        return f"`{text}` is neither a number nor a name", f"did you mean `{match[1]} {word}`?"
    return (
        f"`{text}` is neither a number nor a name",
        "write a number like `1_500` or `1.5 million`, and begin a name with a letter",
    )


def _date(first: str, second: str, third: str) -> str:
    if len(first) == 4:
        readings = [(first, int(second), int(third))]
    else:
        readings = [(third, int(second), int(first)), (third, int(first), int(second))]
    dates = dict.fromkeys(
        f"`{year}-{month:02}-{day:02}`" for year, month, day in readings if len(year) == 4 and month <= 12
    )
    return f"write {' or '.join(dates)}" if dates else "write it like `2013-05-22`"
