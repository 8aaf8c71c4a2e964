"""The basket starts with 1 A at 50 and 2 B at 25, times the divisor."""

import pytest

from tests.interpreter.kit import both_formulas, near, run, under

PAYER_OPEN, PAYER_CLOSE = "reinvest in payer at open", "reinvest in payer at close"
BASKET_OPEN, BASKET_CLOSE = "reinvest across basket at open", "reinvest across basket at close"
PRICES = {"A": [50, 44, 55], "B": [25, 30, 20]}
each_convention = pytest.mark.parametrize("convention", [PAYER_OPEN, PAYER_CLOSE, BASKET_OPEN, BASKET_CLOSE])


def levels(convention, d):
    """The formulas of the guidelines, for a dividend `d` of A on the second day."""
    a, basket = {
        PAYER_OPEN: (50 / (50 - d), 1),
        PAYER_CLOSE: ((44 + d) / 44, 1),
        BASKET_OPEN: (1, 100 / (100 - d)),
        BASKET_CLOSE: (1, (104 + d) / 104),
    }[convention]
    return near([100, basket * (a * 44 + 60), basket * (a * 55 + 40)])


@both_formulas
@each_convention
def test_gross_net_and_price_variants(formula, convention):
    variants = """variant TR { dividends all gross }
    variant NET { dividends all net }
    variant FIXED { dividends all net of 15% }
    variant REGULAR { dividends regular gross }
    variant SPECIAL { dividends special net }
    variant NONE { dividends none }"""
    results = run(
        under(formula, f"dividend: {convention}") + variants,
        PRICES,
        actions="2 A dividend amount=4; 2 A special_dividend amount=2; 2 A return_of_capital amount=1",
        securities="A country=US; B country=GB",
        taxes="US 30%; GB 0",
    )
    paid = {
        "TR": 7,
        "NET": 6 * 0.7 + 1,
        "FIXED": 6 * 0.85 + 1,
        "REGULAR": 4,
        "SPECIAL": 2 * 0.7 + 1,
        "NONE": 0,
    }
    assert {code: results.level(code) for code in paid} == {
        code: levels(convention, d) for code, d in paid.items()
    }


@both_formulas
@each_convention
def test_a_foreign_dividend_takes_the_unrounded_rate_of_the_day_before_or_of_its_close(formula, convention):
    results = run(
        under(formula, f"dividend: {convention}") + "calculation { round fx to 1 }",
        PRICES,
        actions="2 A dividend amount=2 currency=EUR",
        fx="1 EUR USD 1.23; 2 EUR USD 1.57",
    )
    assert results.level() == levels(convention, 2 * (1.23 if convention.endswith("open") else 1.57))


@both_formulas
@each_convention
def test_a_dividend_is_per_share_held_before_the_same_days_split(formula, convention):
    prices = PRICES | {"A": [50, 22, 27.5]}
    actions = "2 A split ratio=2; 2 A dividend amount=4"
    assert run(under(formula, f"dividend: {convention}"), prices, actions=actions).level() == levels(
        convention, 4
    )


@both_formulas
@each_convention
def test_an_ex_date_with_no_level_waits_for_the_next_open(formula, convention):
    rules = under(formula, f"dividend: {convention}") + "schedule { closed on 2021-03-02 }"
    prices = {name: [closes[0], None, *closes[1:]] for name, closes in PRICES.items()}
    assert run(rules, prices, actions="2 A dividend amount=4").level() == levels(convention, 4)


@both_formulas
@each_convention
def test_stock_of_another_company_is_a_taxed_special_dividend(formula, convention):
    rules = under(formula, f"special_dividend: {convention}") + (
        'selection { from ["A", "B"] }\nvariant TR { dividends special net of 20% }'
    )
    results = run(rules, PRICES | {"C": [10, 99, 99]}, actions="2 A stock_distribution ratio=0.5 other_id=C")
    assert results.level() == levels(convention, 0.5 * 10 * 0.8)


@both_formulas
@pytest.mark.parametrize(("convention", "factor"), [(BASKET_OPEN, 100 / 94), (BASKET_CLOSE, 110 / 104)])
def test_the_dividends_of_several_payers_add_up(formula, convention, factor):
    actions = "2 A dividend amount=4; 2 B dividend amount=1"
    results = run(under(formula, f"dividend: {convention}"), PRICES, actions=actions)
    assert results.level() == near([100, 104 * factor, 95 * factor])


@both_formulas
@pytest.mark.parametrize("other", [BASKET_OPEN, BASKET_CLOSE, PAYER_CLOSE])
def test_two_conventions_for_one_payer_lose_nothing(formula, other):
    rules = under(formula, f"dividend: {PAYER_OPEN}", f"special_dividend: {other}")
    actions = "2 A dividend amount=4; 2 A special_dividend amount=10"
    assert run(rules, {"A": [50, 36], "B": [25, 25]}, actions=actions).level() == near([100, 100])


def test_the_divisor_formula_moves_the_divisor_and_the_shares_formula_all_shares():
    by_divisor, by_shares = (
        run(under(formula), PRICES, actions="2 A dividend amount=4") for formula in ("divisor", "shares")
    )
    assert (by_divisor.shares(2), by_divisor.divisor(2)) == (near({"A": 1e6, "B": 2e6}), near(960_000))
    assert by_shares.shares(2) == near({"A": 1 / 0.96, "B": 2 / 0.96})


def test_a_foreign_payers_dividend_is_converted_into_the_index_currency():
    data = {"securities": "A currency=GBp; B currency=USD", "fx": "1 GBP USD 2; 2 GBP USD 4"}
    prices, actions = {"A": [2500, 2300], "B": [25, 25]}, "2 A dividend amount=2 currency=GBP"
    # One A is worth USD 50 and pays USD 4; a day later it is worth USD 92 and the dividend USD 8.
    assert run("", prices, actions=actions, **data).level()[1] == near(142 / 0.96)
    at_close = run(under("divisor", f"dividend: {BASKET_CLOSE}"), prices, actions=actions, **data)
    assert at_close.level()[1] == near(150)


def test_the_tax_rate_is_that_of_the_ex_date():
    results = run(
        "variant TR { dividends all net }",
        {"A": [100, 90, 81]},
        actions="2 A dividend amount=10; 3 A dividend amount=9",
        securities="A country=US",
        taxes="US 50% 2020-01-01; US 20% 3",
    )
    assert results.level() == near([100, 90 / 0.95, 81 / 0.95 * 90 / (90 - 7.2)])


def test_only_dividends_of_securities_held_at_the_open_count():
    rules = "selection { keep top 1 by close }\nschedule { rebalance on 2021-03-01, 2021-03-02 }"
    actions = "1 A dividend amount=5; 2 B dividend amount=5; 3 A dividend amount=5"
    assert run(rules, {"A": [50, 50, 45], "B": [40, 60, 60]}, actions=actions).level() == near([100] * 3)
