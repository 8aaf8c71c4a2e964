"""The steps that keep part of an ordering. Each gives, in that order, who is kept."""

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.expressions import Expression
from dsl.plan.steps import Cover, Cut, Fill
from interpreter.arrays import Floats, Ints, Mask, Values
from interpreter.composition.ordering import Ordering
from interpreter.days import iso
from interpreter.expressions.each import whole
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known
from interpreter.expressions.operators import equal
from interpreter.expressions.ranking import group_numbers, members_of, places_within


class Cutter:
    def __init__(self, evaluate: Evaluator, frame: Frame, ordering: Ordering) -> None:
        self._evaluate, self._frame, self._ordering = evaluate, frame, ordering
        place_of = np.zeros(len(evaluate.context.market.ids), np.int64)
        place_of[frame.columns] = np.arange(len(frame.columns))
        self._places = place_of[ordering.columns]

    def kept(self, step: Cut | Cover | Fill) -> Mask:
        groups = self._groups(step.per) if not isinstance(step, Fill) and step.per else None
        if isinstance(step, Fill):
            kept = self._fill(step)
        else:
            kept = self._cut(step, groups) if isinstance(step, Cut) else self._cover(step, groups)
        self._ordering.warn_of_ties(self._evaluate.context, int(self._frame.days[0]), step, kept, groups)
        return kept

    def _cut(self, step: Cut, groups: Ints | None) -> Mask:
        everyone = np.arange(len(self._places))
        before = everyone if groups is None else places_within(groups)
        sizes = len(everyone) if groups is None else np.bincount(groups)[groups]
        amount = self._amount(step.amount)
        count = whole(amount * sizes if step.amount.type.kind == "percent" else amount, np.floor)
        named: Mask = (before if step.end == "top" else sizes - 1 - before) < count
        return named if step.action == "keep" else ~named

    def _cover(self, step: Cover, groups: Ints | None) -> Mask:
        measure, fraction = self._amount(step.measure), self._amount(step.fraction)
        measure, covered = np.broadcast_to(measure, self._places.shape), np.empty(len(self._places))
        for places in members_of(np.zeros_like(self._places) if groups is None else groups):
            totals = measure[places].cumsum()
            covered[places] = np.append(0, totals[:-1]) / (totals[-1] or 1)
        return (covered < fraction) & ~equal(covered, fraction)

    def _fill(self, step: Fill) -> Mask:
        room = int(whole(self._amount(step.count), np.floor)[0])
        quotas = []
        for quota in step.quotas:
            groups, allowed = self._groups(quota.per), whole(self._amount(quota.count), np.floor)
            quotas.append((groups.tolist(), np.broadcast_to(allowed, groups.shape), [0] * len(groups)))
        kept = np.zeros(len(self._places), bool)
        passes = [self._evaluate.row(take.condition, self._frame)[self._places] == 1 for take in step.passes]
        for wanted in passes or [~kept]:
            for place in np.flatnonzero(wanted & ~kept).tolist():
                if room == 0:
                    return kept
                if all(taken[groups[place]] < allowed[place] for groups, allowed, taken in quotas):
                    kept[place], room = True, room - 1
                    for numbers, _, taken in quotas:
                        taken[numbers[place]] += 1
        return kept

    def _values(self, expression: Expression, purpose: str) -> Values:
        return known(self._evaluate, expression, self._frame, purpose)[self._places]

    def _groups(self, keys: tuple[Expression, ...]) -> Ints:
        return group_numbers([self._values(key, "the groups") for key in keys], len(self._places))

    def _amount(self, expression: Expression) -> Floats:
        """One value for all, or one for each if it differs by security."""
        values = known(self._evaluate, expression, self._frame, "this step")
        values = values[self._places] if expression.type.per_security else values[:1]
        if values.min() < 0:
            day = iso(self._frame.days[0])
            raise fault(f"this is negative on {day}", "screen out negative values first", expression.span)
        return values
