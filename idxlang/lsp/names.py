"""The names that a file can use, and where each is declared. All is read from syntax trees, errors or not."""

import re
from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from dsl.checker.draft import DECLARATIONS, name_of
from dsl.source import Span
from dsl.syntax import Document, Phrase, Statement
from dsl.syntax.tree import BROKEN
from idxlang.lsp.buffers import Buffer
from idxlang.lsp.desk import Desk
from idxlang.references import reached


@frozen
class Declared:
    name: Phrase
    kind: str  # input, parameter, define, table, pool or column
    title: str | None
    statement: Statement


@frozen
class Word:
    """A word of a statement, or a name in braces in its prose."""

    text: str
    span: Span
    role: Literal["value", "function", "other"]


def names_in_scope(desk: Desk, buffer: Buffer, offset: int) -> dict[str, Declared]:
    """An include also sees the names of the rulebook that uses it, which outrank its own."""
    roots = [user.document] if (user := desk.user_of(buffer)) else []
    roots.append(buffer.document)
    included = [other for root in reversed(roots) for _, other in reached(root, inputs=False)]
    names: dict[str, Declared] = {}
    for document in reversed([*roots, *included]):
        for statement in _in_force(document, offset if document is buffer.document else -1):
            names |= {one.name.text: one for one in declared_by(statement)}
    return names


def _in_force(document: Document, offset: int) -> Iterator[Statement]:
    """Later ones outrank earlier ones. Amendments count from inside one."""
    amendments = [one for one in document.statements if one.kind == "amendment"]
    inside = any(covers(one.span, offset) for one in amendments)
    for statement in [one for one in document.statements if one.kind != "amendment"] + [
        one for one in amendments if inside and one.span.start <= offset
    ]:
        yield from statement.walk()


def declared_by(statement: Statement) -> Iterator[Declared]:
    if statement.kind in DECLARATIONS:
        yield Declared(name_of(statement), statement.kind, statement.title, statement)
    elif statement.kind == BROKEN:
        # A name stays in scope while the rest of its line is being typed.
        first, name, *_ = [*(one for one in statement.head.children if one.text != "assumed"), None, None]
        if first and name and first.text in DECLARATIONS and name.kind == "name":
            yield Declared(name, first.text, None, statement)
    if statement.kind == "table" and statement.body:
        for cell in statement.body[0].parts[1:]:
            name, *title = cell.children if cell.kind == "heading" else (cell,)
            if name.kind == "name":
                yield Declared(name, "column", title[0].text if title else None, statement)


def covers(span: Span, offset: int) -> bool:
    return span.start <= offset <= span.end


def statements_at(document: Document, offset: int) -> list[Statement]:
    """From the outermost to the innermost."""
    return [statement for statement in document.walk() if covers(statement.span, offset)]


def word_at(document: Document, offset: int) -> Word | None:
    for statement in reversed(statements_at(document, offset)):
        for phrase in statement.head.walk():
            for child in phrase.children:
                if child.kind == "name" and covers(child.span, offset):
                    return Word(child.text, child.span, _role(phrase, child))
    return _mention_at(document, offset)


def _role(parent: Phrase, name: Phrase) -> Literal["value", "function", "other"]:
    if name.span.source.text.startswith("(", name.span.end) or (
        parent.kind == "call" and name is parent.children[0]
    ):
        return "function"
    is_label = parent.kind in ("action", "treatment", "variant", "section", "other_index")
    return "other" if is_label or (parent.kind == BROKEN and name is parent.children[0]) else "value"


def _mention_at(document: Document, offset: int) -> Word | None:
    for token in document.tokens:
        if token.kind in ("text", "note") and covers(token.span, offset):
            for match in re.compile(r"\{(\w+)\}").finditer(
                document.source.text, token.span.start, token.span.end
            ):
                if match.start() <= offset < match.end():
                    return Word(match[1], Span(document.source, *match.span(1)), "value")
    return None
