"""Values of a series that are out of all proportion to those around them."""

from collections.abc import Iterator

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.data.model import History
from interpreter.days import iso

LEAP = 30  # times
WELL_ABOVE_ZERO = 1  # an interest rate below this may do anything
BACK_WITHIN = 10  # values


def leaps(name: str, history: History, until: int) -> Iterator[Diagnostic]:
    values = history.values
    before, after = values[:-1], values[1:]
    leaping = (before > WELL_ABOVE_ZERO) & (after >= 0) & ((after > LEAP * before) | (before > LEAP * after))
    steps = np.flatnonzero(leaping & (history.days[1:] <= until))
    if not len(steps) or (values.max() <= 100 and not (values % 1).any()):  # a signal or a count
        return
    settled = 0
    for n in steps.tolist():
        back = np.flatnonzero(np.abs(values[n + 2 : n + 2 + BACK_WITHIN] / values[n] - 1) < 0.5)
        # A rate may be cut to nothing, and stay there.
        if n >= settled and (len(back) or n + 2 == len(values) or after[n] > WELL_ABOVE_ZERO):
            settled = n + 2 + back[0] if len(back) else n
            message = f"`{name}` goes from {before[n]:g} to {after[n]:g} on {iso(history.days[n + 1])}"
            remedy = "check the value and its unit; if there was none that day, leave the cell empty"
            message += ", and back" if len(back) else ""
            yield warning("jumps in series", message, remedy, place=history.place and history.place(n + 1))
