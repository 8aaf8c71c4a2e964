"""Rounding half away from zero on the decimal value, so that 2.675 gives 2.68."""

import numpy as np

from interpreter.arrays import Floats


def rounded(values: Floats, places: int | None) -> Floats:
    if places is None:
        return values
    scale, size = 10.0**places, np.abs(values)
    units = np.floor(size * scale)
    half = (units + 0.5) / scale
    up = size >= half
    # Arithmetic can leave a half short in its 16th digit, so a value counts as it prints with 15.
    if (short := ~up & (size > half * (1 - 1e-14)) & (units < 1e14)).any():
        up = up | (
            short & (np.vectorize(lambda value: float(f"{value:.15g}"))(np.where(short, size, 0.0)) >= half)
        )
    result = (units + up) / scale
    return np.copysign(np.where(units < 2.0**52, result, size), values)


def round_number(value: float, places: int | None) -> float:
    return value if places is None else float(rounded(np.array(value), places))
