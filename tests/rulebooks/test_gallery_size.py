"""The gallery's indices that choose securities by size, against an independent calculation."""

import pandas as pd

from tests.interpreter.capping.methods import closest_split, projected, redistributed
from tests.rulebooks.reference.basket import QUARTERS, calculate, from_start, large_cap
from tests.rulebooks.reference.comparison import assert_levels, assert_targets, run
from tests.rulebooks.reference.market import market


def test_large_cap_500():
    results = run("large-cap-500")
    assert_targets(results, large_cap().targets)
    assert_levels(results, "PR", large_cap().levels)


def test_equal_weight():
    data, parent = market(), large_cap().held

    def weigh(day, *_):
        companies = data.securities.loc[parent.loc[day], "company"]
        return 1 / companies.groupby(companies).transform("size")

    rebalances = from_start("2015-03-20", data.third_fridays(QUARTERS), 5)
    expected = calculate("2015-03-20", 100, rebalances, weigh, fee=0.0005, fixed=True)
    assert all(weights.nunique() > 1 for weights in expected.targets.values())
    results = run("equal-weight")
    assert_targets(results, expected.targets)
    assert_levels(results, "PR", expected.levels)


def test_blue_chip_50():
    data, start = market(), pd.Timestamp("2015-03-20")
    float_cap, bound, chosen = data.market_cap * data.fact("free_float"), set(), []

    def weigh(day, rebalance, members):
        if rebalance == start or rebalance.month == 9:
            ranked = list(float_cap.loc[day, data.candidates(day)].sort_values(ascending=False).index)
            buffered = [id for id in ranked[40:60] if id in members]
            members = list(dict.fromkeys(ranked[:40] + buffered + ranked))[:50]
            if set(members) != set(ranked[:50]):
                bound.add("buffer")
            chosen[:] = members
        members = [id for id in members if id in chosen]  # a spun-off company leaves at a reweighting
        weights = float_cap.loc[day, members] / float_cap.loc[day, members].sum()
        cap = 0.1 if rebalance.year < 2018 else 0.08
        if weights.max() > cap:
            bound.add(cap)
        return redistributed(weights, cap)

    rebalances = from_start(start, data.third_fridays([3, 6, 12]), 5)
    rebalances |= from_start(start, [start, *data.third_fridays([9])], 5)
    results = run("blue-chip-50")
    for variant, dividends in (("PR", "special gross"), ("GTR", "all gross")):
        expected = calculate(start, 1000, rebalances, weigh, dividends)
        assert_targets(results, expected.targets)
        assert_levels(results, variant, expected.levels)
    assert bound == {"buffer", 0.1, 0.08}


def test_ucits_capped():
    data, bound = market(), set()

    def weigh(day, *_):
        sizes = data.market_cap.loc[day, data.candidates(day)].nlargest(30)
        companies, sectors = (
            data.securities.loc[sizes.index, by].factorize()[0] for by in ("company", "sector")
        )
        weights, caps = (sizes / sizes.sum()).to_numpy(), [(companies, 0.1, True), (sectors, 0.3, True)]
        capped = pd.Series(closest_split(weights, caps, companies, 0.05, 0.4), sizes.index)
        binding = {
            "company": capped.groupby(companies).sum().max() > 0.1 - 1e-9,
            "sector": capped.groupby(sectors).sum().max() > 0.3 - 1e-9,
            "large weights": abs(capped - projected(weights, caps)).max() > 1e-6,
        }
        bound.add(frozenset(name for name, binds in binding.items() if binds))
        return capped

    rebalances = from_start("2015-03-31", data.month_ends(QUARTERS), 5)
    expected, results = calculate("2015-03-31", 100, rebalances, weigh, "all net"), run("ucits-capped")
    assert_targets(results, expected.targets)
    assert_levels(results, "NTR", expected.levels)
    assert {"company", "sector", "large weights"} in bound
