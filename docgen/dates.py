"""The worked year of dates that a guideline prints."""

from datetime import date

from attrs import frozen

from dsl.plan.rulebook import Plan


@frozen
class ScheduledDates:
    selection: date | None
    weighing: date | None
    fixing: date | None
    rebalance: date
    reweight_only: bool


def worked_year_of(plan: Plan) -> int:
    """The year of the document, or else the first whole year under its latest rules."""
    index = plan.index
    changes = [index.start, *(amendment.effective for amendment in plan.amendments)]
    first_whole = max(day.year + (day > date(day.year, 1, 1)) for day in changes)
    return max([first_whole, *(day.year for day in (index.dated, index.live_from) if day)])
