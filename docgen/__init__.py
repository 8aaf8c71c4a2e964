"""A `Plan` to its guideline document, and plain tables to the run report.

The plan becomes an outline (`guideline`, `chapters`, `wording`), which templates give a format (`output`).
Each function imports what it needs, so that importing the package costs next to nothing.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from docgen.dates import ScheduledDates, worked_year_of
from dsl.plan.node import Node
from dsl.plan.rulebook import Plan, Rules

__all__ = [
    "Format",
    "ScheduledDates",
    "changes",
    "describe",
    "render",
    "render_redline",
    "sentence_at",
    "worked_year_of",
]

Format = Literal["pdf", "html", "md"]


def render(
    plan: Plan,
    format: Format,
    *,
    worked_year: Sequence[ScheduledDates] = (),
    style: Path | None = None,
    templates: Path | None = None,
) -> bytes:
    """The guideline. `style` is a house-style file, and `templates` a folder of overrides."""
    from docgen.guideline import guideline
    from docgen.output.publishing import publish

    attachments = [(source.name, source) for source in plan.sources]
    return publish(guideline(plan, worked_year), format, attachments, style, templates)


def changes(old: Plan, new: Plan) -> list[str]:
    """The changes of rule in plain sentences. Layout and `#` comments make no difference."""
    from docgen.changelog import changes_between
    from docgen.marks import plain, replace_marked

    found = changes_between(old, new)
    return [plain(replace_marked(text, "section", lambda _: "the Guideline")) for text in found]


def render_redline(
    old: Plan, new: Plan, format: Format, *, style: Path | None = None, templates: Path | None = None
) -> bytes:
    """The new guideline, with the differences from the old one marked."""
    from docgen.guideline import guideline
    from docgen.output.publishing import publish
    from docgen.redline import redline

    document = redline(guideline(old), guideline(new), changes(old, new))
    plans = {"old": old, "new": new}
    attachments = [(f"{age}/{source.name}", source) for age, plan in plans.items() for source in plan.sources]
    return publish(document, format, attachments, style, templates)


def sentence_at(plan: Plan, source_name: str, offset: int) -> str | None:
    """What the rule at a place in one of the plan's sources becomes, as plain text."""
    from docgen.sentences import sentence

    return sentence(plan, source_name, offset)


def describe(rules: Rules, node: Node) -> str:
    """A step or a definition as sentences, or an expression as a phrase, in plain text."""
    from docgen.sentences import description

    return description(rules, node)
