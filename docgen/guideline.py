"""A plan to the outline of its guideline.

1. The chapters are drafted from the latest rules, and the writer's sections, comments and readings join them.
2. The worked examples follow, and the version history, for which each amendment is compared with the rules
   before it.
3. Defined terms are marked, and those in use make up the glossary.
4. The sections are numbered, and references to them are filled in.
"""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from docgen.chapters import calculation, composition, specifications
from docgen.chapters.corporate_actions import corporate_actions
from docgen.chapters.data import data
from docgen.chapters.discretion import discretion
from docgen.chapters.examples import examples
from docgen.chapters.glossary import Glossary
from docgen.chapters.history import history
from docgen.chapters.measures import Measures
from docgen.chapters.notes import annotated
from docgen.chapters.schedule import schedule
from docgen.comparison import Version
from docgen.dates import ScheduledDates
from docgen.marks import clean, code, mark, plain, replace_marked, verbatim
from docgen.outline import (
    Block,
    Cover,
    Document,
    Section,
    blocks,
    descend,
    provision,
    reword,
)
from docgen.wording.english import capital, day, series
from docgen.wording.prose import prose
from docgen.wording.writer import Writer
from dsl.plan.prose import CHAPTERS
from dsl.plan.rulebook import Index, Plan


def guideline(plan: Plan, worked_year: Sequence[ScheduledDates] = ()) -> Document:
    *earlier, writer = map(Writer, plan.all_rules)
    chapters = draft(plan, writer, worked_year)
    glossary = Glossary(plan, writer, earlier, chapters)
    text = [
        reword(part, glossary.find_terms)
        for part in blocks(
            *chapters, examples(plan), history(plan, versions(plan)) if plan.amendments else None
        )
    ]
    return Document(cover(plan), _numbered([*text, glossary.chapter(text), _source(plan)]))


def draft(plan: Plan, writer: Writer, worked_year: Sequence[ScheduledDates] = ()) -> list[Section]:
    """The chapters for the rules in force at one time."""
    measures = Measures(writer)
    drafted = (
        specifications.introduction(plan.index, writer),
        specifications.specifications(plan.index, writer),
        composition.selection(writer, measures),
        composition.weighting(writer, measures),
        schedule(writer, measures, worked_year),
        calculation.calculation(plan.index, writer, measures),
        corporate_actions(writer.rules),
        discretion(writer),
        data(writer),
    )
    by_topic = {chapter.label: chapter for chapter in drafted if chapter}
    # The rulebook's own sections come before those that it shares with others.
    for own in sorted(plan.sections, key=lambda each: each.span.source is not plan.sources[0]):
        topic, title = own.topic, clean(own.title)
        chapter = by_topic.get(topic) or Section(topic, capital(topic.replace("_", " ")), ())
        words = provision(*prose(writer, own.prose), origin=(own.span,))
        by_topic[topic] = evolve(
            chapter, blocks=(*chapter.blocks, Section(f"prose-{title}", title, (words,)))
        )
    chapters, readings = annotated(writer, [by_topic[topic] for topic in CHAPTERS if topic in by_topic])
    return [*chapters, readings] if readings else chapters


def versions(plan: Plan) -> list[Version]:
    """The rules as first in force, and as each amendment left them."""
    return [Version(writer, draft(plan, writer)) for writer in map(Writer, plan.all_rules)]


def _source(plan: Plan) -> Section:
    files = series(code(source.name) for source in plan.sources)
    text = (
        f"The rules in this document exist in machine-readable form in {files}. The PDF edition carries "
        f"{'these files as attachments' if len(plan.sources) > 1 else 'this file as an attachment'}. The "
        f"SHA-256 hash of {'their bytes, taken in that order,' if len(plan.sources) > 1 else 'its bytes'} "
        "is:"
    )
    return Section("source", "Rulebook", blocks(text, code(plan.digest)), restates=True)


def cover(plan: Plan) -> Cover:
    index = plan.index
    details = [*_edition(index)]
    if plan.amendments:
        last = plan.amendments[-1]
        details.append(
            f"As amended by version {verbatim(last.version)}, with effect from {day(last.effective)}"
        )
    notices = [verbatim(re.sub(r"(?<=\w)'", "’", index.notice))] if index.notice else []
    if plan.overrides:
        changed = series(code(f"{name}={value}") for name, value in plan.overrides)
        notices.append(f"This edition departs from the rulebook: it was prepared with {changed}.")
    dated = max([index.dated or index.start, *(amendment.effective for amendment in plan.amendments)])
    name, author = clean(index.name), clean(index.administrator or "")
    return Cover(
        name,
        author,
        plain(" · ".join(details)),
        dated,
        verbatim(name),
        "Index Guideline",
        tuple(details),
        tuple(notices),
    )


def _edition(index: Index) -> Iterator[str]:
    if index.version:
        yield f"Version {verbatim(index.version)}"
    if index.dated:
        yield day(index.dated) if index.version else f"Version of {day(index.dated)}"


def _numbered(parts: Sequence[Block]) -> tuple[Section, ...]:
    chapters = _with_numbers(parts, "")
    numbers = {part.label: part.number for part in descend(chapters) if isinstance(part, Section)}

    def reference(label: str) -> str:
        if label not in numbers:  # only the wording of an earlier version can refer to a section that is gone
            return "this Guideline"
        return mark("section", f"Section\u00a0{numbers[label]}", label)

    filled = (
        reword(chapter, lambda text: replace_marked(text, "section", reference)) for chapter in chapters
    )
    return tuple(chapter for chapter in filled if isinstance(chapter, Section))


def _with_numbers(parts: Sequence[Block], prefix: str) -> tuple[Block, ...]:
    numbered, count = [], 0
    for block in parts:
        if isinstance(block, Section):
            count += 1
            block = evolve(
                block, number=f"{prefix}{count}", blocks=_with_numbers(block.blocks, f"{prefix}{count}.")
            )
        numbered.append(block)
    return tuple(numbered)
