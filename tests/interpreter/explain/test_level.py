"""Unless a test says otherwise, the basket starts with 1 A at 50 and 2 B at 25, in points."""

from collections import defaultdict
from decimal import Decimal

import pytest
from hypothesis import given, settings

import idxlang
from dsl.diagnostics import IdxError
from interpreter.days import iso
from interpreter.explain.level import LevelExplainer
from tests.interpreter.kit import both_formulas, calculate, day_number, run, under
from tests.interpreter.test_properties import any_events, market, rulebooks, seeds

TWO = 'selection { from ["A", "B"] }\n'
CASES = ["dynamic-allocation", "china-luxury", "energy-mlp", "knowledge-leaders", "outstanding-managers"]


def explained(results, day=2, variant="TR"):
    return LevelExplainer(results.run, variant).on(day_number(day))


def parts(results, day=2, variant="TR"):
    found = defaultdict(float)
    for one in explained(results, day, variant).contributions:
        found[f"{one.kind} {one.subject}".strip()] += float(one.points)
    return pytest.approx({name: points for name, points in found.items() if abs(points) > 1e-8}, abs=1e-8)


@both_formulas
def test_prices_and_currencies(formula):
    # B costs EUR 20 at 1.25, then EUR 22 at 1.5: 2·2·1.25 from its price, and 2·22·0.25 from the euro.
    results = run(
        under(formula), {"A": [50, 49], "B": [20, 22]}, securities="A currency=USD; B currency=EUR",
        fx="1 EUR USD 1.25; 2 EUR USD 1.5",
    )  # fmt: skip
    assert parts(results) == {"prices A": -1, "prices B": 5, "currencies EUR": 11}


@both_formulas
@pytest.mark.parametrize("where", ["in payer", "across basket"])
@pytest.mark.parametrize("when", ["open", "close"])
def test_a_dividend_counts_for_what_each_variant_takes_in(formula, where, when):
    rules = under(formula, f"dividend: reinvest {where} at {when}")
    rules += "variant TR { dividends all gross }\nvariant PR { dividends none }"
    results = run(rules, {"A": [50, 45], "B": [25, 25]}, actions="2 A dividend amount=5")
    assert parts(results) == {"prices A": -5, "events A": 5}
    assert parts(results, variant="PR") == {"prices A": -5}


def test_tax_is_what_a_net_variant_does_not_get_back():
    rules = (
        under("shares", "dividend: reinvest in payer at close") + "variant TR { dividends all net of 20% }"
    )
    results = run(rules, {"A": [50, 45], "B": [25, 25]}, actions="2 A dividend amount=5")
    assert parts(results) == {"prices A": -5, "events A": 4}


@both_formulas
@pytest.mark.parametrize(
    ("treatment", "action", "closes", "expected"),
    [
        ("split: adjust shares", "split ratio=2", [50, 26], {"prices A": 2}),
        ("insolvency: write off", "insolvency", [50, 5], {"events A": -45}),
        ("insolvency: write off", "insolvency", [50], {"events A": -50}),
        ("insolvency: keep or zero", "insolvency", [50], {"events A": -50}),
        ("merger: at terms", "merger amount=60", [50], {"events A": 10}),
        ("delisting: remove", "delisting", [50, 1], {}),
        ("delisting: freeze", "delisting", [50, 53], {"prices A": 3}),
        ("spin_off: keep", "spin_off ratio=1 other_id=C", [50, 41], {"prices A": 1}),
        ("spin_off: delete", "spin_off ratio=1 other_id=C", [50, 41], {"prices A": 1}),
    ],
)
def test_events(formula, treatment, action, closes, expected):
    prices = {"A": closes, "B": [25, 25], "C": [None, 10]}
    assert parts(run(under(formula, treatment) + TWO, prices, actions=f"2 A {action}")) == expected


def test_a_frozen_price_adds_nothing():
    results = run(
        under("divisor", "takeover: freeze"), {"A": [50, 53, 70], "B": [25, 25, 26]}, actions="2 A takeover"
    )
    assert parts(results, 3) == {"prices B": 2}


def test_a_company_spun_off_adds_its_value_at_its_first_close():
    prices = {"A": [50, 40, 40], "B": [25] * 3, "C": [None, None, 10]}
    results = run(TWO, prices, actions="2 A spin_off ratio=1 other_id=C")
    assert parts(results) == {"prices A": -10}
    assert parts(results, 3) == {"events C": 10}


def test_the_committees_value_is_an_event():
    results = run("", {"A": [50, 60], "B": [25, 25]}, decisions="2 remove A value=20")
    assert parts(results) == {"events A": -30}
    assert "minuted" in explained(results).contributions[0].detail


@both_formulas
def test_a_fee_shows_in_the_next_level(formula):
    # The weights of 60% and 40% each move by 10 points, and 1% of that 20% of 125 is 0.25.
    rules = "schedule { rebalance on start; rebalance on 2021-03-02 }\n"
    rules += f"calculation {{ formula {formula}; charge 1% of turnover }}"
    assert parts(run(rules, {"A": [50, 75, 75], "B": [25] * 3}), 3) == {"fees rebalance": -0.25}


def test_rounding_of_shares_and_of_the_level():
    # 50 / 30 is held as 1.7 shares, worth 1 more; then 101 + 1.7·0.33 = 101.561 is published as 101.6.
    results = run(
        "calculation { formula shares; round shares to 1, level to 1 }", {"A": [30, 30.33], "B": [25, 25]}
    )
    assert parts(results) == {"prices A": 0.561, "rounding": 1.039}


def test_a_formula_on_a_scaled_basket():
    rules = "variant TR { dividends none; level = previous(level) * (basket / previous(basket) - 1%)\n"
    results = run(rules + "scale to 200 on 2021-03-01 }", {"A": [50, 55], "B": [25, 22.5]})
    assert parts(results) == {"prices A": 10, "prices B": -10, "formula": -2}


def test_a_series_index_shows_its_inputs_and_its_terms():
    rules = """inputs { spot: series "S"; rate: series "R" in percent }
    define move = spot / previous(spot) - 1
    variant TR { level = previous(level) * (1 + 2 * move - previous(rate)) }"""
    results = run(rules, series={"S": [40, 42], "R": [1, 3]})
    assert parts(results) == {"inputs spot": 10, "formula": -1}
    assert {term.label: term.text for term in explained(results).terms} == {
        "previous(level)": "100",
        "move": "0.05",
        "previous(rate)": "1%",
        "spot": "42",
        "previous(spot)": "40",
    }


def test_a_formula_with_no_value_while_its_input_stands_still_is_one_contribution():
    rules = (
        'inputs { spot: series "S" }\nvariant TR { level = previous(level) + 1 / (spot - previous(spot)) }'
    )
    assert parts(run(rules, series={"S": [40, 42]})) == {"formula": 0.5}


def test_the_start_day_has_nothing_to_explain():
    change = explained(run("", {"A": [50, 60]}), 1)
    assert (change.level, change.previous_day, change.contributions) == (100, None, ())


@pytest.mark.parametrize(
    ("day", "words"),
    [
        ("2021-02-26", "starts on 2021-03-01"),
        (3, "disruption"),
        (6, "no calculation day"),
        (9, "end on 2021-03-08"),
    ],
)
def test_a_day_with_no_level(day, words):
    with pytest.raises(IdxError, match=words):
        explained(run("", {"A": [50] * 6}, decisions="3 disruption"), day)


def largest_rounding(run, code):
    """Over all days, on each of which the contributions must come to the published change."""
    explainer, levels, largest = LevelExplainer(run, code), run.published(code).values, Decimal(0)
    for place, day in enumerate(run.days.tolist()[1:], 1):
        change = explainer.on(day)
        assert change.previous_level + sum(one.points for one in change.contributions) == change.level
        assert abs(float(change.level) - levels[place]) < 1e-9, iso(day)
        largest = max(largest, abs(change.contributions[-1].points))
    return largest


@settings(max_examples=60)
@given(rulebooks(), any_events, seeds)
def test_nothing_hides_in_the_rounding_where_nothing_is_rounded(rules, actions, seed):
    rules += "calculation { charge 1% of turnover }\nvariant TR { dividends all net; currency EUR }"
    assert largest_rounding(calculate(rules, market(seed, actions)).run, "TR") < 2e-8


@pytest.mark.parametrize("name", [*CASES, "top-three", "estr", "dow"])
def test_every_day_of_every_case(name, shared):
    run = idxlang.load(name).run(shared / "cases" / name / "data")._run
    rounding = run.plan.rules.calculation.rounding
    # Two levels are each rounded by half a unit at most. Rounded shares may add as much again.
    limit = (1.01 if rounding.shares is None else 2) * 10.0**-rounding.level
    for variant in run.plan.rules.variants:
        assert largest_rounding(run, variant.code) < limit
