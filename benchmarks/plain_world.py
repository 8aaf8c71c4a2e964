"""W3 in plain numpy, day after day, sharing no code with the interpreter."""

import numpy as np
import pandas as pd

from benchmarks.plain import START_LEVEL, Floats, Ints, rebalance_rows
from benchmarks.world import LEAD_IN, TAXES, World


def levels(world: World, size: int, cap: float) -> Floats:
    """Days × variants: price, net and gross return."""
    rebalances = set(rebalance_rows(world.dates.to_numpy()).tolist())
    kept = np.stack([np.zeros(len(world.homes)), 1 - TAXES[world.homes], np.ones(len(world.homes))])
    result = np.full((len(world.dates), len(kept)), START_LEVEL)
    shares, divisors = np.zeros(kept.shape), np.full(len(kept), 1e6)
    outstanding = world.shares.copy()
    rates = dollars = np.zeros(len(outstanding))
    for row in range(len(world.dates)):
        if row > LEAD_IN:
            before = shares @ dollars
            _merge(world, row, shares)
            _, payers, amounts = _on(row, world.dividends)
            after = shares @ dollars - (shares[:, payers] * kept[:, payers]) @ (amounts * rates[payers])
            divisors = (divisors * after / before).round(6)
        _, split = _on(row, world.splits)
        shares[:, split] *= 2
        outstanding[split] *= 2
        rates = world.rates[row].round(6)[world.homes]
        dollars = np.nan_to_num(world.closes[row].round(4) * rates)
        if row > LEAD_IN:
            result[row] = shares @ dollars / divisors
        if row >= LEAD_IN and row in rebalances:
            weights = _targets(world, row, outstanding, shares[0] > 0, size, cap)
            each = np.divide(weights, dollars, out=np.zeros(len(weights)), where=weights > 0)
            shares[:] = np.outer(result[row] * divisors, each).round(6)
            divisors = (shares @ dollars / result[row]).round(6)
    return result[LEAD_IN:]


def _on(row: int, events: tuple[np.ndarray, ...]) -> list[np.ndarray]:
    """Events are in the order of their rows."""
    first, last = events[0].searchsorted([row, row + 1])
    return [terms[first:last] for terms in events]


def _merge(world: World, row: int, shares: Floats) -> None:
    rows, targets, acquirers, ratios = world.mergers
    for n in np.flatnonzero(rows == row):
        if shares[0, acquirers[n]]:
            shares[:, acquirers[n]] += shares[:, targets[n]] * ratios[n]
        shares[:, targets[n]] = 0


def _targets(world: World, row: int, outstanding: Floats, held: np.ndarray, size: int, cap: float) -> Floats:
    window = slice(world.dates.searchsorted(world.dates[row] - pd.DateOffset(months=3), "right"), row + 1)
    dollars = world.closes[window] * world.rates[window][:, world.homes]
    liquid = np.flatnonzero((dollars * world.volumes[window]).mean(axis=0) >= 2e6)
    caps = dollars[-1] * outstanding
    ranked = liquid[np.argsort(-caps[liquid])]
    position = np.arange(1, len(ranked) + 1)
    passes = np.select([position <= 0.8 * size, held[ranked] & (position <= 1.2 * size)], [0, 1], 2)
    chosen = ranked[np.argsort(passes, kind="stable")[:size]]
    weights, american = np.zeros(len(caps)), world.homes[chosen] == 0
    _share(weights, chosen, caps, 1.0, cap)
    if weights[chosen[american]].sum() > 0.5:
        _share(weights, chosen[american], caps, 0.5, cap)
        _share(weights, chosen[~american], caps, 0.5, cap)
    return weights


def _share(weights: Floats, among: Ints, sizes: Floats, total: float, cap: float) -> None:
    weights[among] = total * sizes[among] / sizes[among].sum()
    if (over := weights[among] > cap).any():
        weights[among[over]] = cap
        _share(weights, among[~over], sizes, total - cap * over.sum(), cap)
