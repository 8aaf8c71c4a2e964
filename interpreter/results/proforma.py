"""Compositions that have been selected by the last day, and have yet to take effect."""

import numpy as np
from attrs import evolve

from interpreter.arrays import Ints, Values
from interpreter.basket.reviews import Targets
from interpreter.calendars.schedule import Review
from interpreter.expressions.frame import spread
from interpreter.results.levels import WEIGHT_PLACES
from interpreter.results.rows import stacked
from interpreter.results.table import Table, as_dates
from interpreter.run import Run

_COLUMNS = ("selection_date", "weighing_date", "rebalance_date", "id", "weight", "current_weight", "change")


def pending(run: Run) -> list[Targets]:
    """One whose weighing day is still to come is weighed on the last day."""
    if not run.walks:
        return []
    _ = run.warnings  # settled first, so that they say nothing of what is only planned
    walk, end = run.first_walk, run.context.end
    reviews, soonest = walk.reviews, run.context.calendar.after(end)
    found = [reviews.targets(reviews.waiting, soonest)] if reviews.waiting else []
    due = [review for review in (reviews.triggered, *reviews.upcoming) if review and _is_known(review, end)]
    for review in sorted(due, key=lambda review: review.rebalance):
        roster = found[-1].composition.selected if found else np.flatnonzero(walk.book.roster)
        composition = run.composer.compose(evolve(review, weighing=min(review.weighing, end)), roster)
        found.append(reviews.targets(composition, max(review.rebalance, soonest)))
        # Later ones on the same selection would only repeat it.
        due_again = [one for one in due if one.rebalance > review.rebalance]
        if all(one.selection == review.selection for one in due_again):
            break
    return found


def proforma(run: Run, planned: list[Targets]) -> Table:
    blocks = [_block(run, targets) for targets in planned]
    return stacked(_COLUMNS, blocks, {"weight": WEIGHT_PLACES, "current_weight": WEIGHT_PLACES})


def _is_known(review: Review, end: int) -> bool:
    return (review.weighing if review.reweight_only else review.selection) <= end


def _block(run: Run, targets: Targets) -> tuple[Values, ...]:
    held, weights = run.weights_after(run.first_walk.book.code, run.context.end)
    review = targets.composition.review
    columns: Ints = np.union1d(held, targets.columns)
    change = np.where(np.isin(columns, held), "stays", "enters").astype(object)
    change[~np.isin(columns, targets.columns)] = "leaves"
    return (
        *(as_dates([day]).repeat(len(columns)) for day in (review.selection, review.weighing, targets.day)),
        run.context.market.ids[columns],
        spread(targets.weights, targets.columns, columns, 0.0)[0],
        spread(weights, held, columns, 0.0)[0],
        change,
    )
