"""Sorting and grouping the values of one day."""

from collections.abc import Sequence

import numpy as np

from interpreter.arrays import Ints, Values, is_missing
from interpreter.expressions.operators import equal


def dense_ranks(values: Values, descending: bool = False) -> Ints:
    """From 0, with equal values sharing one."""
    order = values.argsort()
    ordered = values[order]
    ranks = np.zeros(len(values), np.int64)
    ranks[order[1:]] = np.cumsum(~equal(ordered[1:], ordered[:-1]))
    return ranks.max(initial=0) - ranks if descending else ranks


def combined(ranks: Sequence[Ints]) -> Ints:
    """Dense ranks by the first of these, then the second, and so on."""
    result = ranks[0]
    for following in ranks[1:]:
        result = np.unique(result * len(result) + following, return_inverse=True)[1]
    return result


def group_numbers(keys: Sequence[Values], size: int) -> Ints:
    """From 0, in order of first appearance; -1 where a key is missing."""
    if not keys:
        return np.zeros(size, np.int64)
    known = ~np.logical_or.reduce([is_missing(key) for key in keys])
    numbers: dict[object, int] = {}
    groups = np.full(size, -1)
    labels = (
        keys[0][known].tolist()
        if len(keys) == 1
        else zip(*(key[known].tolist() for key in keys), strict=True)
    )
    groups[known] = [numbers.setdefault(label, len(numbers)) for label in labels]
    return groups


def members_of(groups: Ints) -> list[Ints]:
    """For each group that occurs, its places, in order."""
    order = groups.argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1) if len(order) else []


def places_within(groups: Ints) -> Ints:
    """How many earlier entries each has in its group."""
    order = groups.argsort(kind="stable")
    places = np.empty(len(groups), np.int64)
    places[order] = np.arange(len(groups)) - groups[order].searchsorted(groups[order])
    return places
