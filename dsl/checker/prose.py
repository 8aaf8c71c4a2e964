"""Sections, terms, `##` comments and readings."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import cast

from attrs import evolve

from dsl.checker.draft import Key
from dsl.checker.scope import Scope
from dsl.diagnostics import closest, fault
from dsl.plan.expressions import Constant, Expression, Name
from dsl.plan.prose import CHAPTERS, Mention, Note, Prose, Section, Term, Topic
from dsl.source import Span
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import choose_from

# What prose can print of the `index` block. None where the block does not give it.
Details = Mapping[str, Constant | None]

_MENTION = re.compile(r"\{([^\W\d]\w*)\}")
_TOPICS: dict[str, Topic] = {
    **dict.fromkeys(("language", "include"), "introduction"),
    **dict.fromkeys(("index", "variant"), "specifications"),
    **dict.fromkeys(("pool", "table", "selection"), "selection"),
    **dict.fromkeys(("define", "parameter", "term"), "definitions"),
    **dict.fromkeys(("inputs", "input"), "data"),
    **dict.fromkeys(("calculation", "level", "scale"), "calculation"),
    **dict.fromkeys(("disruption", "missing_price"), "disruption"),
    **dict.fromkeys(("section", "amendment"), "governance"),
    "weighting": "weighting",
    "schedule": "schedule",
    "actions": "corporate_actions",
}


def check_section(scope: Scope, details: Details, statement: Statement) -> Section:
    title, chapter, text = statement.parts[0], statement.head.find("name"), statement.parts[-1]
    if chapter and chapter.text not in CHAPTERS:
        raise fault(
            f"there is no chapter called `{chapter.text}`", choose_from(chapter.text, CHAPTERS), chapter.span
        )
    topic = cast(Topic, chapter.text if chapter else "governance")
    return Section(title.text, topic, _prose(scope, details, text), span=statement.span)


def check_term(scope: Scope, details: Details, statement: Statement) -> Term:
    return Term(statement.parts[0].text, _prose(scope, details, statement.parts[1]), span=statement.span)


def check_notes(scope: Scope, details: Details) -> tuple[Note, ...]:
    """Those of the statements in force: a note goes when its statement is replaced."""
    statements = {id(one): (key, one) for key, entry in scope.draft.entries.items() for one in entry}.values()
    notes = (
        note
        for key, statement in statements
        if statement.kind not in ("amendment", "example")
        for inner in _with_steps(statement)
        for note in notes_on(scope, details, inner, _topic(key, statement))
    )
    return tuple(
        sorted(
            notes,
            key=lambda note: (note.span.source is scope.rulebook, note.span.source.name, note.span.start),
        )
    )


def notes_on(scope: Scope, details: Details, statement: Statement, topic: Topic) -> Iterator[Note]:
    for note in statement.notes:
        is_reading = note.kind == "reading"
        prose = scope.report.attempt(_prose, scope, details, note.parts[0] if is_reading else note)
        if prose:
            yield Note("reading" if is_reading else "comment", prose, topic, span=statement.span)


def _with_steps(statement: Statement) -> Iterable[Statement]:
    """The entries of other blocks are in the draft on their own."""
    return statement.walk() if statement.kind in ("table", "pool", "selection", "weighting") else [statement]


def _topic(key: Key, statement: Statement) -> Topic:
    chapter = statement.head.find("name") if statement.kind == "section" else None
    return cast(Topic, chapter.text) if chapter else _TOPICS.get(statement.kind) or _TOPICS[key[0]]


def _prose(scope: Scope, details: Details, phrase: Phrase) -> Prose:
    pieces: list[str | Mention] = [""]
    mention = partial(_mentioned, scope, details, phrase.span)
    for at, piece in enumerate(_MENTION.split(_unwrapped(phrase.text))):
        if at % 2 and (value := mention(piece)):
            pieces += [Mention(value, span=value.span), ""]
        else:
            pieces[-1] = f"{pieces[-1]}{{{piece}}}" if at % 2 else f"{pieces[-1]}{piece}"
    return tuple(filter(None, pieces))


def _unwrapped(text: str) -> str:
    """One line for each paragraph and each item of a list."""
    paragraphs = (paragraph.strip() for paragraph in re.split(r"\n\s*\n", text))
    lines = (
        "\n".join(line.strip() for line in paragraph.split("\n")) for paragraph in paragraphs if paragraph
    )
    return "\n\n".join(re.sub(r"\n(?!- )", " ", paragraph) for paragraph in lines)


def _mentioned(scope: Scope, details: Details, text: Span, name: str) -> Expression | None:
    at = text.start + max(text.text.find(f"{{{name}}}"), 0)
    span = Span(text.source, at, min(at + len(name) + 2, text.end))
    if name in details and not scope.draft.get("name", name):
        if (detail := details[name]) is None and not scope.report.failed:
            raise fault(
                f"the `index` block gives nothing to print for `{{{name}}}`",
                "add it there, or take this out",
                span,
            )
        return evolve(detail, span=span) if detail else None
    if scope.knows(name):
        value = scope.lookup(Phrase("name", span, text=name))
        return scope.written(value) if isinstance(value, Name) and value.origin == "parameter" else value
    if match := closest(name, [*details, *scope.draft.keys_after("name")], cutoff=0.8):
        scope.report.warn(
            "prose",
            f"`{{{name}}}` names nothing, and is printed as it is",
            f"did you mean `{{{match}}}`?",
            span,
        )
    return None
