"""Random draws that the tables share."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
from numpy.random import Generator

from interpreter.arrays import Floats, Ints


def even_normals(count: int, random: Generator) -> Floats:
    """The normal distribution's quantiles, shuffled: no seed gives freak sizes, or none that are large."""
    return random.permutation([NormalDist().inv_cdf((n + 0.5) / count) for n in range(count)])


def dealt(odds: Floats, count: int, random: Generator) -> Ints:
    """Positions in `odds`, each as often as its odds say, shuffled."""
    edges = np.cumsum(odds) / odds.sum()
    return random.permutation(np.searchsorted(edges, (np.arange(count) + 0.5) / count))


def favouring(odds: Floats, screens_met: Sequence[int], rate: float) -> Floats:
    """Odds under which at least `rate` of the draws are options that meet the most screens."""
    best = np.array(screens_met) == max(screens_met)
    if odds[best].sum() >= rate * odds.sum():
        return odds
    return odds * np.where(best, rate / float(odds[best].sum()), (1 - rate) / float(odds[~best].sum()))


def drifting(shape: tuple[int, ...], persistence: float, random: Generator) -> Floats:
    """Paths down the first axis that wander about 0, with a standard deviation of 1."""
    paths = random.standard_normal(shape)
    for row in range(1, len(paths)):
        paths[row] = persistence * paths[row - 1] + (1 - persistence**2) ** 0.5 * paths[row]
    return paths
