"""Runs a rulebook on the gallery's data, and compares its results with the reference's."""

import pandas as pd

import idxlang
from tests.rulebooks.reference.market import tables


def run(name):
    return idxlang.load(name).run(tables())


def assert_levels(results, variant, expected, decimals=2):
    published = results.levels[variant]
    assert list(published.index) == list(expected.index)
    wrong = ~((published - expected).abs() <= 0.5 * 10.0**-decimals + 1e-7)
    assert not wrong.any(), pd.DataFrame({"published": published, "expected": expected})[wrong].head()


def assert_targets(results, expected):
    keys = ["selection_date", "rebalance_date", "id"]
    both = pd.DataFrame(
        {"published": results.targets.set_index(keys)["weight"], "expected": pd.concat(expected, names=keys)}
    ).sort_index()
    wrong = ~((both["published"] - both["expected"]).abs() <= 1e-9)
    assert not wrong.any(), both[wrong].head(10)
