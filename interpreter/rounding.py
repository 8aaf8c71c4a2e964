"""Rounding half away from zero on the decimal value, so that 2.675 gives 2.68."""

import numpy as np

from interpreter.arrays import Floats


def rounded(values: Floats, places: int | None) -> Floats:
    if places is None:
        return values
    scale = 10.0**places
    scaled = values * scale
    units = np.rint(scaled)
    result: Floats = units / scale
    with np.errstate(invalid="ignore"):
        doubtful = ~(np.abs(scaled - units) + 2e-14 * np.abs(scaled) < 0.5)
    if doubtful.any():
        result[doubtful] = _near_half(values[doubtful], scale)
    return result


def round_number(value: float, places: int | None) -> float:
    return value if places is None else float(rounded(np.array([value]), places)[0])


def _near_half(values: Floats, scale: float) -> Floats:
    """Where the product's own error could decide, or the value has no digits to spare."""
    size = np.abs(values)
    units = np.floor(size * scale)
    half = (units + 0.5) / scale
    up = size >= half
    # Arithmetic can leave a half short in its 16th digit, so a value counts as it prints with 15.
    short = ~up & (size > half * (1 - 1e-14)) & (units < 1e14)
    up[short] = np.array([float(f"{value:.15g}") for value in size[short].tolist()]) >= half[short]
    return np.copysign(np.where(units < 2.0**52, (units + up) / scale, size), values)
