"""Running the steps of the weighting on one day."""

import math

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import did_you_mean, fault, warning
from dsl.plan import steps as nodes
from dsl.plan.expressions import LISTING, Expression
from dsl.plan.node import Node
from interpreter.arrays import Floats, Ints
from interpreter.composition.branches import steps_taken
from interpreter.composition.limits import Limits
from interpreter.composition.ordering import Ordering
from interpreter.days import iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known
from interpreter.expressions.ranking import group_numbers

TOLERANCE = 1e-9


@frozen(eq=False)
class Stride:
    """One step, or one run of caps and floors: what it started from, and the weights that it left."""

    steps: tuple[nodes.Step, ...]
    frame: Frame
    members: Ints
    weights: Floats  # NaN where none has been given yet


@frozen(eq=False)
class Weights:
    members: Ints
    weights: Floats
    shares: Floats | None  # under `hold`
    strides: tuple[Stride, ...] = ()


class Weigher:
    def __init__(self, evaluate: Evaluator, day: int, members: Ints, ordering: Ordering | None) -> None:
        self._evaluate, self._context, self._day = evaluate, evaluate.context, day
        self._members, self._ordering = members, ordering
        self._weights = np.full(len(members), np.nan)
        self._shares_per_weight: Floats | None = None
        self._limits = Limits(evaluate, day)
        self._unmet: list[nodes.Limit | nodes.LargeWeightsCap] = []
        self._strides: list[Stride] = []

    def run(self, weighting: nodes.Weighting) -> Weights:
        last: Node = weighting
        refuge = None if len(self._members) else weighting.refuge
        for step in [refuge] if refuge else steps_taken(weighting.steps, self._holds, self._day):
            if isinstance(step, nodes.Limit | nodes.LargeWeightsCap):
                self._unmet.append(step)
            else:
                self._meet_limits()
                frame, last = self._frame(), step
                self._weights = self._apply(step, frame)
                self._strides.append(Stride((step,), frame, self._members, self._weights))
        self._meet_limits()
        # Limits stay in force when a later step sets new weights.
        weights = self._limits.meet(self._members, self._complete(last))
        shares = None if self._shares_per_weight is None else weights * self._shares_per_weight
        return Weights(self._members, weights, shares, tuple(self._strides))

    def _apply(self, step: nodes.Step, frame: Frame) -> Floats:
        self._shares_per_weight = None
        match step:
            case nodes.Equal(per=()):
                return np.full(len(self._members), 1 / len(self._members))
            case nodes.Equal():
                keys = [known(self._evaluate, key, frame, "the groups") for key in step.per]
                groups = group_numbers(keys, len(self._members))
                return np.asarray(1 / (np.bincount(groups)[groups] * (groups.max() + 1)))
            case nodes.Weigh():
                values = self._values(step.value, frame)
                return self._in_proportion(values, step.value) if step.proportional else values
            case nodes.Hold():
                return self._hold(step, frame)
            case nodes.Tier():
                return self._tier(step, frame)
            case nodes.Remainder():
                return self._remainder(step, frame)
        raise TypeError(step)

    def _hold(self, step: nodes.Hold, frame: Frame) -> Floats:
        local = self._context.quotes().at(frame.days, frame.columns)
        currency = self._context.plan.index.currency
        rule = evolve(step.shares, type=evolve(step.shares.type, per_security=True))
        prices = self._evaluate.converted(local, LISTING, currency, rule, frame)[0]
        values = self._values(step.shares, frame) * prices
        self._shares_per_weight = values.sum() / prices
        return self._in_proportion(values, step.shares)

    def _tier(self, step: nodes.Tier, frame: Frame) -> Floats:
        assert self._ordering
        weights, places = self._weights.copy(), self._members.searchsorted(self._ordering.columns)
        inside = np.sort(places[step.first - 1 : step.last])
        if len(inside):
            weights[inside] = self._values(step.weight, frame.part(inside))
        return weights

    def _remainder(self, step: nodes.Remainder, frame: Frame) -> Floats:
        weights: Floats = np.nan_to_num(self._weights)
        left = 1 - weights.sum()
        if left < -TOLERANCE:
            message = (
                f"the weights already total {_percent(1 - left)} on {iso(self._day)}, so nothing remains"
            )
            raise fault(message, "lower the weights that the earlier steps give", step.span)
        if step.how == "to":
            return self._with_recipient(step, weights, left if left > TOLERANCE else 0.0)
        if step.how == "pro rata":
            return self._in_proportion(weights, step)
        unweighted = np.isnan(self._weights)
        receivers = np.flatnonzero(unweighted) if unweighted.any() else np.arange(len(weights))
        values = self._values(step.by, frame.part(receivers)) if step.by else np.ones(len(receivers))
        weights[receivers] += (left if left > TOLERANCE else 0.0) * self._in_proportion(values, step)
        return weights

    def _with_recipient(self, step: nodes.Remainder, weights: Floats, left: float) -> Floats:
        closes, security = self._context.market.closes, str(step.to)
        column = closes.column_of.get(security)
        if column is None or column not in self._context.candidates(self._day, self._evaluate.rules, True):
            similar = did_you_mean(security, closes.column_of) if column is None else None
            raise fault(
                f"the remainder of {iso(self._day)} goes to `{security}`, which is not trading by then",
                similar or "add its closes to `prices`, or name another security",
                step.span,
            )
        place = self._members.searchsorted(column)
        if column not in self._members:
            self._members, weights = np.insert(self._members, place, column), np.insert(weights, place, 0.0)
        weights[place] += left
        return weights

    def _meet_limits(self) -> None:
        if self._unmet:
            self._weights = self._complete(self._unmet[0])
            frame = self._frame()
            for step in self._unmet:
                self._limits.add(step, frame)
            if isinstance(first := self._unmet[0], nodes.Limit) and first.excess_equally:
                self._weights = self._limits.share_equally(first, frame)
            self._weights = self._limits.meet(self._members, self._weights)
            self._strides.append(Stride(tuple(self._unmet), frame, self._members, self._weights))
            self._unmet = []

    def _complete(self, rule: Node) -> Floats:
        weights, day = self._weights, self._day
        tier = next((one.steps[0] for one in self._strides if isinstance(one.steps[0], nodes.Tier)), None)
        if math.isnan(total := weights.sum()):
            security = self._context.market.ids[self._members[np.isnan(weights).argmax()]]
            message = f"`{security}` is selected on {iso(day)}, but no step gives it a weight"
            self._context.warn(
                warning("no weight", message, "select fewer, or add a `remainder` step", rule.span)
            )
            weights = np.nan_to_num(weights)
            total = weights.sum()
        if abs(total - 1) > TOLERANCE:
            raise fault(
                f"the weights of {iso(day)} total {_percent(total)}, with {len(weights)} selected",
                "they must total 100%: change them, or say where the rest goes with a `remainder` step",
                rule.span,
            )
        if tier and self._ordering:
            in_order = weights[self._members.searchsorted(self._ordering.columns)]
            self._ordering.warn_of_ties(self._context, day, tier, in_order)
        return weights

    def _values(self, expression: Expression, frame: Frame) -> Floats:
        values = known(self._evaluate, expression, frame, "the weights")
        if values.min() < 0:
            security = self._context.market.ids[frame.columns[values.argmin()]]
            message = f"this gives `{security}` a negative weight on {iso(self._day)}"
            raise fault(message, "screen such securities out, or write `max(0, …)`", expression.span)
        return values

    def _in_proportion(self, values: Floats, rule: Node) -> Floats:
        total = values.sum()
        if total == 0:
            message = f"these values are all zero on {iso(self._day)}, so the weights cannot reach 100%"
            raise fault(message, "add a branch that says what the index holds then", rule.span)
        return np.asarray(values / total)

    def _holds(self, condition: Expression) -> bool:
        self._meet_limits()
        return bool(known(self._evaluate, condition, self._frame(), "the condition")[0])

    def _frame(self) -> Frame:
        return Frame.on(
            self._day, self._members, self._ordering.columns if self._ordering else None, self._weights
        )


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.10g}%"
