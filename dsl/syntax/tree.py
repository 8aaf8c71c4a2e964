"""The syntax tree: statements, their phrases, and the tokens at the leaves."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import frozen

from dsl.diagnostics import Diagnostic
from dsl.source import Source, Span

BROKEN = "broken"


@frozen
class Phrase:
    """A rule of grammar.lark with its children, or a token with its text.

    A token is a name, keyword, symbol, number, ordinal, date or text; outside statements also a newline,
    comment or note; and a mistake if it is none of these.
    """

    kind: str
    span: Span
    children: tuple[Phrase, ...] = ()
    text: str = ""  # with plain signs for typographic ones, and without quotes

    @property
    def parts(self) -> list[Phrase]:
        """The children that the writer chose freely: all but keywords and symbols."""
        return [child for child in self.children if child.kind not in ("keyword", "symbol")]

    @property
    def words(self) -> list[str]:
        return [child.text for child in self.children if child.kind in ("keyword", "symbol")]

    def every(self, kind: str) -> list[Phrase]:
        return [child for child in self.children if child.kind == kind]

    def find(self, kind: str) -> Phrase | None:
        return next(iter(self.every(kind)), None)

    def is_symbol(self, *symbols: str) -> bool:
        return self.kind == "symbol" and self.text in symbols

    def walk(self) -> Iterator[Phrase]:
        yield self
        for child in self.children:
            yield from child.walk()


@frozen
class Statement:
    head: Phrase  # up to the block; if it cannot be read, of kind BROKEN with the tokens as children
    span: Span  # with the block
    body: tuple[Statement, ...] = ()
    notes: tuple[Phrase, ...] = ()  # the `##` comments and readings that belong to it

    @property
    def kind(self) -> str:
        return self.head.kind

    @property
    def parts(self) -> list[Phrase]:
        return self.head.parts

    @property
    def words(self) -> list[str]:
        return self.head.words

    @property
    def title(self) -> str | None:
        """The defined term after a declaration's name."""
        children = self.head.children
        after_name = children.index(self.parts[0]) + 1
        return next((child.text for child in children[after_name:][:1] if child.kind == "text"), None)

    def walk(self) -> Iterator[Statement]:
        yield self
        for statement in self.body:
            yield from statement.walk()


@frozen
class Document:
    source: Source
    statements: tuple[Statement, ...]
    tokens: tuple[Phrase, ...]  # all of the text but its spaces: comments and line ends too
    diagnostics: tuple[Diagnostic, ...]
    complete: bool = True  # False if reading stopped before the end

    def walk(self) -> Iterator[Statement]:
        for statement in self.statements:
            yield from statement.walk()


def between(first: Span, last: Span) -> Span:
    return Span(first.source, first.start, last.end)
