"""Caps and floors, met all at once by the weights closest to the earlier ones in relative entropy."""

from collections.abc import Sequence

from interpreter.arrays import Floats
from interpreter.capping.conflict import conflict
from interpreter.capping.large_weights import closest_weights
from interpreter.capping.limits import Bound, LargeWeights, Limit

__all__ = ["Bound", "LargeWeights", "meet_limits"]


def meet_limits(weights: Floats, bounds: Sequence[Bound], large: Sequence[LargeWeights], day: str) -> Floats:
    """`weights` total 1 and are in id order. A zero weight stays zero unless it has a floor of its own."""
    limits: list[Limit] = [*bounds, *large]
    result = closest_weights(weights, limits)
    if result is None:
        raise conflict(weights, limits, day)
    return result
