"""Writing a guideline: with the calendar's dates and the examples that hold."""

from datetime import date
from pathlib import Path
from typing import cast, get_args

from attrs import evolve

import docgen
from dsl.diagnostics import Diagnostic, IdxError, fault, warning
from dsl.plan.rulebook import Plan
from idxlang.files import write_files
from interpreter.days import to_date, to_day
from interpreter.examples.trial import run_example
from interpreter.results.schedule import scheduled_reviews

FORMATS: tuple[str, ...] = get_args(docgen.Format)


def format_of(path: Path) -> docgen.Format:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise fault(
            f"`{path.name}` names no format that a guideline comes in", "end it in .pdf, .html or .md"
        )
    return cast(docgen.Format, suffix)


def write_guideline(
    plan: Plan, path: Path, style: Path | None = None, templates: Path | None = None
) -> list[Diagnostic]:
    """Gives a warning for each example that is left out because the rules do not bear it out."""
    kind = format_of(path)
    failing = [example for example in plan.examples if not run_example(plan, example).passed]
    plan = evolve(plan, examples=tuple(example for example in plan.examples if example not in failing))
    content = docgen.render(plan, kind, worked_year=worked_year(plan), style=style, templates=templates)
    write_files(path.parent, {path.name: content})
    message, remedy = "this example fails, so the guideline leaves it out", "`idx test` shows the difference"
    return [warning("examples", message, remedy, example.span) for example in failing]


def worked_year(plan: Plan) -> list[docgen.ScheduledDates]:
    year = docgen.worked_year_of(plan)
    try:
        reviews = scheduled_reviews(plan, to_day(date(year, 1, 1)), to_day(date(year, 12, 31)))
    except IdxError:
        # Only the data can tell these days, so the rules stand without an example.
        return []
    return [
        docgen.ScheduledDates(
            selection=None if review.reweight_only else to_date(review.selection),
            weighing=to_date(review.weighing)
            if review.reweight_only or review.rules.schedule.weighing
            else None,
            fixing=None if review.fixing is None else to_date(review.fixing),
            rebalance=to_date(review.rebalance),
            reweight_only=review.reweight_only,
        )
        for review in reviews
    ]
