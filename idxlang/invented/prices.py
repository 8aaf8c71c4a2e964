"""Invented trading: closes driven by common factors, share counts and volumes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from attrs import frozen
from numpy.random import Generator

from idxlang.invented.draws import drifting
from idxlang.invented.needs import Needs
from idxlang.invented.securities import Securities
from interpreter.arrays import Floats, Ints, Mask, Values

TYPICAL_PRICE = 50  # in dollars
STYLE_FACTORS = 5


@frozen(eq=False)
class Market:
    """Grids of days × securities, which corporate actions change in place."""

    securities: Securities
    days: Ints
    trades: Mask
    closes: Floats
    shares: Floats

    def quoted(self, rows: Ints | int, columns: Ints | int) -> Floats:
        closes: Floats = self.closes[rows, columns]
        return np.where(closes < 10, closes.round(4), closes.round(2))

    def table(self, random: Generator) -> pd.DataFrame:
        rows, columns = np.nonzero(self.trades)
        usual = self.shares[rows, columns] * self.securities.turnovers[columns]
        return pd.DataFrame(
            {
                "date": as_dates(self.days)[rows],
                "id": pd.array(self.securities.ids, dtype="str").take(columns),
                "close": self.quoted(rows, columns),
                "volume": (usual * random.lognormal(0, 0.4, len(rows))).astype(np.int64),
            }
        )


def as_dates(days: Ints) -> Values:
    return days.astype("datetime64[D]").astype("datetime64[s]")


def trading(securities: Securities, sessions: Mapping[str, Ints], needs: Needs, random: Generator) -> Market:
    """The market as it would be with no corporate actions."""
    days = np.unique(np.concatenate(list(sessions.values())))
    is_open = {code: np.isin(days, open_days) for code, open_days in sessions.items()}
    trades = np.column_stack([is_open[venue.exchange] for venue in securities.venues])
    dollars = TYPICAL_PRICE * random.lognormal(0, 0.5, len(securities.ids))
    growth = np.exp(np.cumsum(_daily_returns(len(days), securities, needs, random), axis=0))
    shares = np.tile(securities.sizes / dollars, (len(days), 1))
    return Market(securities, days, trades, dollars * securities.per_dollar * growth, shares)


def _daily_returns(days: int, securities: Securities, needs: Needs, random: Generator) -> Floats:
    """Logarithmic: the whole market's move, some styles' and the company's own, in calm and stormy spells."""
    count = len(securities.ids)
    loadings = np.vstack(
        [0.13 * random.normal(1, 0.2, count), random.normal(0, 0.04, (STYLE_FACTORS, count))]
    )
    moves = random.standard_normal((days, 1 + STYLE_FACTORS))
    own = random.standard_normal((days, count)) * 0.16 * random.lognormal(0, 0.25, count)
    # A rulebook that lists its securities mostly lists funds, which have little risk of their own.
    own[:, securities.is_named] /= 2
    storminess = np.minimum(np.exp(0.45 * drifting((days, 1), 0.99, random) - 0.15), 2)
    returns = (moves @ loadings + own) * storminess / 252**0.5
    # The market as a whole gains steadily enough to stay near the thresholds that sizes were fitted to.
    returns += (0.03 if needs.small else 0.06) / 252 - returns.mean()
    return np.asarray(returns[:, securities.companies])
