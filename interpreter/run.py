"""One rulebook calculated on one set of data."""

from collections.abc import Callable, Hashable
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from dsl.diagnostics import Diagnostic, fault
from dsl.plan.calculation import Variant
from dsl.plan.declarations import IndexInput
from dsl.plan.rulebook import Plan
from interpreter.arrays import Floats, Ints
from interpreter.basket.reviews import Targets
from interpreter.basket.walk import Walk
from interpreter.composition.composer import Composer
from interpreter.context import Context
from interpreter.data.model import History, MarketData
from interpreter.days import iso, to_day
from interpreter.market.market import Market
from interpreter.outages import Outages
from interpreter.rounding import rounded
from interpreter.series import DailySeries
from interpreter.vetting import doubts


class Calculator:
    """Runs rulebooks on one set of data. An index that others take as an input is calculated once."""

    def __init__(self, data: MarketData, to: int | None = None) -> None:
        self.market, self._to = Market(data), to
        self._inputs: dict[Hashable, Run] = {}
        # Kept for as long as the caller does, in case a later rulebook takes one as its input.
        self._runs: WeakValueDictionary[Hashable, Run] = WeakValueDictionary()

    def run(self, plan: Plan) -> "Run":
        if self._to is not None:
            return Run(plan, self, self._to)
        identity = _identity(plan)
        run = self._runs[identity] = self._inputs.get(identity) or Run(plan, self, None)
        return run

    def input(self, plan: Plan) -> "Run":
        """To the end of the data, as its days may lay out another index's calendar."""
        if _identity(plan) not in self._inputs:
            self._inputs[_identity(plan)] = self._runs.get(_identity(plan)) or Run(plan, self, None)
        return self._inputs[_identity(plan)]


class Run:
    def __init__(
        self,
        plan: Plan,
        calculator: Calculator,
        to: int | None,
        composer: Callable[[Context], Composer] = Composer,
    ) -> None:
        self.plan, self._calculator = plan, calculator
        self.others: dict[int, Run] = {}  # the indices that it takes as inputs
        self.context = Context(plan, calculator.market, self._other, to)
        self.composer = composer(self.context)
        self.walks: dict[str, Walk] = {}
        self.baskets: dict[str, History] = {}
        for variant in plan.rules.variants if self.context.has_basket else ():
            walk = self.walks[variant.code] = Walk(self.composer, variant)
            if len(self.walks) == 1:
                self.context.past.weights_on = walk.book.ledger.weights
            self.baskets[variant.code] = walk.run()
        self.days = next(iter(self.baskets.values())).days if self.baskets else self._days_with_a_level()
        self.unscaled = {variant.code: self._levels(variant) for variant in plan.rules.variants}
        self.scales = {variant.code: self._scale(variant) for variant in plan.rules.variants}
        self._published: dict[str, History] = {}

    @property
    def first_walk(self) -> Walk:
        """Of an index with a basket. It stands for all variants where they agree."""
        return next(iter(self.walks.values()))

    @property
    def targets(self) -> list[Targets]:
        """Each composition as it took effect, which is the same for all variants."""
        return self.first_walk.reviews.done if self.walks else []

    def levels(self, variant: str) -> Floats:
        """Unrounded."""
        return self.unscaled[variant] * self.scales[variant]

    def published(self, variant: str) -> History:
        if variant not in self._published:
            places = self.plan.rules.calculation.rounding.level
            self._published[variant] = History(self.days, rounded(self.levels(variant), places))
        return self._published[variant]

    def weights_after(self, variant: str, day: int) -> tuple[Ints, Floats]:
        return self.walks[variant].book.ledger.weights(day, after_close=True)

    def traded_weights(self, variant: str, day: int) -> tuple[Ints, Floats]:
        """Without the securities that this rulebook adds, which another does not know."""
        columns, weights = self.weights_after(variant, day)
        traded = self.context.market.are_traded(columns)
        return columns[traded], weights[traded]

    @cached_property
    def warnings(self) -> list[Diagnostic]:
        """All that is doubtful in the rules as applied, and in the data that they used."""
        inherited = [warning for other in self.others.values() for warning in other.warnings]
        found = doubts(self)
        return list(
            dict.fromkeys([*self.context.warnings, *found, *self.context.market.data.warnings, *inherited])
        )

    def _other(self, plan: Plan) -> "Run":
        if id(plan) not in self.others:
            self.others[id(plan)] = self._calculator.input(plan)
        return self.others[id(plan)]

    def _days_with_a_level(self) -> Ints:
        outages, days = Outages(self.context), self.context.days
        skipped = [
            day for day in sorted(outages.disruptions) if day in days[1:] and not outages.has_level(day)
        ]
        return np.setdiff1d(days, skipped) if skipped else days

    def _levels(self, variant: Variant) -> Floats:
        basket = self.baskets.get(variant.code)
        if basket and all(rules.variant(variant.code).level is None for rules in self.plan.all_rules):
            return basket.values
        return DailySeries(self.composer, variant, self.days, basket).levels().values

    def _scale(self, variant: Variant) -> float:
        if variant.scaling is None:
            return 1.0
        day, span = to_day(variant.scaling.on), variant.scaling.span
        if self.context.end < day <= self.context.last_data_day:
            return Run(self.plan, self._calculator, day).scales[variant.code]
        if day > self.context.end:
            message = (
                f"the level is scaled on {iso(day)}, but the data ends on {iso(self.context.last_data_day)}"
            )
            raise fault(message, "supply data up to that day", span)
        if (
            day not in self.days
            or not (level := self.unscaled[variant.code][self.days.searchsorted(day)]) > 0
        ):
            raise fault(
                f"the index has no level on {iso(day)} to scale from", "choose a day that has one", span
            )
        return float(variant.scaling.level) / float(level)


def _identity(plan: Plan) -> Hashable:
    """The same text in another folder may name other rulebooks."""
    inputs = [one.plan for rules in plan.all_rules for one in rules.inputs if isinstance(one, IndexInput)]
    return plan.digest, plan.overrides, tuple(map(_identity, inputs))
