"""What differs between two sets of rules, found by comparing the sentences that they become."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from attrs import frozen

from docgen.chapters import specifications
from docgen.chapters.specifications import parameter_value
from docgen.marks import OPEN, pieces, plain, replace_marked, verbatim, without_echoes, without_readings
from docgen.outline import Block, Listing, Paragraph, Section, Table, as_text, children, descend, own_line
from docgen.wording.writer import Writer

Item = TypeVar("Item")
_ALIKE = 0.5  # two passages with this share of their words in common are one passage, changed


@frozen
class Version:
    writer: Writer
    chapters: Sequence[Section]


@frozen
class Revision:
    """A section that differs. It may be missing from one of the versions."""

    title: str  # with that of its chapter
    old: Section | None
    new: Section | None
    changes: tuple[str, ...]


def differences(old: Version, new: Version) -> list[str]:
    """Sentences of running text."""
    revised = (f"{verbatim(each.title)}: {change}" for each in revisions(old, new) for change in each.changes)
    return [*parameter_changes(old.writer, new.writer), *revised]


def revisions(old: Version, new: Version) -> Iterator[Revision]:
    before, after = _sections(old), _sections(new)
    for label, (title, _) in (after | before).items():
        was, now = (version[label][1] if label in version else None for version in (before, after))
        if was != now and (changes := section_changes(was, now)):
            yield Revision(title, was, now, changes)


def section_changes(old: Section | None, new: Section | None) -> tuple[str, ...]:
    earlier, later = (list(_sentences(part.blocks)) if part else [] for part in (old, new))
    return tuple(sentence_changes(earlier, later))


def sentence_changes(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    in_old, in_new = set(map(gist, old)), set(map(gist, new))
    edits = []
    for before, after in aligned(old, new, gist):
        if before is not None and after is not None:
            edits.append(
                ("", "") if gist(before) == gist(after) else ("changed", f"“{before}” becomes “{after}”")
            )
        elif after is not None:
            edits.append(("moved" if gist(after) in in_old and len(old) == len(new) else "added", after))
        elif before is not None and not (gist(before) in in_new and len(old) == len(new)):
            edits.append(("deleted", before))
    for fate, group in groupby(edits, itemgetter(0)):
        texts = [text for _, text in group]
        if fate == "changed":
            yield from texts
        elif fate:
            yield f"“{' '.join(texts)}” is {fate}."


def gist(text: str) -> str:
    """What a passage says, without what it only repeats."""
    text = without_echoes(without_readings(text))
    return plain(replace_marked(text, "section", lambda _: "Section"))


def aligned(
    old: Sequence[Item], new: Sequence[Item], words: Callable[[Item], str]
) -> Iterator[tuple[Item | None, Item | None]]:
    """Pairs the passages that are the same or alike. Any other comes with None."""
    before, after = list(map(words, old)), list(map(words, new))
    for action, i1, i2, j1, j2 in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if action == "equal" or i2 - i1 == j2 - j1 == 1:
            yield from zip(old[i1:i2], new[j1:j2], strict=True)
            continue
        for i in range(i1, i2):
            # A short look ahead keeps a table that is replaced whole from taking quadratic time.
            scores = {j: _likeness(before[i], after[j]) for j in range(j1, min(j2, j1 + 20))}
            best = max(scores, key=scores.__getitem__, default=None)
            if best is None or scores[best] < _ALIKE:
                yield old[i], None
                continue
            yield from ((None, item) for item in new[j1:best])
            yield old[i], new[best]
            j1 = best + 1
        yield from ((None, item) for item in new[j1:j2])


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first.split(), second.split(), autojunk=False).ratio()


def parameter_changes(old: Writer, new: Writer) -> Iterator[str]:
    before, after = ({writer.term(each): each for each in writer.rules.parameters} for writer in (old, new))
    for title in after | before:
        if title not in before:
            yield (
                f"The {title} is a new {'assumed ' * after[title].assumed}parameter, set to "
                f"{parameter_value(after[title])}."
            )
        elif title not in after:
            yield f"The {title}, which was {parameter_value(before[title])}, is no longer a parameter."
        else:
            was, now = parameter_value(before[title]), parameter_value(after[title])
            if was != now:
                yield f"The {title} changes from {was} to {now}."
            if before[title].assumed != after[title].assumed:
                yield f"The {title} is {'now' if after[title].assumed else 'no longer'} an assumed parameter."


def _sections(version: Version) -> dict[str, tuple[str, Section]]:
    """The sections that state rules, with their full titles, by label."""
    return {
        part.label: (
            part.title if chapter.title.startswith(part.title) else f"{chapter.title}, {part.title}",
            part,
        )
        for chapter in version.chapters
        for part in descend([chapter])
        if isinstance(part, Section) and not part.restates
    }


def _sentences(parts: Sequence[Block], lead: str = "") -> Iterator[str]:
    for block in parts:
        match block:
            case Section() | Table(specifications.PARAMETER_HEADER):
                continue
            case Paragraph(text):
                lead = without_readings(text)
                yield from filter(gist, _split(lead))
            case Table(header, rows):
                yield from (_row(header, row.cells) for row in rows)
            case Listing(items, numbered=False) if not any(as_text([item]).endswith(".") for item in items):
                yield from (f"{lead} … {item} …" for item in _sentences(items))
            case _:
                yield from filter(None, [own_line(block)])
                yield from _sentences(children(block), lead)


def _row(header: Sequence[str], cells: Sequence[str]) -> str:
    named = [
        f"{title}: {cell}"
        for title, cell in zip(header, cells, strict=True)
        if gist(cell) not in ("", "Section")
    ]
    return without_readings("; ".join(named)).removesuffix(".") + "."


def _split(text: str) -> list[str]:
    """Into sentences; never inside a marked run."""
    cut = (
        piece if piece.startswith(OPEN) else re.sub(r"(?<=\.) (?=[A-Z]|$)", "\n", piece)
        for piece in pieces(text)
    )
    return "".join(cut).split("\n")
