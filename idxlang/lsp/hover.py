"""What a rule becomes in the guideline, and what the word under the pointer means."""

from lsprotocol import types

import docgen
from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.catalogue.entries import Field
from dsl.checker.calls import signature
from idxlang.lsp.buffers import Buffer
from idxlang.lsp.desk import Desk
from idxlang.lsp.names import Word, covers, names_in_scope, word_at


def hover(desk: Desk, buffer: Buffer, offset: int) -> types.Hover | None:
    word = word_at(buffer.document, offset)
    parts = [_sentence(desk, buffer, offset), _meaning(desk, buffer, word) if word else None]
    if not any(parts):
        return None
    # As plain text, so that nothing a writer types can become a link or an image.
    content = types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(filter(None, parts)))
    return types.Hover(content, buffer.range(word.span) if word else None)


def field_meaning(field: Field) -> str:
    scope = "per security" if field.type.per_security else "index-wide"
    return f"{field.name}: {field.title} ({field.type.kind}, {scope})\n{field.meaning}"


def function_meaning(name: str) -> str:
    forms = (function for function in FUNCTIONS.values() if function.name == name)
    return "\n\n".join(f"{signature(form).strip('`')}\n{form.meaning}" for form in forms)


def _sentence(desk: Desk, buffer: Buffer, offset: int) -> str | None:
    """None while the rulebook has errors: an earlier sentence could be out of date."""
    plan = desk.check(buffer)[1].plan
    source = next((one for one in plan.sources if buffer.holds(one)), None) if plan else None
    sentence = docgen.sentence_at(plan, source.name, offset) if plan and source else None
    return f"In the guideline:\n{sentence}" if sentence else None


def _meaning(desk: Desk, buffer: Buffer, word: Word) -> str | None:
    if word.role != "value":
        return function_meaning(word.text) if word.role == "function" else None
    if declared := names_in_scope(desk, buffer, word.span.start).get(word.text):
        span = declared.name.span
        if span.source is buffer.source and covers(span, word.span.start):
            return None
        return f"From {span.source.name}, line {span.line}:\n{declared.statement.head.span.text}"
    return field_meaning(FIELDS[word.text]) if word.text in FIELDS else None
