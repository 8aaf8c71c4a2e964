"""The limits that weights can be asked to meet."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from dsl.source import Span
from interpreter.arrays import Floats, Ints

# A limit that is missed by no more than this is met.
TOLERANCE = 4e-13


@frozen(eq=False)
class Bound:
    """A cap or a floor on the total of each group. A per-security bound has one group per security."""

    is_cap: bool
    groups: Ints  # by security; -1 where the bound does not cover it
    limits: Floats  # by group
    names: Sequence[str]  # by group
    span: Span

    @property
    def sign(self) -> float:
        return 1.0 if self.is_cap else -1.0

    def breaches(self, weights: Floats) -> Floats:
        """How far each group is beyond its limit; negative where it has room."""
        return self.sign * (group_totals(self.groups, weights, len(self.limits)) - self.limits)


@frozen(eq=False)
class LargeWeights:
    """The groups that weigh more than `threshold` may total at most `limit`."""

    groups: Ints
    threshold: float
    limit: float
    span: Span

    def is_met(self, weights: Floats) -> bool:
        totals = group_totals(self.groups, weights)
        return bool(totals[totals > self.threshold + TOLERANCE].sum() <= self.limit + TOLERANCE)


Limit = Bound | LargeWeights


def group_totals(groups: Ints, values: Floats, count: int = 0) -> Floats:
    return np.asarray(np.bincount(groups + 1, values, count + 1)[1:], dtype=np.float64)
