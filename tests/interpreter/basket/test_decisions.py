"""Unless a test says otherwise, the basket starts with 1 A at 50 and 2 B at 25, times the divisor."""

import pytest

from tests.interpreter.kit import both_formulas, near, refusal, run, under

TWO = 'selection { from ["A", "B"] }\n'
PRICES = {"A": [50, 60, 90], "B": [25, 25, 30], "C": [10, 12, 18]}
FLAT = {name: [close] * 5 for name, close in zip("ABCD", (40, 30, 20, 10), strict=True)}
TWICE = "schedule { rebalance on 2021-03-01, 2021-03-03, 2021-03-05 }\n"


@both_formulas
@pytest.mark.parametrize(("terms", "level"), [("", 110), ("value=0.0001", 50.0001), ("value=0", 50)])
def test_remove(formula, terms, level):
    results = run(under(formula) + TWO, PRICES, decisions=f"2 remove A {terms}")
    assert results.level() == near([100, level, level * 1.2])


@both_formulas
@pytest.mark.parametrize(("successor", "units"), [("C", {"B": 2, "C": 5}), ("B", {"B": 4.4})])
def test_replace(formula, successor, units):
    results = run(under(formula) + TWO, PRICES, decisions=f"2 replace A other_id={successor}")
    assert results.units(2) == near(units)
    assert results.level() == near([100, 110, 30 * units["B"] + 18 * units.get("C", 0)])


def test_a_successor_must_be_trading():
    error = refusal(TWO, PRICES, decisions="2 replace A other_id=C", actions="2 C delisting")
    assert error.message == "`C` is not trading on 2021-03-02, so it cannot replace `A`"


def test_a_decision_of_a_day_with_no_level_takes_effect_on_the_next():
    results = run(TWO + "schedule { closed on 2021-03-02 }", PRICES, decisions="2 remove A")
    assert (results.level(), results.units(3)) == (near([100, 150]), near({"B": 5}))


def test_price_overrides_or_supplies_one_close():
    results = run(
        "", {"A": [50, 60, None, 50], "B": [25] * 4}, decisions="2 price A value=55; 3 price A value=7"
    )
    assert results.level() == near([100, 105, 57, 100])


@both_formulas
@pytest.mark.parametrize(
    ("choice", "units"),
    [
        ("keep", {"A": 1, "B": 2, "C": 1}),
        ("delete", {"A": 1 / 0.9, "B": 2 / 0.9}),
        ("cash", {"A": 1.25, "B": 2}),
    ],
)
def test_spin_off(formula, choice, units):
    results = run(
        under(formula, "spin_off: adjust divisor") + TWO,
        {"A": [50, 40], "B": [25, 25], "C": [10, 10]},
        actions="2 A spin_off ratio=1 other_id=C",
        decisions=f"2 spin_off A value={choice}",
    )
    assert (results.units(2), results.warned("decisions")) == (near(units), [])


def test_a_spin_off_decision_that_names_a_child_leaves_the_other_alone():
    results = run(
        TWO,
        {"A": [50, 30], "B": [25, 25], "C": [10, 10], "D": [10, 10]},
        actions="2 A spin_off ratio=1 other_id=C; 2 A spin_off ratio=1 other_id=D",
        decisions="2 spin_off A other_id=C value=delete",
    )
    assert list(results.units(2)) == ["A", "B", "D"]


def test_include_and_exclude_hold_for_the_next_selection_alone():
    rules = TWICE + "pool large { require price > USD 25 }\nselection { from large; require price > USD 15 }"
    results = run(rules, FLAT, decisions="2 include D; 3 exclude A")
    assert [results.chosen(day) for day in (1, 3, 5)] == ["AB", "BD", "AB"]


def test_the_later_of_two_rulings_stands():
    assert run(TWICE, FLAT, decisions="2 exclude A; 3 include A").chosen(3) == "ABCD"


def test_an_included_security_still_competes_in_the_cuts():
    results = run(TWICE + "selection { keep top 2 by close }", FLAT, decisions="2 include D")
    assert results.chosen(3) == "AB"
    assert results.warned("decisions") == ["the committee includes `D`, but on 2021-03-03 it ranks too low"]


def test_weights_replace_one_composition():
    results = run(TWICE + TWO, FLAT, decisions="2 weight C value=0.7; 2 weight D value=30%")
    assert [results.chosen(day) for day in (1, 3, 5)] == ["AB", "CD", "AB"]
    assert results.weights(3) == near({"C": 0.7, "D": 0.3})


def test_weights_written_to_a_few_places_cost_the_level_nothing():
    thirds = "; ".join(f"3 weight {name} value=0.3333333" for name in "ABC")
    assert run(under("shares") + TWICE, FLAT, decisions=thirds).level() == near([100] * 5)


def test_a_referral_needs_the_committees_weights():
    rules = "selection { when count(all) > 9 { keep top 9 by close }\n otherwise refer to committee }"
    error = refusal(rules, FLAT)
    assert "the composition of 2021-03-01 is referred to the committee" in error.message
    assert run(rules, FLAT, decisions="1 weight B value=1").target() == {"B": 1}


def test_the_committees_weights_must_total_100_per_cent():
    error = refusal("", FLAT, decisions="1 weight A value=0.5; 1 weight B value=0.4")
    assert error.message == "the committee's weights of 2021-03-01 total 90%, not 100%"


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        ("2 remove C", "`C` is not held on 2021-03-02, so the committee cannot remove it"),
        ("1 remove A", "the `remove` decision of 2021-03-01 had nothing to apply to"),
        ("2 spin_off A value=keep", "the `spin_off` decision of 2021-03-02 had nothing to apply to"),
        ("1 disruption", "the `disruption` decision of 2021-03-01 had nothing to apply to"),
    ],
)
def test_a_decision_with_no_effect_is_reported(decision, message):
    assert run(TWO, PRICES, decisions=decision).warned("decisions") == [message]
