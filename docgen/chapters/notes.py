"""Comments and readings, put beside the rules that they are on, and the chapter that lists the readings."""

import re
from collections.abc import Iterator, Sequence

from attrs import Factory, define, evolve, frozen

from docgen.marks import mark, see
from docgen.outline import (
    Block,
    Listing,
    Paragraph,
    Provision,
    Row,
    Section,
    Table,
    children,
    descend,
    on_one_line,
    provision,
    section,
    table,
    with_children,
)
from docgen.wording.english import capital, series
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
    """The statement starts within the node or, unless the statement is a block, holds it."""
    if origin.source is not statement.source:
        return False
    inside = statement.start <= origin.start and origin.end <= statement.end and "{" not in statement.text
    return inside or origin.start <= statement.start < origin.end


def annotated(writer: Writer, chapters: list[Section]) -> tuple[list[Section], Section | None]:
    """The chapters with their comments and the marks of their readings, and the chapter of readings."""
    margin = _Margin()
    readings: list[tuple[str, str, str]] = []
    for block, where, note in _in_order(writer.rules.notes, chapters):
        words = prose(writer, note.prose)
        if note.kind == "comment":
            margin.comments.setdefault(id(block), []).extend(words)
        else:
            name = f"R{len(readings) + 1}"
            readings.append((mark("echo", name), where, on_one_line(words)))
            margin.marks[id(block)] = margin.marks.get(id(block), "") + mark("reading", f" [{name}]", name)
    done = [block for block in map(margin.worked_in, chapters) if isinstance(block, Section)]
    return done, _readings(writer, readings)


def _in_order(notes: Sequence[Note], chapters: list[Section]) -> list[tuple[Block, str, Note]]:
    """Each note with its block and a reference to it. One with no passage of its own goes to its chapter."""
    candidates = list(places(chapters))
    placed: list[tuple[Block, str, Note]] = []
    for note in notes:
        if place := place_of(note.span, candidates):
            step = mark("echo", f", step {place.step}") if place.step else ""
            placed.append((place.block, see(place.section.label) + step, note))
        else:
            chapter = next((each for each in chapters if each.label == note.topic), chapters[0])
            placed.append((chapter, see(chapter.label), note))
    order = {id(block): number for number, block in enumerate(descend(chapters))}
    return sorted(placed, key=lambda each: order[id(each[0])])


@define
class _Margin:
    """What is to go beside blocks. They go by identity, since two of them can be equal."""

    comments: dict[int, list[Block]] = Factory(dict)
    marks: dict[int, str] = Factory(dict)

    def worked_in(self, block: Block) -> Block:
        marks, remarks = self.marks.get(id(block), ""), self.comments.get(id(block), [])
        if isinstance(block, Row):
            return evolve(block, cells=(block.cells[0] + marks, *block.cells[1:]))
        parts = [self.worked_in(child) for child in children(block)]
        parts = [*remarks, *parts] if isinstance(block, Section) else [*parts, *remarks]
        done = _marked(with_children(block, parts), marks) if marks else with_children(block, parts)
        if not isinstance(block, Table):
            return done
        below = [(row.cells[0], self.comments[id(row)]) for row in block.rows if id(row) in self.comments]
        return provision(done, *(f"{name}: {on_one_line(words)}" for name, words in below)) if below else done


def _marked(block: Block, marks: str) -> Block:
    """The marks go after the block's first paragraph."""
    if isinstance(block, Paragraph):
        return Paragraph(block.text + marks)
    parts = children(block)
    return with_children(block, (_marked(parts[0], marks), *parts[1:])) if parts else block


def _readings(writer: Writer, readings: list[tuple[str, str, str]]) -> Section | None:
    lead = (
        "The source of this Guideline is silent or unclear in places. The table records how it has been "
        "read, and a mark such as [R1] stands beside each rule concerned:"
    )
    assumed = [f"the {writer.term(each)}" for each in writer.rules.parameters if each.assumed]
    titles = ["readings"] * bool(readings) + ["assumed parameters"] * bool(assumed)
    return section(
        "readings",
        capital(" and ".join(titles)),
        *((Paragraph(mark("echo", lead)), table(("No.", "Rule", "Reading"), readings)) if readings else ()),
        mark("echo", _assumptions(assumed)) if assumed else None,
    )


def _assumptions(assumed: list[str]) -> str:
    values = "values in {} are assumptions" if len(assumed) > 1 else "value in {} is an assumption"
    return (
        f"The source does not publish {series(assumed, 'or')}. The {values.format(see('parameters'))}, and "
        "the results may therefore differ from those of the source."
    )
