"""The caps and floors in force on a day, as bounds for the solver."""

import numpy as np
from attrs import evolve

from dsl.diagnostics import fault
from dsl.plan.expressions import Expression
from dsl.plan.steps import LargeWeightsCap, Limit
from interpreter.arrays import Floats, Ints
from interpreter.capping import Bound, LargeWeights, meet_limits
from interpreter.days import iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known
from interpreter.expressions.operators import equal
from interpreter.expressions.ranking import group_numbers, members_of


class Limits:
    def __init__(self, evaluate: Evaluator, day: int) -> None:
        self._evaluate, self._day = evaluate, day
        # Each with the securities that it was stated for, as a remainder can bring in one more.
        self._bounds: list[tuple[Ints, Bound]] = []
        self._large: list[tuple[Ints, LargeWeights]] = []

    def add(self, step: Limit | LargeWeightsCap, frame: Frame) -> None:
        if isinstance(step, LargeWeightsCap):
            threshold, limit = (
                known(self._evaluate, figure, frame, "the cap")[0] for figure in (step.threshold, step.limit)
            )
            self._large.append(
                (frame.columns, LargeWeights(self._groups(step, frame)[0], threshold, limit, step.span))
            )
            return
        if step.within:
            self._keep_totals(step.within, frame)
        covered = self._covered(step, frame)
        if not len(covered):
            if step.bound == "floor" and step.total:
                message = f"no selected security meets this floor's condition on {iso(self._day)}"
                raise fault(message, "select some that do, or put the floor inside an `if`", step.span)
            return
        part = frame.part(covered)
        numbers, names = self._groups(step, part)
        each = known(self._evaluate, step.limit, part, f"the {step.bound}")
        limits, groups = np.empty(len(names)), np.full(len(frame.columns), -1)
        limits[numbers], groups[covered] = each, numbers
        if not (alike := equal(each, limits[numbers])).all():
            message = f"this limit differs within {names[numbers[alike.argmin()]]} on {iso(self._day)}"
            raise fault(message, "a group has one limit: base it on what its members share", step.limit.span)
        self._bounds.append((frame.columns, Bound(step.bound == "cap", groups, limits, names, step.span)))

    def share_equally(self, step: Limit, frame: Frame) -> Floats:
        """All that are below their caps gain the same amount, until the excess is gone."""
        assert frame.weights is not None
        covered, caps = self._covered(step, frame), np.full(len(frame.columns), np.inf)
        if len(covered):
            caps[covered] = known(self._evaluate, step.limit, frame.part(covered), "the cap")
        labels = [known(self._evaluate, step.within, frame, "the groups")] if step.within else []
        weights = frame.weights.copy()
        for places in members_of(group_numbers(labels, len(weights))):
            # Where there is no room, the solver that follows says why.
            while (excess := (weights - caps)[places].clip(0).sum()) > 0 and len(
                below := places[(weights < caps)[places]]
            ):
                weights[places] = np.minimum(weights, caps)[places]
                weights[below] += excess / len(below)
        return weights

    def meet(self, members: Ints, weights: Floats) -> Floats:
        if not self._bounds and not self._large:
            return weights
        bounds = [
            evolve(bound, groups=_for(members, columns, bound.groups)) for columns, bound in self._bounds
        ]
        large = [evolve(cap, groups=_for(members, columns, cap.groups)) for columns, cap in self._large]
        return meet_limits(weights, bounds, large, iso(self._day))

    def _covered(self, step: Limit, frame: Frame) -> Ints:
        if step.where is None:
            return np.arange(len(frame.columns))
        return np.flatnonzero(known(self._evaluate, step.where, frame, f"the {step.bound}"))

    def _keep_totals(self, within: Expression, frame: Frame) -> None:
        """Caps that add up to 100% leave each group exactly what it has."""
        groups, names = self._named_groups(within, frame)
        totals = np.bincount(groups, frame.weights).astype(float)
        self._bounds.append((frame.columns, Bound(True, groups, totals, names, within.span)))

    def _groups(self, step: Limit | LargeWeightsCap, frame: Frame) -> tuple[Ints, list[str]]:
        size = len(frame.columns)
        if isinstance(step, Limit) and step.total:
            return np.zeros(size, np.int64), ["the total"]
        if step.per is None:
            return np.arange(size), self._evaluate.context.market.ids[frame.columns].tolist()
        return self._named_groups(step.per, frame)

    def _named_groups(self, key: Expression, frame: Frame) -> tuple[Ints, list[str]]:
        labels = known(self._evaluate, key, frame, "the groups")
        return group_numbers([labels], len(labels)), list(map(str, dict.fromkeys(labels.tolist())))


def _for(members: Ints, columns: Ints, groups: Ints) -> Ints:
    widened = np.full(len(members), -1)
    widened[members.searchsorted(columns)] = groups
    return widened
