"""Going to a definition, and the outline."""

from collections.abc import Iterable
from contextlib import suppress

from lsprotocol import types
from lsprotocol.types import SymbolKind

from dsl.diagnostics import IdxError
from dsl.source import Span
from dsl.syntax import Statement
from dsl.syntax.places import BLOCKS
from idxlang.lsp.buffers import Buffer
from idxlang.lsp.desk import Desk
from idxlang.lsp.names import covers, declared_by, names_in_scope, statements_at, word_at
from idxlang.references import named_file, read_source, reference

_SYMBOLS = {
    "parameter": SymbolKind.Constant,
    "define": SymbolKind.Variable,
    "input": SymbolKind.Field,
    "column": SymbolKind.Field,
    "table": SymbolKind.Array,
    "pool": SymbolKind.Array,
    "variant": SymbolKind.Class,
    "amendment": SymbolKind.Event,
    "include": SymbolKind.File,
    "section": SymbolKind.String,
    "term": SymbolKind.String,
}


def definition(desk: Desk, buffer: Buffer, offset: int) -> types.Location | None:
    for statement in statements_at(buffer.document, offset):
        if (text := reference(statement)) and covers(text.span, offset) and (path := named_file(statement)):
            with suppress(IdxError):
                return desk.location(Span(read_source(path), 0, 0))
    word = word_at(buffer.document, offset)
    declared = names_in_scope(desk, buffer, offset).get(word.text) if word and word.role == "value" else None
    if declared is None:
        return None
    span = declared.name.span
    return (
        types.Location(buffer.uri, buffer.range(span)) if buffer.holds(span.source) else desk.location(span)
    )


def outline(buffer: Buffer, statements: Iterable[Statement]) -> list[types.DocumentSymbol]:
    """Blocks, declarations and prose. Single rules would bury them."""
    return [
        _symbol(buffer, statement)
        for statement in statements
        if statement.kind in _SYMBOLS or statement.kind in BLOCKS or statement.body
    ]


def _symbol(buffer: Buffer, statement: Statement) -> types.DocumentSymbol:
    label, detail = statement.head.span, None
    if statement.kind in _SYMBOLS:
        label, detail = statement.parts[0].span, statement.kind
        if statement.parts[0].kind == "name" and statement.title:
            detail = f"{detail}: {statement.title}"
    columns = [
        types.DocumentSymbol(one.name.text, _SYMBOLS[one.kind], where, where, one.title)
        for one in declared_by(statement)
        if one.kind == "column" and (where := buffer.range(one.name.span))
    ]
    return types.DocumentSymbol(
        name=" ".join(label.text.split()),
        kind=_SYMBOLS.get(statement.kind, SymbolKind.Namespace),
        range=buffer.range(statement.span),
        selection_range=buffer.range(label),
        detail=detail,
        children=[*columns, *outline(buffer, statement.body)],
    )
