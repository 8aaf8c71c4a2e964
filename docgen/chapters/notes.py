"""Comments and readings, put beside the rules that they are on, and the chapter that lists the readings."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from docgen.marks import mark, see
from docgen.outline import (
    Block,
    Listing,
    Paragraph,
    Provision,
    Row,
    Section,
    children,
    descend,
    own_line,
    section,
    table,
    with_children,
)
from docgen.wording.english import is_plural, series
from docgen.wording.prose import prose
from docgen.wording.writer import Writer
from dsl.plan.prose import Note
from dsl.source import Span


@frozen
class Place:
    """A block that statements became, and where it stands."""

    block: Provision | Row
    section: Section
    step: int | None


def places(parts: Sequence[Block], within: Section | None = None, step: int | None = None) -> Iterator[Place]:
    for block in parts:
        if within and isinstance(block, Provision | Row) and block.origin:
            yield Place(block, within, step)
        if isinstance(block, Listing) and block.numbered and step is None:
            for number, item in enumerate(block.items, 1):
                yield from places([item], within, number)
        else:
            yield from places(children(block), block if isinstance(block, Section) else within, step)


def place_of(statement: Span, candidates: Sequence[Place]) -> Place | None:
    """The narrowest passage that words a statement."""
    word = re.match(r"\w*", statement.text)

    def distance(place: Place) -> float:
        fits = [
            # A keyword is better than a block around the statement, and worse than the statement's own node.
            len(statement.text) + 0.5 if isinstance(origin, str) else origin.end - origin.start
            for origin in place.block.origin
            if (word and origin == word[0]) or (isinstance(origin, Span) and _overlaps(origin, statement))
        ]
        return min(fits, default=float("inf"))

    best = min(candidates, key=distance, default=None)
    return best if best and distance(best) < float("inf") else None


def _overlaps(origin: Span, statement: Span) -> bool:
    """The node is the statement, holds it, or (where the statement is no block) is part of it."""
    if origin.source is not statement.source:
        return False
    inside = statement.start <= origin.start and origin.end <= statement.end and "{" not in statement.text
    return inside or (origin.start <= statement.start and statement.end <= origin.end)


def annotated(writer: Writer, chapters: list[Section]) -> tuple[list[Section], Section | None]:
    """The chapters with their comments and the marks of their readings, and the chapter of readings."""
    candidates = list(places(chapters))
    order = {id(block): number for number, block in enumerate(descend(chapters))}
    placed: list[tuple[Block, str, Note]] = []
    for note in writer.rules.notes:
        if place := place_of(note.span, candidates):
            where = see(place.section.label) + (mark("echo", f", step {place.step}") if place.step else "")
            placed.append((place.block, where, note))
        else:
            chapter = next((each for each in chapters if each.label == note.topic), chapters[0])
            placed.append((chapter, see(chapter.label), note))
    placed.sort(key=lambda each: order[id(each[0])])

    comments: dict[int, list[Block]] = {}
    marks: dict[int, str] = {}
    readings: list[tuple[str, str, str]] = []
    for block, where, note in placed:
        words = prose(writer, note.prose)
        if note.kind == "comment":
            comments.setdefault(id(block), []).extend(words)
            continue
        name = f"R{len(readings) + 1}"
        readings.append((mark("echo", name), where, _on_one_line(words)))
        marks[id(block)] = marks.get(id(block), "") + mark("reading", f" [{name}]", name)

    def annotate(block: Block) -> Block:
        own, remarks = marks.get(id(block), ""), comments.get(id(block), [])
        parts = [annotate(child) for child in children(block)]
        if isinstance(block, Row):
            remark = f" {_on_one_line(remarks)}" if remarks else ""
            return evolve(block, cells=_annotated_cells(block.cells, own, remark))
        if isinstance(block, Section):
            return with_children(block, (*remarks, *parts))
        if own and parts and isinstance(parts[0], Paragraph):
            parts[0] = Paragraph(parts[0].text + own)
        return with_children(block, (*parts, *remarks))

    done = [block for block in map(annotate, chapters) if isinstance(block, Section)]
    return done, _readings(writer, readings)


def _annotated_cells(cells: tuple[str, ...], marks: str, remark: str) -> tuple[str, ...]:
    """A comment joins the row's own sentences if it has any, and otherwise its name."""
    first, *middle, last = cells
    if last.endswith(".") or not remark:
        return (first + marks, *middle, last + remark)
    return (f"{first}{marks}.{remark}", *middle, last)


def _on_one_line(words: Sequence[Block]) -> str:
    return " ".join(filter(None, map(own_line, descend(words))))


def _readings(writer: Writer, readings: list[tuple[str, str, str]]) -> Section | None:
    assumed = [f"the {writer.term(each)}" for each in writer.rules.parameters if each.assumed]
    several = len(assumed) > 1 or (bool(assumed) and is_plural(assumed[0]))
    listed = (
        "This Guideline restates a source that is silent or unclear in places. The table records how each such "
        "place has been read; a mark such as [R1] stands beside the rule concerned:",
        table(("No.", "Rule", "Reading"), readings),
    ) if readings else ()  # fmt: skip
    assumptions = assumed and (
        f"The source does not publish {series(assumed, 'or')}. The {'values' if several else 'value'} in "
        f"{see('parameters')} {'are assumptions' if several else 'is an assumption'}, and results may therefore "
        "differ from those of the source."
    )
    if not (readings and assumptions):
        return section(
            "readings", "Readings" if readings else "Assumed parameters", *listed, assumptions or None
        )
    return section(
        "readings",
        "Readings and assumed parameters",
        section("reading-list", "Readings", *listed),
        section("assumptions", "Assumed parameters", assumptions),
    )
