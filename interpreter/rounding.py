"""Rounding half away from zero on the decimal value, so that 2.675 gives 2.68."""

import numpy as np

from interpreter.arrays import Floats


def rounded(values: Floats, places: int | None) -> Floats:
    if places is None:
        return values
    scale, size = 10.0**places, np.abs(values)
    units = np.floor(size * scale)
    # Dividing gives the float nearest to the half, which is the one that prints as it.
    result = (units + (size >= (units + 0.5) / scale)) / scale
    return np.copysign(np.where(units < 2.0**52, result, size), values)


def round_number(value: float, places: int | None) -> float:
    return value if places is None else float(rounded(np.array(value), places))
