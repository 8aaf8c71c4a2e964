"""W1 and W2 in plain numpy: one product of a matrix and a vector for each quarter, and no checks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
START_LEVEL = 100.0


def rebalance_rows(dates: NDArray[Any]) -> Ints:
    """The last day of each quarter, which the first of the dates is."""
    quarters = dates.astype("datetime64[M]").astype(int) // 3
    return np.flatnonzero(np.diff(quarters))


def target_weights(closes: Floats, shares: Floats, size: int | None) -> Floats:
    """For the rows of closes at which the index is rebalanced."""
    if size is None:
        return np.full(closes.shape, 1 / closes.shape[1])
    caps = closes * shares
    caps[caps < np.partition(caps, -size, axis=1)[:, [-size]]] = 0
    return np.asarray(caps / caps.sum(axis=1, keepdims=True))


def levels(dates: NDArray[Any], closes: Floats, shares: Floats, size: int | None) -> Floats:
    rows = rebalance_rows(dates)
    result = np.full(len(dates), START_LEVEL)
    for first, last, weights in zip(
        rows, [*rows[1:], len(dates) - 1], target_weights(closes[rows], shares, size), strict=True
    ):
        result[first + 1 : last + 1] = closes[first + 1 : last + 1] @ (
            result[first] * weights / closes[first]
        )
    return result
