"""Two series of levels on the days that both have: their gaps, and the jumps in them."""

import numpy as np
from attrs import frozen

from dsl.diagnostics import fault
from interpreter.arrays import Floats
from interpreter.data.model import History
from interpreter.days import iso

_MOST_PLACES = 10
_USUAL_PLACES = 2
_FEWEST_TO_TELL = 10
NOISE = 1e-12


@frozen
class Tolerance:
    size: float
    is_relative: bool = False


class Pair:
    def __init__(self, ours: History, theirs: History, tolerance: Tolerance | None) -> None:
        self.all_days = ours.days, theirs.days
        self.days, here, there = np.intersect1d(ours.days, theirs.days, return_indices=True)
        if not len(self.days):
            spans = [f"from {iso(days[0])} to {iso(days[-1])}" for days in self.all_days]
            message = f"the two have no day in common: ours run {spans[0]}, and theirs {spans[1]}"
            raise fault(message, "check the file, or state its dates' order with `--date-format`")
        self.ours, self.theirs = ours.values[here], theirs.values[there]
        places = [_places(self.ours), _places(self.theirs)]
        # A few levels may all end in 0 by chance, which must not widen the tolerance.
        is_short = len(np.unique(self.theirs)) < _FEWEST_TO_TELL
        self.places = [max(*places, _USUAL_PLACES)] * 2 if is_short else places
        unit = 10.0 ** -min(self.places)
        self.tolerance = tolerance or Tolerance(unit)
        size = np.abs(self.theirs)
        allowed = self.tolerance.size * (size if self.tolerance.is_relative else 1) + NOISE * size
        self.gaps = self.ours - self.theirs
        self.beyond = np.abs(self.gaps) > allowed
        with np.errstate(all="ignore"):
            ratios = np.where(self.theirs == 0, 1, self.ours / self.theirs)
        self.jumps = self.ours - self.theirs * np.append(1, ratios[:-1])
        # Rounding four levels alone can move the gap by this much.
        noise = (
            unit
            * (1 + np.abs(ratios))
            * np.abs(self.theirs / np.append(size[0], size[:-1]).clip(unit)).clip(1)
        )
        self.is_jump = np.abs(self.jumps) > np.maximum(allowed, noise * (1 + 1e-6))

    def distance(self) -> float:
        return float(np.median(np.abs(self.gaps)))


def _places(levels: Floats) -> int:
    """The decimals that they are given to."""
    fits = (n for n in range(_MOST_PLACES) if np.allclose(levels.round(n), levels, rtol=NOISE / 100, atol=0))
    return next(fits, _MOST_PLACES)
