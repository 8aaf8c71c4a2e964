"""The basket starts with 1 A at 60, 2 B at 10 and 4 C at 5, times the divisor. D is not held."""

import pytest

from dsl.plan.calculation import TREATMENTS
from tests.interpreter.kit import both_formulas, near, run, under

BASKET = """selection { from ["A", "B", "C"] }
weighting { weight 60% if id == "A" else 20% }
"""
REVIEWED = BASKET.replace("from", "from available").replace(
    'weight 60% if id == "A" else 20%', 'weight by 3 if id == "A" else 1'
)
OTHERS = {"B": [10] * 5, "C": [5] * 5, "D": [20] * 5}


def after(formula, treatment, actions, a, rules=BASKET, **others):
    return run(under(formula, treatment) + rules, OTHERS | {"A": a} | others, actions=actions)


# The treatment, the terms, A's ex price, its shares afterwards, and the divisor's factor.
AT_THE_OPEN = [
    ("split: adjust shares", "ratio=3", 20, 3, 1),
    ("split: adjust divisor", "ratio=3", 20, 1, 0.6),
    ("par_value_change: adjust shares", "ratio=0.5", 120, 0.5, 1),
    ("par_value_change: adjust divisor", "ratio=0.5", 120, 1, 1.6),
    ("capital_reduction: adjust shares", "ratio=4", 240, 0.25, 1),
    ("capital_reduction: adjust divisor", "ratio=4", 240, 1, 2.8),
    ("stock_dividend: adjust shares", "ratio=0.2", 50, 1.2, 1),
    ("stock_dividend: adjust divisor", "ratio=0.2", 50, 1, 0.9),
    # (60 + 0.5 × 30) / 1.5 = 50, and the new half share costs 15.
    ("rights: subscribe", "ratio=0.5 price=30", 50, 1.5, 1.15),
    ("rights: subscribe", "ratio=0.5 price=0", 40, 1.5, 1),
    ("rights: subscribe", "ratio=0.5 price=60", 60, 1, 1),
    ("rights: adjust divisor", "ratio=0.5 price=30", 50, 1, 0.9),
    ("rights: adjust divisor", "ratio=0.5 price=70", 60, 1, 1),
    # Two old shares buy a new one: the right is worth (60 − 30 − 6) / (2 + 1) = 8.
    ("rights: reinvest in payer", "ratio=0.5 price=30 amount=6", 52, 60 / 52, 1),
    ("rights: reinvest in payer", "ratio=0.5 price=55 amount=6", 60, 1, 1),
    # (60 − 0.2 × 80) / 0.8 = 55, and 16 are paid out.
    ("repurchase: tender", "ratio=0.2 price=80", 55, 0.8, 0.84),
    ("repurchase: tender", "ratio=0.2 price=60", 60, 1, 1),
    ("repurchase: ignore", "ratio=0.2 price=80", 60, 1, 1),
    ("spin_off: cash", "ratio=0.5 other_id=D", 50, 1.2, 1),
    ("spin_off: adjust divisor", "ratio=0.5 other_id=D", 50, 1, 0.9),
    ("takeover: ignore", "", 60, 1, 1),
    ("halt: hold last price", "", 60, 1, 1),
]
# The treatment, the terms, the level, and the shares of B afterwards. C keeps its 4.
LEAVING = [
    ("merger: exchange", "amount=70", 100, 2),
    ("merger: exchange", "amount=20 ratio=5 other_id=B", 100, 7),
    ("merger: exchange", "ratio=5 other_id=D", 100, 2),
    ("merger: remove", "ratio=5 other_id=B", 100, 2),
    ("merger: at terms", "amount=70", 110, 2),
    ("merger: at terms", "amount=25 ratio=5 other_id=B", 115, 7),
    ("merger: at terms", "ratio=2.5 other_id=D", 90, 2),
    ("delisting: remove", "", 100, 2),
    ("nationalisation: remove", "", 100, 2),
]
FREEZING = {"merger": "amount=70", "delisting": "", "nationalisation": "", "takeover": ""}


def test_every_treatment_is_tried():
    tried = {case[0] for case in AT_THE_OPEN + LEAVING} | {f"{event}: freeze" for event in FREEZING}
    tried |= {"spin_off: keep", "spin_off: delete", "insolvency: write off", "insolvency: keep or zero"}
    tried |= {"halt: postpone"}  # with the rebalances; distributions have their own file
    distributions = ("dividend", "special_dividend", "stock_distribution")
    assert tried == {
        f"{event}: {one}" for event in TREATMENTS if event not in distributions for one in TREATMENTS[event]
    }


@both_formulas
@pytest.mark.parametrize(("treatment", "terms", "ex", "shares", "factor"), AT_THE_OPEN)
def test_adjustments_at_the_open(formula, treatment, terms, ex, shares, factor):
    results = after(formula, treatment, f"2 A {treatment.split(':')[0]} {terms}", [60, ex, 2 * ex])
    assert results.units(2) == near({"A": shares / factor, "B": 2 / factor, "C": 4 / factor})
    assert results.divisor(2) == near(1e6 * factor if formula == "divisor" else 1)
    assert results.level()[:3] == near([100, 100, (shares * 2 * ex + 40) / factor])


@both_formulas
@pytest.mark.parametrize(("treatment", "terms", "level", "b"), LEAVING)
def test_a_target_leaves_at_the_previous_days_price_or_at_terms(formula, treatment, terms, level, b):
    results = after(formula, treatment, f"2 A {treatment.split(':')[0]} {terms}", [60, 999])
    scale = level / (10 * b + 20)
    assert results.level()[1] == near(level)
    assert results.units(2) == near({"B": b * scale, "C": 4 * scale})


@both_formulas
@pytest.mark.parametrize("event", FREEZING)
def test_a_frozen_price_holds_through_the_next_rebalance_days_level(formula, event):
    rules = REVIEWED + "schedule { rebalance on start; rebalance on 2021-03-04 }"
    actions = f"2 A {event} {FREEZING[event]}; 3 A split ratio=2; 3 A dividend amount=1"
    results = after(formula, f"{event}: freeze", actions, [60, 70, 30, 33, 44], rules)
    # Only a takeover bid leaves it open to selection: 66 of the 110 then buy 2 shares at 33.
    assert results.level() == near([100, 110, 110, 110, 132 if event == "takeover" else 110])
    assert results.units(4) == near(
        {"A": 2, "B": 2.2, "C": 4.4} if event == "takeover" else {"B": 5.5, "C": 11}
    )


def test_a_frozen_price_still_moves_with_its_currency():
    results = run(
        under("divisor", "delisting: freeze"),
        {"A": [25, None, 99], "B": [25] * 3},
        actions="2 A delisting",
        securities="A currency=EUR; B currency=USD",
        fx="1 EUR USD 2; 3 EUR USD 3",
    )
    assert results.level() == near([100, 100, 125])


@both_formulas
def test_a_freeze_takes_an_ex_price_so_that_days_events_still_apply(formula):
    actions = "2 A takeover; 2 A split ratio=2; 2 A dividend amount=10"
    assert after(formula, "takeover: freeze", actions, [60, 25, 1]).level()[:3] == near([100] * 3)


@both_formulas
def test_a_kept_spin_off_is_worth_nothing_until_it_trades_and_goes_at_the_rebalance(formula):
    rules = BASKET + "schedule { rebalance on start; rebalance on 2021-03-04 }"
    actions = "2 A spin_off ratio=0.5 other_id=D"
    results = after(formula, "spin_off: keep", actions, [60, 50, 50, 50], rules, D=[None, None, 20, 24, 99])
    assert results.level() == near([100, 90, 100, 102, 102])
    assert (results.units(3)["D"], list(results.units(4))) == (near(0.5), ["A", "B", "C"])
    assert results.warned("spin-offs") == [
        "`D`, spun off on 2021-03-02, has no close yet and is worth 0 until its first close"
    ]


@both_formulas
def test_a_deleted_spin_off_is_spread_over_all_the_others(formula):
    actions = "2 A spin_off ratio=0.5 other_id=D"
    results = after(formula, "spin_off: delete", actions, [60, 50, 59], D=[None, 24, 99])
    assert results.level()[:3] == near([100, 102, 102 * 99 / 90])
    assert results.units(2) == near({"A": 102 / 90, "B": 2 * 102 / 90, "C": 4 * 102 / 90})


@both_formulas
def test_deleting_a_spin_off_that_is_a_member_sells_only_the_new_shares(formula):
    results = after(formula, "spin_off: delete", "2 A spin_off ratio=1 other_id=B", [60, 50])
    assert results.units(2) == near({"A": 1 / 0.9, "B": 2 / 0.9, "C": 4 / 0.9})


@both_formulas
@pytest.mark.parametrize(("close", "level"), [(6, 46), (None, 40)])
def test_the_index_bears_a_write_off(formula, close, level):
    results = after(formula, "insolvency: write off", "2 A insolvency", [60, close, 99])
    assert results.level()[:3] == near([100, level, level])
    assert results.units(2) == near({"B": level / 20, "C": level / 10})


@both_formulas
def test_a_kept_insolvency_is_worth_its_close_or_nothing_until_the_rebalance(formula):
    rules = REVIEWED + "schedule { rebalance on start; rebalance on 2021-03-04 }"
    results = after(formula, "insolvency: keep or zero", "2 A insolvency", [60, 6, None, 3, 99], rules)
    assert results.level() == near([100, 46, 40, 43, 43])


@both_formulas
def test_cash_comes_before_rights_and_both_before_a_split(formula):
    actions = "2 A split ratio=2; 2 A rights ratio=1 price=30; 2 A dividend amount=10"
    results = after(formula, "rights: reinvest in payer", actions, [60, 20])
    # The dividend leaves 50, at which the right is worth 10.
    assert results.units(2)["A"] == near(50 / 40 * 2 / 0.9)


@both_formulas
def test_an_acquirers_new_shares_take_part_in_its_events_of_that_day(formula):
    actions = "2 A merger ratio=6 other_id=B; 2 B split ratio=2"
    results = after(formula, "merger: exchange", actions, [60], B=[10, 5])
    assert results.units(2) == near({"B": 16, "C": 4})


@both_formulas
@pytest.mark.parametrize(
    ("treatment", "actions", "level"),
    [
        ("delisting: remove", "2 A split ratio=2; 3 A delisting", 100),
        ("delisting: remove", "2 A dividend amount=10; 3 A delisting", 100),
        ("merger: at terms", "2 B split ratio=2; 3 A merger ratio=14 other_id=B", 110),
        ("merger: at terms", "2 D split ratio=2; 3 A merger ratio=7 other_id=D", 110),
    ],
)
def test_a_removal_follows_the_earlier_ex_dates_of_the_same_open(formula, treatment, actions, level):
    rules = BASKET + "schedule { closed on 2021-03-02 }"
    assert after(formula, treatment, actions, [60], rules, B=[10], D=[20]).level()[1] == near(level)


def test_an_offer_in_another_currency_is_converted():
    data = {"actions": "2 A rights ratio=0.5 price=20 currency=EUR", "fx": "1 EUR USD 1.5; 2 EUR USD 9"}
    assert run(BASKET, OTHERS | {"A": [60, 50]}, **data).divisor(2) == near(1_150_000)
