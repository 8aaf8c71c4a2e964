"""Caps on the sum of large weights, met by trying each number of groups that may stay large."""

from collections.abc import Iterator, Sequence

import numpy as np

from interpreter.arrays import Floats, Ints
from interpreter.capping.groups import within_bounds
from interpreter.capping.limits import TOLERANCE, Bound, LargeWeights, Limit, group_totals

# Totals that agree to this many decimals are tied, as groups at one cap are.
TIE_DECIMALS = 11


def closest_weights(weights: Floats, limits: Sequence[Limit]) -> Floats | None:
    """None if the limits cannot all hold."""
    bounded = within_bounds(weights, [limit for limit in limits if isinstance(limit, Bound)])
    if bounded is None:
        return None
    broken = next(
        (rule for rule in limits if isinstance(rule, LargeWeights) and not rule.is_met(bounded)), None
    )
    if broken is None:
        return bounded
    others = [limit for limit in limits if limit is not broken]
    bounds = [limit for limit in others if isinstance(limit, Bound)]
    best, least = None, np.inf
    for largest, rest in _splits(broken, _largest_first(broken.groups, bounded, weights)):
        # Capping the largest alone costs no more than this split or any later one.
        looser = within_bounds(weights, [*bounds, largest])
        if looser is None or _relative_entropy(looser, weights) >= least:
            break
        result = closest_weights(weights, [*others, largest, rest])
        if result is not None and (distance := _relative_entropy(result, weights)) < least - TOLERANCE:
            best, least = result, distance
    return best


def _largest_first(groups: Ints, bounded: Floats, earlier: Floats) -> Ints:
    numbers, first_ids = np.unique(groups, return_index=True)
    numbers, first_ids = numbers[numbers >= 0], first_ids[numbers >= 0]
    now, before = (group_totals(groups, each)[numbers].round(TIE_DECIMALS) for each in (bounded, earlier))
    return numbers[np.lexsort((first_ids, -before, -now))]


def _splits(rule: LargeWeights, order: Ints) -> Iterator[tuple[Bound, Bound]]:
    """For each k, a cap on the k largest groups together, and the threshold as a cap on every other."""
    thresholds = np.full(order.max() + 1, rule.threshold)
    for k in range(len(order) + 1):
        large = np.isin(rule.groups, order[:k])
        yield (
            Bound(True, np.where(large, 0, -1), np.array([rule.limit]), (), rule.span),
            Bound(True, np.where(large, -1, rule.groups), thresholds, (), rule.span),
        )


def _relative_entropy(weights: Floats, earlier: Floats) -> float:
    both = (weights > 0) & (earlier > 0)
    return float(weights[both] @ (np.log(weights[both]) - np.log(earlier[both])))
