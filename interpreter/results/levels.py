"""Levels and target weights."""

import numpy as np

from interpreter.results.table import Table, as_dates
from interpreter.run import Run

WEIGHT_PLACES = 12


def levels(run: Run) -> Table:
    codes = [variant.code for variant in run.plan.rules.variants]
    columns = {"date": as_dates(run.days)} | {code: run.published(code).values for code in codes}
    return Table(columns, dict.fromkeys(codes, run.plan.rules.calculation.rounding.level))


def targets(run: Run) -> Table:
    done = run.targets
    sizes = [len(one.columns) for one in done]
    columns = {
        "selection_date": as_dates([one.composition.review.selection for one in done]).repeat(sizes),
        "rebalance_date": as_dates([one.day for one in done]).repeat(sizes),
        "id": np.concatenate([one.columns for one in done]) if done else np.empty(0, object),
        "weight": np.concatenate([[], *(one.weights for one in done)]),
    }
    return Table(columns, {"weight": WEIGHT_PLACES}, {"id": run.context.market.ids} if done else {})
