"""The document before it has a format: sections of paragraphs, lists, tables and formulas.

Every string here is running text as in `docgen.marks`, apart from labels, numbers and defined terms.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import accumulate
from typing import Literal

from attrs import evolve, field, frozen

from docgen.marks import plain
from docgen.maths import Math, Symbol, spelled, symbols
from dsl.source import Span

# The statements that a passage puts into words. One that has no node in the plan goes by its first word.
Origin = tuple[Span | str, ...]
Change = Literal["inserted", "deleted"] | None
Rewording = Callable[[str], str]

_TABLE_WIDTH, _SHORT, _PADDING = 75, 24, 3  # in characters
_FIGURE = re.compile(r"([A-Z]{3}\s)?−?\d[\d,.]*(%|\s\w+(?:illion|sand))?|–")


@frozen
class Block:
    @property
    def kind(self) -> str:
        return type(self).__name__.lower()


@frozen
class Paragraph(Block):
    text: str

    @property
    def leads_on(self) -> bool:
        """It introduces the next block, and so belongs on the same page."""
        return re.search(r":( ?\[R\d+\])*$", plain(self.text)) is not None


@frozen
class Provision(Block):
    """The blocks that one rule becomes."""

    blocks: tuple[Block, ...]
    origin: Origin = field(default=(), eq=False)
    change: Change = None


@frozen
class Listing(Block):
    items: tuple[Provision, ...]
    numbered: bool = True

    @property
    def numbers(self) -> list[int]:
        """In a redline, a deleted step shows its old number and any other its new one."""
        old = accumulate(int(item.change != "inserted") for item in self.items)
        new = accumulate(int(item.change != "deleted") for item in self.items)
        return [
            was if item.change == "deleted" else now
            for item, was, now in zip(self.items, old, new, strict=True)
        ]

    @property
    def compact(self) -> bool:
        return not self.numbered and len(self.items) > 7 and all(len(as_text([i])) < 40 for i in self.items)


@frozen
class Row(Block):
    cells: tuple[str, ...]
    origin: Origin = field(default=(), eq=False)


@frozen
class Column:
    figures: bool
    length: int  # of its longest cell
    share: int  # of the width that the short columns leave; 0 for one that is as wide as its content


@frozen
class Table(Block):
    header: tuple[str, ...]
    rows: tuple[Row, ...]

    @property
    def columns(self) -> list[Column]:
        cells = list(zip(*([plain(cell) for cell in row.cells] for row in self.rows), strict=True))
        lengths = [max(map(len, column)) for column in cells]
        widths = [max(length, len(plain(title))) for length, title in zip(lengths, self.header, strict=True)]
        is_wide = sum(widths) > _TABLE_WIDTH
        shares = [min(width, _TABLE_WIDTH) if is_wide and width > _SHORT else 0 for width in widths]
        if is_wide and max(lengths) <= _SHORT:  # only the titles are long, so it is they that wrap
            words = [max(map(len, plain(title).split()), default=0) for title in self.header]
            shares = [max(pair) + _PADDING for pair in zip(lengths, words, strict=True)]
        return [
            Column(
                place > 0 and all(map(_FIGURE.fullmatch, column)) and set(column) != {"–"},
                length,
                share,
            )
            for place, (column, length, share) in enumerate(zip(cells, lengths, shares, strict=True))
        ]


@frozen
class Formula(Block):
    equations: tuple[Math, ...]
    legend: tuple[tuple[Symbol, str], ...]
    change: Change = None


@frozen
class Entry(Block):
    """A defined term in the glossary."""

    term: str
    blocks: tuple[Block, ...]
    change: Change = None

    @property
    def length(self) -> int:
        return len(as_text(self.blocks))


@frozen
class Section(Block):
    label: str
    title: str
    blocks: tuple[Block, ...]  # its subsections come last
    number: str = ""
    restates: bool = False  # it only sums up or illustrates rules that stand elsewhere

    @property
    def sections(self) -> list[Section]:
        return [block for block in self.blocks if isinstance(block, Section)]


@frozen
class Cover:
    name: str  # of the index, without marks
    author: str  # without marks
    edition: str  # its version and date, without marks
    dated: date
    title: str
    subtitle: str
    details: tuple[str, ...]
    notices: tuple[str, ...]


@frozen
class Document:
    cover: Cover
    chapters: tuple[Section, ...]


def blocks(*parts: Block | str | None) -> tuple[Block, ...]:
    """Strings become paragraphs, and empty parts are left out."""
    return tuple(Paragraph(part) if isinstance(part, str) else part for part in parts if part)


def provision(*parts: Block | str | None, origin: Origin = ()) -> Provision:
    return Provision(blocks(*parts), origin)


def section(label: str, title: str, *parts: Block | str | None) -> Section | None:
    content = blocks(*parts)
    return Section(label, title, content) if content else None


def listing(items: Iterable[Provision | str], numbered: bool = False) -> Listing:
    return Listing(tuple(provision(item) if isinstance(item, str) else item for item in items), numbered)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    return Table(tuple(header), tuple(Row(tuple(row)) for row in rows))


def formula(*equations: Math) -> Formula:
    """The legend follows the order of first use, except that a quantity comes before its changed self."""
    used = list(dict.fromkeys(symbol for part in equations for symbol in symbols(part) if symbol.meaning))
    families = [(symbol.letters, symbol.subscript) for symbol in used]
    used.sort(key=lambda symbol: (families.index((symbol.letters, symbol.subscript)), symbol.name))
    return Formula(equations, tuple((symbol, symbol.meaning) for symbol in used))


def children(block: Block) -> tuple[Block, ...]:
    match block:
        case Listing(parts) | Table(rows=parts):
            return parts
        case Provision() | Entry() | Section():
            return block.blocks
    return ()


def with_children(block: Block, parts: Iterable[Block]) -> Block:
    match block:
        case Listing():
            return evolve(block, items=tuple(part for part in parts if isinstance(part, Provision)))
        case Table():
            return evolve(block, rows=tuple(part for part in parts if isinstance(part, Row)))
        case Provision() | Entry() | Section():
            return evolve(block, blocks=tuple(parts))
    return block


def descend(parts: Iterable[Block]) -> Iterator[Block]:
    for block in parts:
        yield block
        yield from descend(children(block))


def own_texts(block: Block) -> tuple[str, ...]:
    match block:
        case Paragraph(text):
            return (text,)
        case Row(cells) | Table(cells):
            return cells
        case Formula(legend=legend):
            return tuple(meaning for _, meaning in legend)
    return ()


def reword(block: Block, change: Rewording) -> Block:
    """The block with all its running text changed, headings aside."""
    match block:
        case Paragraph(text):
            return Paragraph(change(text))
        case Row(cells, origin):
            return Row(tuple(map(change, cells)), origin)
        case Formula(legend=legend):
            return evolve(block, legend=tuple((symbol, change(meaning)) for symbol, meaning in legend))
        case Table(header):
            block = evolve(block, header=tuple(map(change, header)))
    return with_children(block, (reword(child, change) for child in children(block)))


def as_text(parts: Iterable[Block]) -> str:
    return plain(on_one_line(parts))


def on_one_line(parts: Iterable[Block]) -> str:
    return " ".join(filter(None, map(own_line, descend(parts))))


def own_line(block: Block) -> str:
    """What a block says apart from its children, as running text."""
    match block:
        case Formula(equations, legend):
            meanings = "; ".join(f"{spelled(symbol)} is {meaning}" for symbol, meaning in legend)
            return " and ".join(map(spelled, equations)) + (f", where {meanings}." if legend else ".")
        case Row((first, *others)):
            return f"{first}: {'; '.join(others)}".removesuffix(": ").removesuffix(".") + "."
        case Paragraph(text):
            return text
    return ""
