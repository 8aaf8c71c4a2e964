"""The invented data of W3: five currencies, volumes, dividends, splits and mergers."""

import numpy as np
import pandas as pd
from attrs import frozen

from benchmarks.plain import Floats, Ints
from benchmarks.workloads import SEED, Workload, ids, long_prices, random_walks, share_counts

COUNTRIES = np.array(["US", "DE", "GB", "JP", "CH"])
CURRENCIES = np.array(["USD", "EUR", "GBP", "JPY", "CHF"])
TAXES = np.array([0.3, 0.26, 0.0, 0.15, 0.35])
LEAD_IN = 70  # days before the start, for the first screen to look back on
_LISTED = [0.6, 0.1, 0.1, 0.1, 0.1]
_DOLLARS = np.array([1.0, 1.3, 1.9, 0.01, 0.9])
_QUARTER = 65  # weekdays
_YIELD = 0.005  # of one dividend
_SPLITS = 1.0  # for each security, on average
_MERGED = 0.1


@frozen(eq=False)
class World:
    """Grids are days × securities, but `rates` days × currencies. A split is two for one."""

    dates: pd.DatetimeIndex
    closes: Floats
    volumes: Floats
    shares: Floats  # on the first day
    homes: Ints  # each security's place in COUNTRIES and CURRENCIES
    rates: Floats  # in dollars
    dividends: tuple[Ints, Ints, Floats]  # rows, columns and amounts
    splits: tuple[Ints, Ints]  # rows and columns
    mergers: tuple[Ints, Ints, Ints, Floats]  # rows, columns, acquirers and ratios

    def frames(self) -> dict[str, pd.DataFrame]:
        names = pd.Index(ids(len(self.shares)))

        def actions(kind: str, rows: Ints, columns: Ints, **terms: object) -> pd.DataFrame:
            return pd.DataFrame({"ex_date": self.dates[rows], "id": names[columns], "type": kind, **terms})

        events = [
            actions("dividend", *self.dividends[:2], amount=self.dividends[2]),
            actions("split", *self.splits, ratio=2.0),
            actions("merger", *self.mergers[:2], other_id=names[self.mergers[2]], ratio=self.mergers[3]),
        ]
        listings = {"id": names, "currency": CURRENCIES[self.homes], "country": COUNTRIES[self.homes]}
        return {
            "prices": long_prices(
                pd.DataFrame(self.closes, self.dates, names, copy=False), volume=self.volumes
            ),
            "securities": pd.DataFrame(listings),
            "facts": pd.DataFrame({"date": self.dates[0], "id": names, "shares_outstanding": self.shares}),
            "actions": pd.concat(events, ignore_index=True),
            "fx": pd.DataFrame(self.rates[:, 1:], self.dates, [f"{code}/USD" for code in CURRENCIES[1:]]),
            "taxes": pd.DataFrame({"country": COUNTRIES, "rate": TAXES}),
        }


def world(workload: Workload) -> World:
    draws, days, count = np.random.default_rng(SEED), LEAD_IN + workload.days, workload.securities
    first = pd.Timestamp(workload.start) - pd.offsets.BDay(LEAD_IN)
    homes, shares = draws.choice(len(COUNTRIES), count, p=_LISTED), share_counts(draws, count)
    rates = random_walks(draws, days, len(CURRENCIES), 0.005) * _DOLLARS
    rates[:, 0] = 1.0
    closes = random_walks(draws, days, count, 0.015) * draws.uniform(20, 200, count) / _DOLLARS[homes]
    volumes = (draws.uniform(0.5, 1.5, closes.shape) * shares * draws.lognormal(-6, 1, count)).round()

    cells = np.unique(draws.integers(count, days * count, round(_SPLITS * count)))
    splits = np.divmod(cells, count)
    for row, column in zip(*splits, strict=True):
        closes[row:, column] /= 2
        volumes[row:, column] *= 2

    # No acquirer is itself acquired.
    targets, acquirers = draws.choice(count, (2, round(_MERGED * count)), replace=False)
    ends = draws.integers(LEAD_IN + 1, days, len(targets))
    values = [closes[ends - 1, side] * rates[ends - 1, homes[side]] for side in (targets, acquirers)]
    for row, column in zip(ends, targets, strict=True):
        closes[row:, column] = np.nan

    rows, payers = np.nonzero(np.arange(days)[:, None] % _QUARTER == draws.integers(_QUARTER, size=count))
    paid = (rows > 0) & (closes[rows, payers] > 0)
    rows, payers = rows[paid], payers[paid]
    traded = closes[splits] > 0
    return World(
        pd.bdate_range(first, periods=days, name="date"),
        closes,
        volumes,
        shares,
        homes,
        rates,
        (rows, payers, closes[rows - 1, payers] * _YIELD),
        (splits[0][traded], splits[1][traded]),
        (ends, targets, acquirers, values[0] / values[1]),
    )
