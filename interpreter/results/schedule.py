"""The scheduled reviews in a period, with no calculation."""

from dsl.diagnostics import fault
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.schedule import DaysWith
from interpreter.arrays import Ints
from interpreter.calendars.calendar import Calendar
from interpreter.calendars.schedule import Review, Schedule
from interpreter.data.model import MarketData
from interpreter.days import to_day
from interpreter.run import Calculator


def scheduled_reviews(plan: Plan, first: int, last: int, data: MarketData | None = None) -> list[Review]:
    calendars = [rules.schedule.calendar for rules in plan.all_rules]
    by_data = next((calendar for calendar in calendars if isinstance(calendar, DaysWith)), None)

    def days_with(rules: Rules, name: str) -> Ints:
        if data is None:
            span = by_data.span if by_data else None
            raise fault(
                "these calculation days depend on the data", "give the data folder too, with `--data`", span
            )
        return Calculator(data).run(plan).context.days_with(rules, name)

    start = to_day(plan.index.start)
    calendar = Calendar(plan, min(first, start), max(last, start), data.holidays() if data else {}, days_with)
    reviews = Schedule(plan, calendar).between(first, last)
    calendar.require(min([first, *(review.selection for review in reviews)]), last)
    return reviews
