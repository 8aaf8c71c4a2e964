"""What could be typed at the cursor. The grammar gives the keywords, and says where a name can stand."""

import re
from collections.abc import Iterable, Iterator, Mapping

from attrs import evolve, frozen
from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.compiler import DEFAULTS, LIBRARY
from dsl.currencies import CURRENCIES
from dsl.exchanges import EXCHANGES
from dsl.plan.calculation import TREATMENTS
from dsl.plan.prose import CHAPTERS
from dsl.plan.schedule import WEEKDAYS
from dsl.source import Span
from dsl.wording import MONTHS
from idxlang.lsp.buffers import Buffer
from idxlang.lsp.cursor import Cursor, cursor_at
from idxlang.lsp.desk import Desk
from idxlang.lsp.hover import field_meaning, function_meaning
from idxlang.lsp.names import Declared, names_in_scope
from idxlang.references import library_folders

_NAMING_A_FILE = re.compile(r'(?:^\s*(include)|:\s*index)\s*"([^"]*)$')


@frozen
class Offer:
    label: str
    kind: Kind
    detail: str | None = None
    meaning: str | None = None
    start: int | None = None  # of what it replaces, if that is more than the word being typed


def complete(desk: Desk, buffer: Buffer, offset: int) -> list[types.CompletionItem]:
    here = Span(buffer.source, offset, offset)
    if naming := _NAMING_A_FILE.search(here.line_text[: here.column - 1]):
        start, offers = offset - len(naming[2]), _files(buffer, bool(naming[1]))
    elif cursor := cursor_at(buffer.source, offset):
        start, offers = cursor.typed.start, _offers(cursor, names_in_scope(desk, buffer, offset))
    else:
        return []
    return [
        types.CompletionItem(
            offer.label,
            kind=offer.kind,
            detail=offer.detail,
            documentation=offer.meaning,
            sort_text=f"{number:04}",
            text_edit=types.TextEdit(buffer.range(evolve(here, start=offer.start or start)), offer.label),
        )
        for number, offer in enumerate(offers)
    ]


def _offers(cursor: Cursor, names: Mapping[str, Declared]) -> Iterator[Offer]:
    expected = cursor.expected()
    if {"NAME", "("} <= expected:
        yield from _values(names)
    elif "NAME" in expected:
        yield from _labels(cursor, names)
    for word in sorted(filter(str.islower, expected)):
        yield Offer(_with_what_must_follow(cursor, word), Kind.Keyword)


def _with_what_must_follow(cursor: Cursor, word: str) -> str:
    """`refer` becomes `refer to committee`."""
    words = [word]
    while len(following := cursor.expected(*words)) == 1 and min(following).islower():
        words += following
    return " ".join(words)


def _values(names: Mapping[str, Declared]) -> Iterator[Offer]:
    yield from _declared(names.values())
    for field in FIELDS.values():
        if field.name not in names:
            yield Offer(field.name, Kind.Field, field.title, field_meaning(field))
    for name in sorted({function.name for function in FUNCTIONS.values()}):
        yield Offer(name, Kind.Function, "function", function_meaning(name))
    yield from _plain(("yes", "no"))


def _declared(declarations: Iterable[Declared]) -> Iterator[Offer]:
    for one in declarations:
        kind = Kind.Constant if one.kind == "parameter" else Kind.Variable
        yield Offer(one.name.text, kind, one.title or one.kind, one.statement.head.span.text)


def _labels(cursor: Cursor, names: Mapping[str, Declared]) -> Iterable[Offer]:
    """For a name that is no value. One that is being declared gets no offer."""
    words = cursor.words
    if cursor.place == "in_actions":
        return _treatments(cursor) if ":" in words else _plain(one for one in TREATMENTS if one not in words)
    if words == ["currency"] or words[-2:] == ["money", "in"]:
        return _plain(sorted(CURRENCIES))
    if words[:1] == ["section"]:
        return _plain(CHAPTERS)
    return _days(words, names) if cursor.place == "in_schedule" and words else ()


def _treatments(cursor: Cursor) -> Iterator[Offer]:
    """Those that suit every event on the line."""
    colon = cursor.words.index(":")
    allowed = [TREATMENTS[word] for word in cursor.words[:colon] if word in TREATMENTS]
    begun = cursor.before[colon + 1 :]
    for treatment in allowed[0] if allowed else ():
        if all(treatment in others for others in allowed):
            yield Offer(treatment, Kind.EnumMember, start=begun[0].span.start if begun else None)


def _days(words: list[str], names: Mapping[str, Declared]) -> Iterable[Offer]:
    exchanges = [Offer(code, Kind.EnumMember, name) for code, name in EXCHANGES.items()]
    if words[0] == "calculate":
        return (
            _declared(one for one in names.values() if one.kind == "input") if "with" in words else exchanges
        )
    if {"of", "closed", "open"} & set(words):
        return _plain(MONTHS)
    parameters = _declared(one for one in names.values() if one.kind == "parameter")
    return [*_plain(WEEKDAYS), *parameters, *exchanges]


def _files(buffer: Buffer, for_include: bool) -> Iterator[Offer]:
    beside = [buffer.path.parent] if buffer.path else []
    patterns = [(folder, "*.idx") for folder in beside]
    if for_include:
        patterns += [(folder, "common/*.idx") for folder in (*beside, LIBRARY)]
    else:
        patterns += [(LIBRARY / folder, "*.idx") for folder in library_folders(for_include)]
    names = (
        path.relative_to(folder).as_posix()
        for folder, pattern in patterns
        for path in sorted(folder.glob(pattern))
        if path != buffer.path
    )
    for name in dict.fromkeys(names):
        if name != DEFAULTS:
            yield Offer(name if for_include else name.removesuffix(".idx"), Kind.File)


def _plain(labels: Iterable[str]) -> list[Offer]:
    return [Offer(label, Kind.EnumMember) for label in labels]
