"""What differs between two sets of rules, found by comparing the sentences that they become."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

from attrs import frozen

from docgen.chapters.specifications import parameter_value
from docgen.marks import OPEN, pieces, plain, replace_marked, verbatim
from docgen.outline import Block, Listing, Paragraph, Section, Table, children, descend, own_line
from docgen.wording.writer import Writer

Item = TypeVar("Item")
_ALIKE = 0.5  # two passages with this share of their words in common are one passage, changed


@frozen
class Version:
    writer: Writer
    chapters: Sequence[Section]


def differences(old: Version, new: Version) -> list[str]:
    """Sentences of running text, in the order of the document."""
    found = list(_parameters(old.writer, new.writer))
    before, after = _statements(old), _statements(new)
    for label in after | before:
        title = (after.get(label) or before[label])[0]
        earlier, later = (version[label][1] if label in version else [] for version in (before, after))
        found += (f"{verbatim(title)}: {change}" for change in sentence_changes(earlier, later))
    return found


def sentence_changes(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    for before, after in aligned(old, new, gist):
        if before is None or after is None:
            text = before or after or ""
            moved = gist(text) in map(gist, new if before else old)
            if not (moved and before):
                yield f"“{text}” is {'moved' if moved else 'deleted' if before else 'added'}."
        elif gist(before) != gist(after):
            yield f"“{before}” becomes “{after}”"


def gist(text: str) -> str:
    """What a passage says, without what it only repeats."""
    for kind in ("echo", "reading"):
        text = replace_marked(text, kind, lambda _: "")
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


def _parameters(old: Writer, new: Writer) -> Iterator[str]:
    before, after = ({writer.term(each): each for each in writer.rules.parameters} for writer in (old, new))
    for title in after | before:
        if title not in before:
            yield f"The {title} is a new {'assumed ' * after[title].assumed}parameter, set to {parameter_value(after[title])}."
        elif title not in after:
            yield f"The {title}, which was {parameter_value(before[title])}, is no longer a parameter."
        else:
            was, now = parameter_value(before[title]), parameter_value(after[title])
            if was != now:
                yield f"The {title} changes from {was} to {now}."
            if before[title].assumed != after[title].assumed:
                yield f"The {title} is {'now' if after[title].assumed else 'no longer'} an assumed parameter."


def _statements(version: Version) -> dict[str, tuple[str, list[str]]]:
    """Each section's title and sentences, by its label."""
    found = {}
    for chapter in version.chapters:
        for part in descend([chapter]):
            if isinstance(part, Section) and not part.restates and part.label != "parameters":
                title = part.title if part is chapter else f"{chapter.title}, {part.title}"
                found[part.label] = (title, list(_sentences(part.blocks)))
    return found


def _sentences(parts: Sequence[Block], lead: str = "") -> Iterator[str]:
    for block in parts:
        match block:
            case Section():
                continue
            case Paragraph(text):
                yield from _split(replace_marked(text, "reading", lambda _: ""))
                lead = text
            case Table(header, rows):
                yield from (_row(header, row.cells) for row in rows)
            case Listing(items, numbered=False) if all(len(gist(line)) < 60 for line in _sentences(items)):
                yield from (
                    f"{replace_marked(lead, 'reading', lambda _: '')} … {line}" for line in _sentences(items)
                )
            case _:
                yield from filter(None, [own_line(block)])
                yield from _sentences(children(block), lead)


def _row(header: Sequence[str], cells: Sequence[str]) -> str:
    named = (
        f"{title}: {cell}"
        for title, cell in zip(header, cells, strict=True)
        if gist(cell) not in ("", "Section")
    )
    return replace_marked("; ".join(named), "reading", lambda _: "")


def _split(text: str) -> list[str]:
    """Into sentences; never inside a marked run."""
    cut = (
        piece if piece.startswith(OPEN) else re.sub(r"(?<=\.) (?=[A-Z]|$)", "\n", piece)
        for piece in pieces(text)
    )
    return "".join(cut).split("\n")
