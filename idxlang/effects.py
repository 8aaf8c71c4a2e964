"""What a change of rules does to an index: both rulebooks on the same data, side by side."""

from datetime import date
from math import fsum
from pathlib import Path

import numpy as np
from attrs import frozen

from dsl.plan.rulebook import Plan
from interpreter.data import open_data
from interpreter.days import to_date
from interpreter.results.makeup import Makeup
from interpreter.run import Calculator, Run

_UNROUNDED_PLACES = 6
_SAME_WEIGHTS = 1e-10


@frozen
class LevelEffect:
    """Over the days on which both have a level."""

    variant: str
    first_difference: date | None
    last_day: date
    old: float
    new: float
    largest_difference: float


@frozen
class CompositionEffect:
    day: date
    components_in: list[str]  # under the new rules only
    components_out: list[str]
    weight_moved: float  # the one-way turnover from the old targets to the new


@frozen
class Effect:
    places: int
    levels: list[LevelEffect]
    compositions: list[CompositionEffect]
    old_turnover: float | None  # one-way, a year
    new_turnover: float | None


def effect_of(before: Plan, after: Plan, data: Path) -> Effect:
    calculator = Calculator(open_data(data))
    old, new = calculator.run(before), calculator.run(after)
    declared = [plan.rules.calculation.rounding.level for plan in (before, after)]
    places = max(_UNROUNDED_PLACES if places is None else places for places in declared)
    if not (old.walks and new.walks):
        return Effect(places, _levels(old, new), [], None, None)
    turnovers = (Makeup(run).annual_turnover() for run in (old, new))
    return Effect(places, _levels(old, new), _compositions(old, new), *turnovers)


def _levels(old: Run, new: Run) -> list[LevelEffect]:
    days, in_old, in_new = np.intersect1d(old.days, new.days, return_indices=True)
    effects = []
    for code in (code for code in new.scales if code in old.scales and len(days)):
        was, now = old.published(code).values[in_old], new.published(code).values[in_new]
        differs = ~np.isclose(was, now, rtol=1e-12, atol=0)
        first = to_date(days[differs.argmax()]) if differs.any() else None
        largest = round(float((now - was)[np.abs(now - was).argmax()]), 10)
        effects.append(LevelEffect(code, first, to_date(days[-1]), float(was[-1]), float(now[-1]), largest))
    return effects


def _compositions(old: Run, new: Run) -> list[CompositionEffect]:
    """On each day on which either rebalances, the targets then in force."""
    effects = []
    for day in sorted({targets.day for run in (old, new) for targets in run.targets}):
        was, now = _targets_on(old, day), _targets_on(new, day)
        moved = fsum(abs(now.get(one, 0) - was.get(one, 0)) for one in was | now) / 2
        if was and now and moved > _SAME_WEIGHTS:
            entering, leaving = sorted(now.keys() - was.keys()), sorted(was.keys() - now.keys())
            effects.append(CompositionEffect(to_date(day), entering, leaving, moved))
    return effects


def _targets_on(run: Run, day: int) -> dict[str, float]:
    for targets in reversed(run.targets):
        if targets.day <= day:
            return dict(zip(run.context.market.ids[targets.columns], targets.weights.tolist(), strict=True))
    return {}
