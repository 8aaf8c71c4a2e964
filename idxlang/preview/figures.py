"""The few results of a run that the page shows."""

from collections.abc import Mapping
from datetime import date

from attrs import field, frozen

from interpreter.arrays import Floats, Ints
from interpreter.days import to_date
from interpreter.results.makeup import descriptions
from interpreter.run import Run

_UNROUNDED_PLACES = 4


@frozen(eq=False)
class Figures:
    days: Ints
    levels: Mapping[str, Floats]  # by variant
    places: int
    rebalanced: date | None = None  # the latest rebalance, if there is a basket
    weights: Mapping[str, float] = field(factory=dict)  # its targets, by id
    names: Mapping[str, str | None] = field(factory=dict)

    @property
    def last_day(self) -> date:
        return to_date(self.days[-1])

    @property
    def last_levels(self) -> dict[str, float]:
        return {code: float(values[-1]) for code, values in self.levels.items()}


def figures_of(run: Run) -> Figures:
    levels = {variant.code: run.published(variant.code).values for variant in run.plan.rules.variants}
    rounding = run.plan.rules.calculation.rounding.level
    places = _UNROUNDED_PLACES if rounding is None else rounding
    if not run.targets:
        return Figures(run.days, levels, places)
    last, market = run.targets[-1], run.context.market
    ids = market.ids[last.columns]
    weights = dict(zip(ids, last.weights.tolist(), strict=True))
    names = dict(zip(ids, descriptions(market, "name", last.day, last.columns), strict=True))
    return Figures(run.days, levels, places, to_date(last.day), weights, names)
