"""Where a statement ends: at the end of its line, unless something carries it on to the next."""

from collections.abc import Sequence

from dsl.syntax.tree import Phrase

ASIDES = ("newline", "comment", "note")
CLOSERS = {"(": ")", "[": "]"}
_OPERATORS = frozenset(("+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "and", "or", "else"))
_UNFINISHED = _OPERATORS | {",", "=", "(", "[", "if", "in", "not"}


def statement_end(tokens: Sequence[Phrase], start: int) -> int:
    """The index after the statement's last token. A bracket that is never closed does not carry it on."""
    open_brackets, last, line_end = 0, start, None
    for index in range(start, len(tokens)):
        token = tokens[index]
        if token.kind in ASIDES:
            continue
        if token.is_symbol("{", "}", ";"):
            break
        if index > last + 1 and not _carries_on(tokens[last], token):
            line_end = line_end or last + 1
            if not open_brackets:
                break
        open_brackets = max(0, open_brackets + token.is_symbol("(", "[") - token.is_symbol(")", "]"))
        last = index
        if not open_brackets:
            line_end = None
    return line_end or last + 1


def _carries_on(last: Phrase, following: Phrase) -> bool:
    return (last.kind != "text" and last.text in _UNFINISHED) or (
        following.kind != "text" and following.text in _OPERATORS
    )


def begins_line(token: Phrase) -> bool:
    text, at = token.span.source.text, token.span.start
    while at and text[at - 1] != "\n" and text[at - 1].isspace():
        at -= 1
    return not at or text[at - 1] == "\n"


def indentation(token: Phrase) -> int:
    line = token.span.line_text
    return len(line) - len(line.lstrip())
