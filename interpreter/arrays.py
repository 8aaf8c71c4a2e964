"""Names for the arrays that the interpreter passes around. A missing number is NaN."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Text is held as objects, with None for missing; all else as floats (yes is 1, no is 0, a date its day).
Values = NDArray[Any]

NOTHING: Ints = np.empty(0, np.int64)  # no days, or no securities


def is_missing(values: Values) -> Mask:
    missing: Mask = np.equal(values, np.array(None)) if values.dtype == object else np.isnan(values)
    return missing


def has_gaps(block: Floats) -> bool:
    """Whether any of these prices is missing. A product reads a slice of a grid faster than `sum` does."""
    return math.isnan((block if len(block) == 1 else block @ np.ones(block.shape[1])).sum())
