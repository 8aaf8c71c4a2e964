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
    """Bregman's method: scale groups to their limits in turn, taking back scaling that is no longer needed.

    `limits` holds (groups, limit, is_cap); a group of -1 is not covered. None if the weights do not settle.
    """
    factors = [np.ones(groups.max() + 1) for groups, _, _ in limits]
    for _ in range(20_000):
        change = 0
        for factor, (groups, limit, is_cap) in zip(factors, limits, strict=True):
            totals = np.maximum(np.bincount(groups + 1, weights)[1:], 1e-200)
            scaling = (np.minimum if is_cap else np.maximum)(1 / factor, limit / totals)
            weights = weights * np.append(scaling, 1)[groups]
            factor *= scaling
            change = max(change, np.abs(scaling - 1).max(initial=0))
        weights /= weights.sum()
        if change < 1e-13:
            return weights
        if min(factor.min(initial=1) for factor in factors) < 1e-30:
            break
    return None


def closest_split(weights, limits, companies, threshold, limit):
    """Tries each number of large companies that can be of use, where the other limits leave too many."""
    bounded = projected(weights, limits)
    totals, before = np.bincount(companies, bounded).round(9), np.bincount(companies, weights)
    if totals[totals > threshold].sum() <= limit + 1e-9:
        return bounded
    order = sorted(range(len(totals)), key=lambda company: (-totals[company], -before[company]))
    trials = []
    for k in range(round(limit / threshold) + 3):
        large = np.isin(companies, order[:k])
        split = [(np.where(large, 0, -1), limit, True), (np.where(large, -1, companies), threshold, True)]
        trials.append(projected(weights, limits + split))
    return min((w for w in trials if w is not None), key=lambda w: w @ np.log(w / weights))


def plain(bounds):
    return [(bound.groups, bound.limits, bound.is_cap) for bound in bounds]
