"""How one security fared at each step of a composition: its values, and what they were held against."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve, frozen

from dsl.plan import steps as nodes
from dsl.plan.expressions import Binary, Conditional, Expression, ListOf, Name, Unary
from dsl.plan.node import walk
from interpreter.arrays import Ints, Values
from interpreter.citations import label_of, line_of, one_line
from interpreter.composition.audit import Judgement, judgements
from interpreter.composition.composer import Composer, Composition
from interpreter.composition.ordering import Ordering
from interpreter.explain.values import Shown, percent, shown
from interpreter.expressions.frame import Frame

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


@frozen
class Finding:
    step: nodes.Step
    block: str  # a pool's name, "selection" or "weighting"
    result: str  # passed, excluded, not reached, included by the committee, or weighted
    branch: str | None = None  # the condition under which the step was run
    values: tuple[Shown, ...] = ()
    tests: tuple[str, ...] = ()
    weight: float | None = None  # after a step of the weighting


class Findings:
    def __init__(self, composer: Composer, composition: Composition, column: int) -> None:
        self._composer, self._composition, self._column = composer, composition, column
        self._evaluate, self._context = composer.evaluator(composition.review.rules), composer.context
        self._keys: tuple[nodes.Key, ...] = ()  # of the ordering in force
        self._branches = dict(_branches(composition))

    def of_selection(self) -> Iterator[Finding]:
        outcome, is_out = self._composition.outcome, False
        is_included = bool(outcome and self._column in outcome.rulings.included)
        for one in judgements(self._composer, self._composition):
            if one.block == "weighting":
                return
            is_faced, remains = self._column in one.frame.columns, self._column in one.remaining
            if remains or (is_faced and not is_out):
                is_waived = is_included and isinstance(one.step, nodes.Require | nodes.From)
                result = "included by the committee" if is_waived else "passed" if remains else "excluded"
                is_out = not remains and not is_waived
                yield self._finding(one, result) if is_faced else Finding(one.step, one.block, result)
            else:
                result = "included by the committee" if is_included and not is_out else "not reached"
                yield Finding(one.step, one.block, result)
            if isinstance(one.step, nodes.Order):
                self._keys = one.step.keys
            elif isinstance(one.step, nodes.Cut | nodes.Cover) and one.step.by and not one.step.per:
                self._keys = one.step.by

    def of_weighting(self) -> Iterator[Finding]:
        strides = {id(step): stride for stride in self._composition.weights.strides for step in stride.steps}
        for one in judgements(self._composer, self._composition):
            stride = strides.get(id(one.step))
            if stride and self._column in stride.members:
                weight = float(stride.weights[stride.members.searchsorted(self._column)])
                is_faced = self._column in one.frame.columns
                found = (
                    self._finding(one, "weighted") if is_faced else Finding(one.step, one.block, "weighted")
                )
                yield evolve(found, weight=None if np.isnan(weight) else weight)

    def _finding(self, judgement: Judgement, result: str) -> Finding:
        step, frame = judgement.step, judgement.frame
        place, currency = frame.columns.searchsorted(self._column), self._currency(self._column)
        values = tuple(
            shown(one.label, one.values[place], one.expression.type, currency) for one in judgement.evidence
        )
        tests = tuple(self._tests(judgement))
        return Finding(step, judgement.block, result, self._branches.get(id(step)), values, tests)

    def _tests(self, judgement: Judgement) -> Iterator[str]:
        step, frame = judgement.step, judgement.frame
        match step:
            case nodes.Require():
                if step.only_if and self._shown(step.only_if, frame).value is False:
                    yield f"it does not apply, as `{label_of(step.only_if)}` does not hold"
                else:
                    yield from self._comparisons(step.condition, frame)
            case nodes.From() if step.source.type.kind == "yes/no":
                yield from self._comparisons(step.source, frame)
            case nodes.Order():
                yield self._position(Ordering.by(step.keys, self._evaluate, frame).columns)
            case nodes.Cut() | nodes.Cover():
                yield from self._cut(step, judgement)
            case nodes.Fill():
                yield from self._fill(step, judgement)
            case nodes.Weigh(value=Conditional() as choice):
                yield from self._comparisons(choice.condition, frame)
            case nodes.Tier() if frame.order is not None:
                if self._column in frame.order[step.first - 1 : step.last]:
                    yield self._position(frame.order)
            case nodes.Limit() | nodes.LargeWeightsCap():
                yield from self._limit(step, frame)

    def _comparisons(self, condition: Expression, frame: Frame) -> Iterator[str]:
        condition = self._evaluate.reach.resolved(condition)
        if isinstance(condition, Unary):
            yield from self._comparisons(condition.operand, frame)
        elif isinstance(condition, Name) and condition.origin == "pool":
            yield self._in_pool(condition.name, int(frame.days[0]))
        elif isinstance(condition, Binary) and condition.operator in ("and", "or"):
            yield from self._comparisons(condition.left, frame)
            yield from self._comparisons(condition.right, frame)
        elif isinstance(condition, Binary):
            left, holds = (self._shown(part, frame).text for part in (condition.left, condition))
            is_single = condition.operator in _COMPARISONS
            right = self._shown(condition.right, frame).text if is_single else _list_name(condition.right)
            yield f"{left} {condition.operator} {right}: {'unknown' if holds == 'missing' else holds}"

    def _in_pool(self, pool: str, day: int) -> str:
        outcome = self._composer.outcome(self._evaluate.rules, pool, day)
        if self._column in outcome.members:
            return f"it is in `{pool}`"
        spans = [one.step.span for one in outcome.verdicts if self._column not in one.remaining]
        return f"it is not in `{pool}`" + (
            f", by `{one_line(spans[0])}` ({line_of(spans[0])})" if spans else ""
        )

    def _cut(self, step: nodes.Cut | nodes.Cover, judgement: Judgement) -> Iterator[str]:
        frame, keys = judgement.frame, step.by
        if isinstance(step, nodes.Cover) and not keys:
            keys = (nodes.Key(step.measure, span=step.span),)
        order = Ordering.by(keys, self._evaluate, frame).columns if keys else frame.order
        assert order is not None
        order = order[np.isin(order, self._peers(step.per, frame))]
        kept = order[np.isin(order, judgement.remaining)]
        yield f"{self._position(order)}{' in its group' if step.per else ''}; {len(kept):,} kept"
        if isinstance(step, nodes.Cover):
            sizes = self._row(step.measure, frame)[frame.columns.searchsorted(order)]
            covered = sizes[: order.tolist().index(self._column)].sum() / (sizes.sum() or 1)
            wanted = self._shown(step.fraction, frame).text
            yield f"those before it cover {percent(covered)}, against {wanted}"
        if 0 < len(kept) < len(order):
            from_top = kept[0] == order[0]
            edge = int(kept[-1] if from_top else kept[0])
            values = [self._shown(key.value, frame, edge) for key in keys or self._keys]
            yield (
                f"the {'last' if from_top else 'first'} one kept is {self._context.market.ids[edge]}"
                + "".join(f", {one.label} {one.text}" for one in values)
            )

    def _fill(self, step: nodes.Fill, judgement: Judgement) -> Iterator[str]:
        frame = judgement.frame
        assert frame.order is not None
        places = self._shown(step.count, frame).text
        yield f"{self._position(frame.order)}; {len(judgement.remaining):,} of {places} places filled"
        for take in step.passes:
            yield f"take {label_of(take.condition)}: {self._shown(take.condition, frame).text}"
        for quota in step.quotas:
            taken = np.isin(self._peers(quota.per, frame), judgement.remaining).sum()
            group = ", ".join(self._shown(key, frame).text for key in quota.per)
            yield f"{taken} taken in {group}, of at most {self._shown(quota.count, frame).text}"

    def _limit(self, step: nodes.Limit | nodes.LargeWeightsCap, frame: Frame) -> Iterator[str]:
        assert frame.weights is not None
        if isinstance(step, nodes.Limit):
            peers = self._peers((step.per,), frame) if step.per else np.array([self._column])
            peers = frame.columns if step.total else peers
            if step.where:
                peers = peers[np.isin(peers, frame.columns[self._row(step.where, frame) == 1])]
            if self._column not in peers:
                yield "it does not apply to this security"
                return
            whose = "its group" if step.per or step.total else "it"
            weight = frame.weights[frame.columns.searchsorted(peers)].sum()
            limit = self._shown(step.limit, frame).text
            yield f"{whose} had {percent(weight)}, against a {step.bound} of {limit}"
        else:
            weight = frame.weights[frame.columns.searchsorted(self._column)]
            yield f"it had {percent(weight)}, and those above {self._shown(step.threshold, frame).text} count"

    def _peers(self, keys: tuple[Expression, ...], frame: Frame) -> Ints:
        alike, place = np.ones(len(frame.columns), bool), frame.columns.searchsorted(self._column)
        for values in (self._row(key, frame) for key in keys):
            alike &= values == values[place]
        return frame.columns[alike]

    def _position(self, order: Ints) -> str:
        return f"position {order.tolist().index(self._column) + 1:,} of {len(order):,}"

    def _shown(self, expression: Expression, frame: Frame, column: int | None = None) -> Shown:
        column = self._column if column is None else column
        cell = self._row(expression, frame)[frame.columns.searchsorted(column)]
        return shown(label_of(expression), cell, expression.type, self._currency(column))

    def _row(self, expression: Expression, frame: Frame) -> Values:
        return self._evaluate.row(expression, frame.lenient())

    def _currency(self, column: int) -> str:
        return str(self._context.listings.currencies[column])


def _list_name(items: Expression) -> str:
    return "the list" if isinstance(items, ListOf) and len(items.items) > 4 else label_of(items)


def _branches(composition: Composition) -> Iterator[tuple[int, str]]:
    """For the steps inside a `when` or an `if`, by identity: why they were run."""
    for node in walk(composition.review.rules):
        if isinstance(node, nodes.Branch | nodes.Stage):
            yield from ((id(step), f"`{label_of(node.condition)}` holds") for step in node.steps)
        elif isinstance(node, nodes.Choice):
            yield from ((id(step), "no `when` holds") for step in node.otherwise)
