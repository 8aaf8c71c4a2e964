"""The gallery's indices that choose securities by their history, against an independent calculation."""

from collections import Counter

import numpy as np
import pandas as pd

from tests.interpreter.capping.methods import projected
from tests.rulebooks.reference.basket import QUARTERS, calculate, from_start
from tests.rulebooks.reference.comparison import assert_levels, assert_targets, run
from tests.rulebooks.reference.market import market, months_up_to


def check(name, start, months, weigh, **variants):
    results, rebalances = run(name), from_start(start, market().month_ends(months), 5)
    for variant, dividends in variants.items():
        expected = calculate(start, 100, rebalances, weigh, dividends)
        assert_targets(results, expected.targets)
        assert_levels(results, variant, expected.levels)


def test_low_volatility():
    data = market()

    def weigh(day, *_):
        returns = np.log(data.adjusted.loc[:day].tail(253)[data.candidates(day)]).diff().iloc[1:]
        return 1 / returns.dropna(axis=1).std().nsmallest(100)

    check("low-volatility", "2015-03-31", QUARTERS, weigh, GTR="all gross")


def test_momentum():
    data, clipped = market(), []

    def weigh(day, *_):
        end = day - pd.DateOffset(months=1)
        last, *firsts = (data.adjusted.loc[: end - pd.DateOffset(months=n)].iloc[-1] for n in (0, 6, 12))
        returns = pd.concat([last / first - 1 for first in firsts], axis=1).loc[data.candidates(day)].dropna()
        z = ((returns - returns.mean()) / returns.std(ddof=0)).mean(axis=1)
        clipped.append(z.max() > 3)
        z = z.clip(-3, 3).nlargest(100)
        return (1 + z).where(z >= 0, 1 / (1 - z)) * data.market_cap.loc[day, z.index]

    check("momentum", "2015-05-29", (5, 11), weigh, GTR="all gross")
    assert any(clipped)


def test_high_dividend():
    data, bound = market(), set()
    paid = data.terms("dividend", "amount") * data.splits
    exchanges = data.securities["exchange"]
    is_session = data.traded.notna().T.groupby(exchanges).any().T

    def fill(ranked):
        chosen, counts = [], Counter()
        for id, country, sector in data.securities.loc[ranked, ["country", "sector"]].itertuples():
            full = {
                name
                for name, group, most in (("country", country, 10), ("sector", sector, 8))
                if counts[group] == most
            }
            bound.update(full)
            if not full:
                chosen.append(id)
                counts.update([country, sector])
            if len(chosen) == 40:
                break
        return chosen

    def weigh(day, _, members):
        sessions = exchanges.map(months_up_to(is_session, day, 3).sum())
        liquidity = months_up_to(data.value_traded, day, 3).sum() / sessions
        yields = months_up_to(paid, day, 12).sum() / data.adjusted.loc[day]
        passes = (liquidity >= np.where(data.ids.isin(members), 3e6, 5e6)) & (yields > 0)
        chosen = fill(yields[passes & data.ids.isin(data.candidates(day))].sort_values(ascending=False).index)
        weights, caps = yields[chosen] / yields[chosen].sum(), np.minimum(0.05, liquidity[chosen] / 250e6)
        binding = {
            "buffer": (liquidity[chosen] < 5e6).any(),
            "liquidity": (weights > caps)[caps < 0.05].any(),
        }
        bound.update(name for name, binds in binding.items() if binds)
        return pd.Series(projected(weights.to_numpy(), [(np.arange(40), caps.to_numpy(), True)]), chosen)

    check("high-dividend", "2015-03-31", (3, 9), weigh, PR="special gross", NTR="all net")
    assert bound == {"buffer", "liquidity", "country", "sector"}
