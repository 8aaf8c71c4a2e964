"""The gallery's indices that hold no securities, against an independent calculation."""

import numpy as np
import pandas as pd
import pytest

from tests.rulebooks.reference.basket import large_cap
from tests.rulebooks.reference.comparison import assert_levels, run
from tests.rulebooks.reference.market import market

START = "2015-01-02"


@pytest.fixture(scope="module")
def daily():
    underlying = large_cap().levels.round(2)
    days = underlying.index.to_series().diff().dt.days
    rate = market().series["OVERNIGHT"].reindex(underlying.index, method="ffill") / 100
    return pd.DataFrame(
        {"move": underlying.pct_change(), "days": days, "interest": rate.shift() * days / 360}
    )


def compounded(level, growth):
    growth = growth[START:].copy()
    growth.iloc[0] = 1
    return level * growth.cumprod()


def test_dollar_basket():
    powers = pd.Series({"EUR": 0.576, "JPY": 0.136, "GBP": 0.119, "CAD": 0.091, "SEK": 0.042, "CHF": 0.036})
    expected = 50.14348112 * np.exp(np.log(market().rates.loc[START:, powers.index]) @ powers)
    assert_levels(run("dollar-basket"), "SPOT", expected, decimals=3)


def test_daily_leverage(daily):
    results = run("daily-leverage")
    assert_levels(results, "LONG", compounded(1000, 1 + 2 * daily["move"] - daily["interest"]))
    assert_levels(results, "SHORT", compounded(1000, 1 - daily["move"] + 2 * daily["interest"]))


def test_decrement(daily):
    results, points = run("decrement"), [1000]
    for day in daily[START:].iloc[1:].itertuples():
        points.append(max(0, points[-1] * (1 + day.move) - 50 * day.days / 365))
    assert_levels(results, "POINTS", pd.Series(points, daily[START:].index))
    assert_levels(results, "PERCENT", compounded(1000, 1 + daily["move"] - 0.05 * daily["days"] / 365))


def test_risk_control(daily):
    squares = np.log1p(daily["move"]) ** 2
    fast, slow = (squares.ewm(alpha=1 - decay, adjust=False).mean() for decay in (0.94, 0.97))
    exposure = (0.1 / np.sqrt(252 * np.maximum(fast, slow)).shift(2)).clip(upper=1.5)
    assert exposure[START:].min() < 1
    assert exposure[START:].max() == 1.5
    growth = 1 + exposure * daily["move"] + (1 - exposure) * daily["interest"]
    assert_levels(run("risk-control"), "TR", compounded(100, growth))
