"""Running text: ordinary strings, in which terms, references and emphasis are marked.

The marks are Unicode noncharacters, which are reserved for such internal use. Sentences can therefore be put
together with f-strings, and nothing that a writer types can pass for a mark once it has been through `clean`.
"""

import re
from collections.abc import Callable
from typing import Literal

from attrs import frozen

Kind = Literal[
    "term",
    "section",
    "reading",
    "symbol",
    "emphasis",
    "strong",
    "link",
    "code",
    "verbatim",  # a writer's name or value, in which no defined term is looked for
    "echo",  # repeats what is stated elsewhere, so that a change in it is no change of rule
    "inserted",
    "deleted",
]

OPEN, BODY, CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"
_MARK = re.compile(f"{OPEN}(\\w+):([^{BODY}]*){BODY}|{CLOSE}")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ufdd0-\ufdef\ufeff\ufffe\uffff]")
_BREAKS = re.compile("[ \t\n\r\f\v\u2028\u2029]+")


@frozen
class Run:
    """A marked stretch of text."""

    kind: str
    target: str
    parts: "tuple[str | Run, ...]"


def mark(kind: Kind, body: str, target: str = "") -> str:
    return f"{OPEN}{kind}:{target}{BODY}{body}{CLOSE}"


def clean(text: str) -> str:
    return _BREAKS.sub(" ", _UNPRINTABLE.sub("", text))


def verbatim(text: str) -> str:
    return mark("verbatim", clean(text))


def code(text: str) -> str:
    return mark("code", clean(text))


def term(title: str) -> str:
    return mark("term", title, title)


def see(label: str) -> str:
    """A reference that becomes "Section 3.2" once the sections are numbered."""
    return mark("section", "", label)


def plain(text: str) -> str:
    return _MARK.sub("", text)


def targets(text: str, kind: Kind) -> list[str]:
    return [target for found, target in _MARK.findall(text) if found == kind]


def replace_marked(text: str, kind: Kind, by_target: Callable[[str], str]) -> str:
    """Replaces each run of a kind, which must have no other run inside it."""
    if f"{OPEN}{kind}:" not in text:
        return text
    pattern = f"{OPEN}{kind}:([^{BODY}]*){BODY}[^{CLOSE}]*{CLOSE}"
    return re.sub(pattern, lambda found: by_target(found[1]), text)


def without_readings(text: str) -> str:
    return replace_marked(text, "reading", lambda _: "")


def unlinked(text: str) -> str:
    """References to sections and readings keep their words, but lead nowhere."""
    return re.sub(f"{OPEN}(section|reading):", f"{OPEN}verbatim:", text)


def without_echoes(text: str) -> str:
    return "".join(piece for piece in pieces(text) if not piece.startswith(f"{OPEN}echo:"))


def pieces(text: str) -> list[str]:
    """The text cut into unmarked stretches, at the even places, and whole outermost runs between them."""
    found, depth, start = [], 0, 0
    for match in _MARK.finditer(text):
        if match[1] and not depth:
            found.append(text[start : match.start()])
            start = match.start()
        depth += 1 if match[1] else -1
        if not depth:
            found.append(text[start : match.end()])
            start = match.end()
    return [*found, text[start:]]


def runs(text: str) -> tuple[str | Run, ...]:
    parts: list[str | Run] = []
    for piece in filter(None, pieces(text)):
        opening = _MARK.match(piece)
        parts.append(Run(opening[1], opening[2], runs(piece[opening.end() : -1])) if opening else piece)
    return tuple(parts)
