"""A rulebook's scheduled days, as a table."""

from datetime import date

import numpy as np

from dsl.diagnostics import fault
from dsl.limits import FIRST_YEAR, LAST_YEAR
from dsl.plan.rulebook import Plan
from idxlang.rulebook import Data
from interpreter.data import open_data
from interpreter.days import to_day
from interpreter.results.schedule import scheduled_reviews
from interpreter.results.table import Table, as_dates


def schedule_table(plan: Plan, first: date, last: date, data: Data | None) -> Table:
    if first > last or first.year < FIRST_YEAR or last.year > LAST_YEAR:
        remedy = f"give the earlier day first, and years from {FIRST_YEAR} to {LAST_YEAR}"
        raise fault(f"there is no schedule from {first} to {last}", remedy)
    reviews = scheduled_reviews(plan, to_day(first), to_day(last), None if data is None else open_data(data))
    columns = {"selection_date": as_dates([review.selection for review in reviews])}
    if any(rules.schedule.weighing for rules in plan.all_rules):
        columns["weighing_date"] = as_dates([review.weighing for review in reviews])
    if any(rules.schedule.fixing for rules in plan.all_rules):
        columns["fixing_date"] = as_dates([review.fixing or review.rebalance for review in reviews])
    columns["rebalance_date"] = as_dates([review.rebalance for review in reviews])
    columns["kind"] = np.array(
        ["reweight" if review.reweight_only else "rebalance" for review in reviews], object
    )
    return Table(columns)
