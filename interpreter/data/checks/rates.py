"""Exchange rates that are given in both directions, and contradict each other."""

from collections.abc import Iterator, Mapping

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.data.model import History
from interpreter.days import iso

TOPIC = "rates in both directions"
SPREAD = 0.01  # rounding, or the hour of the fixing, explains this much
CONFLICT = 0.1  # and nothing explains this much
LEAST_SWAP = 0.03  # nearer to parity, a swap looks like a day's move
NEARBY_DAYS = 35


def opposed_rates(histories: Mapping[str, History]) -> Iterator[Diagnostic]:
    """Errors and warnings. Each is placed in the direction that has fewer rows."""
    for pair, rare in histories.items():
        other = f"{pair[4:]}/{pair[:3]}"
        if (usual := histories.get(other)) and (len(rare.days), other) < (len(usual.days), pair):
            yield from _opposed(pair, rare, other, usual)


def _opposed(pair: str, rare: History, other: str, usual: History) -> Iterator[Diagnostic]:
    nearest = np.searchsorted((usual.days[1:] + usual.days[:-1]) / 2, rare.days)
    apart = np.abs(usual.days[nearest] - rare.days)
    inverted = np.abs(np.log(rare.values * usual.values[nearest]))
    as_written = np.abs(np.log(rare.values / usual.values[nearest]))
    swapped = (apart <= NEARBY_DAYS) & (inverted > LEAST_SWAP) & (as_written < inverted / 4)
    for n in np.flatnonzero(np.where(apart == 0, inverted > SPREAD, swapped)).tolist():
        twin, place = nearest[n], rare.place and rare.place(n)
        message = (
            f"{pair} is {rare.values[n]:g} on {iso(rare.days[n])}, but {other} is {usual.values[twin]:g} "
            f"on {iso(usual.days[twin])}, which makes it {1 / usual.values[twin]:.6g}"
        )
        remedy = "check that `base` and `quote` are the right way round, or keep to one direction"
        is_error = apart[n] == 0 and inverted[n] > CONFLICT
        yield (
            Diagnostic(message, remedy, place=place)
            if is_error
            else warning(TOPIC, message, remedy, place=place)
        )
