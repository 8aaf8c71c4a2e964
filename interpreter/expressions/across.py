"""Functions across the securities of one day. Those whose value is missing are left out."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import fault
from dsl.plan.expressions import Call, Name
from interpreter.arrays import Floats, Ints
from interpreter.expressions.each import Function
from interpreter.expressions.frame import Frame, spread
from interpreter.expressions.operators import AVOID_ZERO, equal
from interpreter.expressions.ranking import dense_ranks, group_numbers, members_of

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator


@frozen(eq=False)
class Sample:
    """The securities that a function ranges over and that have a value, and those that it is asked about."""

    columns: Ints
    values: Floats
    groups: Ints
    asked: Ints  # the group of each security of the frame, or the one group of an index-wide result
    sizes: Ints  # by group, missing values included; the last is for securities with no group
    figures: list[float]  # the other arguments
    options: tuple[str, ...]

    def totals(self, values: Floats | None = None) -> Floats:
        return np.bincount(self.groups, values, len(self.sizes)).astype(float)


def _range(evaluate: Evaluator, call: Call, frame: Frame) -> Ints:
    first = call.arguments[0]
    counts_a_set = (
        call.function == "count across" and isinstance(first, Name) and first.origin in ("pool", "table")
    )
    named = first if counts_a_set and call.among is None else call.among
    if isinstance(named, Name) and named.origin == "pool":
        return evaluate.pool_on(named.name, int(frame.days[0]))
    if frame.pool is not None and call.among is None and not counts_a_set:
        return frame.pool
    candidates = evaluate.context.candidates(int(frame.days[0]), evaluate.rules)
    if call.among is None:
        return candidates
    # A fixed list can hold a security whose last close is too old for a candidate.
    known = candidates if frame.pool is None else np.union1d(candidates, frame.pool)
    return np.asarray(known[evaluate.row(call.among, frame.of(known)) == 1])


def _sample(evaluate: Evaluator, call: Call, frame: Frame) -> Sample:
    columns = _range(evaluate, call, frame)
    # Functions within the argument range over the same securities.
    inner = frame.of(columns) if call.among is None else evolve(frame.of(columns), pool=columns, weights=None)
    if call.among is not None and frame.weights is not None and frame.pool is not None:
        inner.weights = spread(frame.weights, frame.pool, columns, 0.0)[0]
    values = evaluate.row(call.arguments[0], inner)
    keys = [np.concatenate([evaluate.row(key, inner), evaluate.row(key, frame)]) for key in call.per]
    size = len(columns) + (len(frame.columns) if keys else 1)
    groups, asked = np.split(group_numbers(keys, size), [len(columns)])
    sizes = np.bincount(groups[groups >= 0], minlength=max(groups.max(initial=0), asked.max(initial=0)) + 2)
    known = ~np.isnan(values) & (groups >= 0)
    figures = [evaluate.number(argument, frame) for argument in call.arguments[1:]]
    if not all(0 <= figure <= 1 for figure in figures):
        raise fault("a quantile lies between 0% and 100%", "write it as a percent, such as `95%`", call.span)
    return Sample(columns[known], values[known], groups[known], asked, sizes, figures, call.options)


def _summary(by_group: Callable[[Sample], Floats]) -> Function:
    def on_one_day(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
        sample = _sample(evaluate, call, frame)
        return np.where(sample.asked >= 0, by_group(sample)[sample.asked], np.nan)[None, :]

    return lambda evaluate, call, frame: frame.day_by_day(lambda one: on_one_day(evaluate, call, one))


def _statistic(of_values: Callable[..., float]) -> Function:
    def by_group(sample: Sample) -> Floats:
        results = np.full(len(sample.sizes), np.nan)
        for places in members_of(sample.groups):
            results[sample.groups[places[0]]] = of_values(sample.values[places], *sample.figures)
        return results

    return _summary(by_group)


def _sum(sample: Sample) -> Floats:
    """Nothing adds up to 0, but values that are all missing do not."""
    return np.where((sample.sizes > 0) & (sample.totals() == 0), np.nan, sample.totals(sample.values))


def _standing(within_group: Callable[[Floats, Sample], Floats]) -> Function:
    def on_one_day(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
        sample = _sample(evaluate, call, frame)
        sequence = np.arange(len(sample.values))
        if "in_order" in call.options:
            if frame.order is None:
                raise fault("`in_order` needs an ordering", "put an `order by` step before it", call.span)
            positions = spread(np.arange(len(frame.order), dtype=float), frame.order, sample.columns, np.inf)
            sequence = positions[0].argsort(kind="stable")
        results = np.empty(len(sequence))
        for places in members_of(sample.groups[sequence]):
            results[sequence[places]] = within_group(sample.values[sequence[places]], sample)
        undefined = spread((~np.isfinite(results)).astype(float), sample.columns, frame.columns, 0.0) == 1
        evaluate.refuse(undefined, call, frame, "this divides by a total of zero", AVOID_ZERO)
        return np.where(undefined, np.nan, spread(results, sample.columns, frame.columns, np.nan))

    return lambda evaluate, call, frame: frame.day_by_day(lambda one: on_one_day(evaluate, call, one))


def _how_many_before(ranks: Ints) -> Floats:
    return np.sort(ranks).searchsorted(ranks).astype(float)


def _rank(values: Floats, sample: Sample) -> Floats:
    ranks = dense_ranks(values, descending="ascending" not in sample.options)
    return 1 + (ranks.astype(float) if "dense" in sample.options else _how_many_before(ranks))


def _percentile(values: Floats, sample: Sample) -> Floats:
    return _how_many_before(dense_ranks(values)) / (len(values) - 1) if len(values) > 1 else np.ones(1)


def _zscore(values: Floats, sample: Sample) -> Floats:
    if equal(values, values[:1]).all():
        return np.zeros(len(values))
    return np.asarray((values - values.mean()) / values.std(ddof=int("sample" in sample.options)))


def _cumulative_share(values: Floats, sample: Sample) -> Floats:
    if "in_order" in sample.options:
        return np.asarray(values.cumsum() / values.sum())
    order = dense_ranks(values, descending=True).argsort(kind="stable")
    return np.asarray((values[order].cumsum() / values.sum())[order.argsort()])


FUNCTIONS: dict[str, Function] = {
    "count across": _summary(lambda sample: sample.totals(sample.values)),
    "any across": _summary(lambda sample: np.sign(sample.totals(sample.values))),
    "every across": _summary(lambda sample: 1 - np.sign(sample.totals(1 - sample.values))),
    "sum across": _summary(_sum),
    "average across": _summary(lambda sample: sample.totals(sample.values) / sample.totals()),
    "median across": _statistic(np.median),
    "min across": _statistic(np.min),
    "max across": _statistic(np.max),
    "stdev across": _statistic(lambda values: (values - values[0]).std()),
    "quantile": _statistic(np.quantile),
    "winsorize": _standing(lambda values, sample: np.clip(values, *np.quantile(values, sample.figures))),
    "rank": _standing(_rank),
    "percentile": _standing(_percentile),
    "zscore": _standing(_zscore),
    "share": _standing(lambda values, sample: values / values.sum()),
    "cumulative_share": _standing(_cumulative_share),
}
