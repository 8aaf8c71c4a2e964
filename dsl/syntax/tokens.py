"""Text to tokens. All words are names here; the parser decides which are keywords."""

import re
import unicodedata

from dsl.source import Source, Span
from dsl.syntax.tree import Phrase

QUOTES = '"“”„‟«»″'
_DASHES = "‐‑‒–—−"
_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"
_SIGNS = str.maketrans(
    {"≥": ">=", "≤": "<=", "≠": "!=", "×": "*", "÷": "/"} | dict.fromkeys(_DASHES, "-"),
)
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u202f", " ") | dict.fromkeys(_INVISIBLE, ""))
_DASH, _QUOTE = f"[-{_DASHES}]", f"[{QUOTES}]"
_BETWEEN = ("-", "/", r"\.")  # the parts of a date

# The first pattern that fits wins. What follows a `_` in a group's name is no part of the token's kind.
_PATTERNS = {
    "space": rf"(?:[^\S\n]|[{_INVISIBLE}])+",
    "newline": r"\n",
    "name": r"[^\W\d]\w*",
    "note": r"\#\#(?!\#).*",
    "comment": r"\#.*",
    "text_long": rf'"""(?:\\.|[^\\]|\\\n)*?"""(?!")|{_QUOTE}{{3}}[\s\S]*?{_QUOTE}{{3}}',
    "mistake_endless": rf"{_QUOTE}{{3}}[\s\S]*",
    "text": rf'"(?:\\.|[^"\\\n])*+"|{_QUOTE}(?:\\.|[^{QUOTES}\\\n])*+{_QUOTE}',
    # A brace is spared, so that the blocks can still be told apart.
    "mistake_quote": rf"{_QUOTE}.*?(?= [{{}}](?: |$)|$)|['‘’][^'‘’\n]*['‘’]",
    "date": rf"[0-9]{{4}}{_DASH}[0-9]{{2}}{_DASH}[0-9]{{2}}(?!\w)",
    "mistake_date": "|".join(
        rf"(?:\d\d?{s}\d\d?{s}(?:\d\d){{1,2}}|\d{{4}}{s}\d\d?{s}\d\d?)\b" for s in _BETWEEN
    ),
    "mistake_grouped": r"[1-9]\d{0,2}(?:[,'’]\d{3})+(?:\.\d+)?(?!\d)|\d{1,3}(?:\.\d{3}){2,}",
    "ordinal": r"[0-9]+(?:st|nd|rd|th)\b",
    "number": r"(?>[0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+)(?=bp\b|\W|$)",
    "mistake_suffix": r"\d[\d.]*(?:[eE][-+]\d+|\w*)",
    "mistake_sign": r"=>|=<|<>|&&|\*\*|//.*",
    "symbol": rf"[<>=!]=|[-+*/^%<>=,:;|(){{}}\[\]≥≤≠×÷{_DASHES}]",
    "mistake": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _PATTERNS.items()), re.MULTILINE)


def tokenize(source: Source) -> list[Phrase]:
    tokens = []
    for match in _TOKEN.finditer(source.text):
        group = match.lastgroup or ""
        if group != "space":
            kind = group.partition("_")[0]
            tokens.append(Phrase(kind, Span(source, *match.span()), text=_meaning(group, match[0])))
    return tokens


def opens_long_text(written: str) -> bool:
    return len(written) - len(written.lstrip(QUOTES)) >= 3


def _meaning(group: str, written: str) -> str:
    if group.startswith("text"):
        quotes = 3 if group == "text_long" else 1
        return _plain(re.sub(r'\\(["\\])', r"\1", written[quotes:-quotes]))
    if group == "note":
        return _plain(written[2:].strip())
    return written.translate(_SIGNS) if group in ("symbol", "date") else written


def _plain(text: str) -> str:
    """Texts that look alike must compare alike."""
    return unicodedata.normalize("NFC", text.translate(_SPACES))
