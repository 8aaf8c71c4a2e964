"""Cells as text: ids, headers, missing marks and yes or no."""

import re
import unicodedata
from datetime import date

from interpreter.data.spelling.units import split_unit

Cell = str | float | date

# `NA` and `None` are absent: one is Namibia, the other may be a rating.
NO_TEXT = frozenset({"", "-", "--", "–", "—", "n/a", "null", "\\n", "nan", "<na>"})
NO_VALUE = NO_TEXT | {"na", "n.a.", "none", "nat", "nil", "nd", ".", "..", "#nv", "k.a."}
YES = ("true", "yes", "y", "t", "1", "1.0", "x", "wahr", "ja", "vrai", "oui", "si", "sí", "verdadero")
NO = ("false", "no", "n", "f", "0", "0.0", "falsch", "nein", "faux", "non", "falso")
YES_NO = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)

_PLAIN = str.maketrans({"\ufeff": None, "\u200b": None, "\u200e": None, "\xa0": " ", "\u202f": " "})
_PLAIN |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}  # full-width ASCII
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'([\d=+@-].*)')  # the two ways to stop a spreadsheet converting a cell
_PUNCTUATION = re.compile(r"[\W_]+")


def text_of(cell: Cell) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    if not isinstance(cell, str):
        return "" if cell != cell else repr(cell).removesuffix(".0")
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_PLAIN)
    cell = cell.strip()
    kept = cell.startswith(("=", "'")) and _KEPT_AS_TEXT.fullmatch(cell)
    return (kept[1] or kept[2] or "") if kept else cell


def is_missing(text: str, marks: frozenset[str] = NO_VALUE) -> bool:
    lower = text.lower()
    return lower in marks or lower.startswith("#n/a")


def key_of(header: str) -> str:
    """What is left of a header without its case, spacing and unit: `Adj. Close (USD)` gives `adjclose`."""
    return (header if header.isalnum() else _PUNCTUATION.sub("", split_unit(header)[0])).casefold()


def quoted(cell: Cell) -> str:
    text = " ".join(text_of(cell).split())
    return f"`{text[:40]}…`" if len(text) > 41 else f"`{text}`"


def listed(names: list[str] | tuple[str, ...], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more
