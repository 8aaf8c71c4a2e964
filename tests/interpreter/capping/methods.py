"""Slow and simple ways to the same weights, which share nothing with the solver."""

import numpy as np


def redistributed(weights, cap):
    """What guidelines describe: cut to the cap, spread the excess pro rata, and repeat."""
    weights = weights.copy()
    while (weights > cap).any():
        excess = (weights - cap)[weights > cap].sum()
        weights = np.minimum(weights, cap)
        below = weights < cap
        weights[below] += excess * weights[below] / weights[below].sum()
    return weights


def projected(weights, limits):
    """Bregman's method: scale one group at a time, taking back earlier scaling that is no longer needed.

    `limits` holds (members, limit, is_cap). None if the weights do not settle.
    """
    weights, factors = weights.copy(), np.ones(len(limits))
    for _ in range(20_000):
        before = factors.copy()
        for n, (members, limit, is_cap) in enumerate(limits):
            factor = (min if is_cap else max)(1, factors[n] * limit / weights[members].sum())
            weights[members] *= factor / factors[n]
            factors[n] = factor
        weights /= weights.sum()
        if np.abs(factors / before - 1).max() < 1e-13:
            return weights
        if factors.min() < 1e-30:
            break
    return None


def by_group(bounds):
    return [(b.groups == g, b.limits[g], b.is_cap) for b in bounds for g in set(b.groups) - {-1}]
