"""Two guidelines merged into one that shows what was deleted and what was inserted."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal

from attrs import evolve

from docgen.comparison import aligned
from docgen.marks import OPEN, mark, pieces, plain, unlinked
from docgen.outline import (
    Block,
    Document,
    Entry,
    Formula,
    Listing,
    Paragraph,
    Provision,
    Row,
    Section,
    Table,
    as_text,
    blocks,
    children,
    listing,
    reword,
    with_children,
)


def redline(old: Document, new: Document, changes: Sequence[str]) -> Document:
    summary = blocks("The rules are the same in both versions.")
    if changes:
        summary = blocks("These rules differ between the two versions:", listing(changes))
    earlier = [reword(chapter, unlinked) for chapter in old.chapters]
    chapters = [part for part in _merged(earlier, new.chapters) if isinstance(part, Section)]
    key = (
        f"Text that has been {mark('inserted', 'inserted')} or {mark('deleted', 'deleted')} is marked in "
        "this way."
    )
    cover = evolve(
        new.cover,
        title=_words(old.cover.title, new.cover.title),
        subtitle=f"{new.cover.subtitle}: comparison of two versions",
        details=_lines(old.cover.details, new.cover.details),
        notices=(key, *_lines(old.cover.notices, new.cover.notices)),
    )
    return Document(cover, (Section("changes", "Summary of changes", summary), *chapters))


def _lines(old: Sequence[str], new: Sequence[str]) -> tuple[str, ...]:
    return tuple(_words(before or "", after or "") for before, after in aligned(old, new, plain))


def _merged(old: Sequence[Block], new: Sequence[Block]) -> Iterator[Block]:
    for before, after in aligned(old, new, _identity):
        if before and after and _is_same_kind(before, after):
            yield _edited(before, after)
        else:
            yield from ([_whole(before, "deleted")] if before else [])
            yield from ([_whole(after, "inserted")] if after else [])


def _identity(block: Block) -> str:
    if isinstance(block, Section | Entry):
        return (block.label if isinstance(block, Section) else block.term).replace(" ", "_")
    return as_text([block])


def _is_same_kind(old: Block, new: Block) -> bool:
    match old, new:
        case (Section(), Section()) | (Entry(), Entry()):
            return _identity(old) == _identity(new)
        case Formula(), Formula():
            return old.equations == new.equations and len(old.legend) == len(new.legend)
        case Table(), Table():
            return len(old.header) == len(new.header)
        case Listing(), Listing():
            return old.numbered == new.numbered
    return type(old) is type(new)


def _edited(old: Block, new: Block) -> Block:
    match old, new:
        case Paragraph(before), Paragraph(after):
            return Paragraph(_words(before, after))
        case Row(), Row():
            return Row(tuple(map(_words, old.cells, new.cells)))
        case Formula(), Formula():
            pairs = zip(old.legend, new.legend, strict=True)
            return evolve(new, legend=tuple((symbol, _words(was, now)) for (_, was), (symbol, now) in pairs))
        case Table(), Table():
            new = evolve(new, header=tuple(map(_words, old.header, new.header)))
        case Section(), Section():
            new = evolve(new, title=_words(old.title, new.title))
    return with_children(new, _merged(children(old), children(new)))


def _whole(block: Block, change: Literal["inserted", "deleted"]) -> Block:
    def flagged(part: Block) -> Block:
        part = with_children(part, map(flagged, children(part)))
        if isinstance(part, Section):
            if change == "deleted":  # it may only have moved, and a label can stand only once
                part = evolve(part, label=f"old-{part.label}", number="")
            return evolve(part, title=mark(change, part.title))
        return evolve(part, change=change) if isinstance(part, Provision | Formula | Entry) else part

    return reword(flagged(block), lambda text: mark(change, text))


def _words(old: str, new: str) -> str:
    if old == new:
        return new
    before, after = _tokens(old), _tokens(new)
    edits = SequenceMatcher(_is_space, list(map(plain, before)), list(map(plain, after)), autojunk=False)
    text = ""
    for action, i1, i2, j1, j2 in edits.get_opcodes():
        gone, come = "".join(before[i1:i2]), "".join(after[j1:j2])
        if action == "equal":
            text += come
        else:
            text += (gone and mark("deleted", gone)) + (come and mark("inserted", come))
    return text


def _is_space(token: str) -> bool:
    return token == " "


def _tokens(text: str) -> list[str]:
    """Words, figures and signs. A marked run stays whole."""
    words = r"\w+(?:[,.\u00a0’]\w+)*%?|."
    return [
        token
        for part in pieces(text)
        for token in ([part] if part.startswith(OPEN) else re.findall(words, part))
    ]
