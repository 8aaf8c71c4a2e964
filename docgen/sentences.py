"""Single rules in plain text, for editors and explanations."""

import re

from docgen.chapters import measures
from docgen.chapters.notes import place_of, places
from docgen.guideline import draft
from docgen.marks import plain, replace_marked, without_readings
from docgen.outline import Block, Section, as_text, descend, reword
from docgen.wording import screens, steps
from docgen.wording.writer import Writer
from dsl.plan.declarations import Definition
from dsl.plan.expressions import Expression
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.steps import Branch, Fill, Key, Quota, Step, Take
from dsl.source import Span


def description(rules: Rules, node: Node) -> str:
    writer = Writer(rules)
    match node:
        case Step():
            return as_text([steps.step(writer, node)])
        case Definition():
            return as_text([measures.definition(writer, node)])
        case Key(value) | Branch(value) | Take(value):
            return description(rules, value)
        case Quota():
            return plain(screens.quotas(writer, (node,)))
    if not isinstance(node, Expression):
        raise TypeError(f"a {type(node).__name__} is neither a step nor an expression")
    words = writer.clause(node) if node.type.kind == "yes/no" else writer.noun(node)
    displays = as_text([writer.provision(node)])
    return plain(words) + (f". {displays}" if displays else "")


def sentence(plan: Plan, source_name: str, offset: int) -> str | None:
    source = next((each for each in plan.sources if each.name == source_name), None)
    if source is None or not 0 <= offset < len(source.text):
        return None
    here = Span(source, offset, offset + 1)
    amended = [each.rules for each in plan.amendments if _holds(each.span, here)]
    rules = amended[0] if amended else plan.rules
    if re.match(r'(?:[^"#]|"[^"]*")*#', here.line_text[: here.column]) and '"""' not in source.text[:offset]:
        return None
    inner = [node for node in walk(rules) if isinstance(node, Step | Branch) and _holds(node.span, here)]
    if inner and isinstance(inner[-1], Step) and not isinstance(inner[-1], Fill):
        return description(rules, inner[-1])
    chapters = draft(plan, Writer(rules))
    candidates = list(places(chapters))
    place = place_of(_statement(here), candidates)
    return _without_references(place.block, chapters) if place else None


def _statement(here: Span) -> Span:
    """The part of the line between semicolons and braces."""
    start = here.start - here.column + 1
    for part in re.finditer(r'[^\s;{}#](?:[^;{}"#]|"[^"]*")*', here.line_text):
        if part.start() < here.column <= part.end():
            return Span(here.source, start + part.start(), start + part.start() + len(part[0].rstrip()))
    return here


def _holds(span: Span, here: Span) -> bool:
    return span.source is here.source and span.start <= here.start < span.end


def _without_references(block: Block, chapters: list[Section]) -> str:
    titles = {part.label: part.title for part in descend(chapters) if isinstance(part, Section)}

    def named(text: str) -> str:
        text = without_readings(text)
        return replace_marked(text, "section", lambda label: f"“{titles.get(label, label.capitalize())}”")

    return as_text([reword(block, named)])
