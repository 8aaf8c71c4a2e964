"""Writing a guideline: the one place where the calendar's dates meet the document."""

from datetime import date
from pathlib import Path
from typing import cast, get_args

import docgen
from dsl.diagnostics import IdxError, fault
from dsl.plan.rulebook import Plan
from idxlang.files import write_files
from interpreter.days import to_date, to_day
from interpreter.results.schedule import scheduled_reviews

FORMATS: tuple[str, ...] = get_args(docgen.Format)


def format_of(path: Path) -> docgen.Format:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise fault(
            f"`{path.name}` names no format that a guideline comes in", "end it in .pdf, .html or .md"
        )
    return cast(docgen.Format, suffix)


def write_guideline(plan: Plan, path: Path, style: Path | None = None, templates: Path | None = None) -> None:
    content = docgen.render(
        plan, format_of(path), worked_year=worked_year(plan), style=style, templates=templates
    )
    write_files(path.parent, {path.name: content})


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
