import pytest

from tests.interpreter.kit import both_formulas, near, refusal, run, under, value


def price(currency, fx, day=3):
    return value("price", {"A": [10, 10, 10]}, day=day, securities=f"A currency={currency}", fx=fx)[0]


@pytest.mark.parametrize(
    ("currency", "fx", "expected"),
    [
        ("EUR", "1 EUR USD 1.2; 2 EUR USD 1.3; 4 EUR USD 9", 13),
        ("JPY", "1 USD JPY 125", 0.08),
        ("JPY", "1 EUR JPY 150; 1 EUR USD 1.2", 10 * 1.2 / 150),
        ("JPY", "1 JPY EUR 0.01; 1 USD EUR 0.8", 10 * 0.01 / 0.8),
        ("JPY", "1 EUR JPY 150; 1 EUR USD 1.2; 2 EUR JPY 160; 3 EUR USD 1.6", 0.1),
        ("EUR", "1 EUR USD 1.2; 2 USD EUR 0.5", 20),
        ("GBp", "1 GBP USD 1.4", 0.14),
        ("GBX", "1 GBP USD 1.4", 0.14),
        ("ZAc", "1 USD ZAR 20", 0.005),
        ("ILA", "1 USD ILS 4", 0.025),
    ],
)
def test_direct_inverse_and_crossed_rates_and_minor_units(currency, fx, expected):
    assert price(currency, fx) == near(expected)


def test_a_cross_serves_until_the_pair_itself_is_quoted():
    fx = "1 EUR JPY 150; 1 EUR USD 1.2; 3 USD JPY 100"
    assert [price("JPY", fx, day) for day in (2, 3)] == near([0.08, 0.1])


@pytest.mark.parametrize(
    ("currency", "fx", "rate"),
    [("GBp", "1 GBP USD 1.3456", 0.0135), ("CHF", "1 EUR CHF 1.004; 1 EUR USD 1.214", 1.21),
     ("CHF", "1 EUR CHF 0.996; 1 EUR USD 1.214", 1.22)],
)  # fmt: skip
def test_only_the_finished_rate_of_the_major_currency_is_rounded(currency, fx, rate):
    rules = "calculation { formula shares; round fx to 2, prices to 0 }"
    results = run(rules, {"A": [10.4]}, securities=f"A currency={currency}", fx=fx)
    assert results.shares(1) == near({"A": 100 / (10 * rate)})


@both_formulas
def test_a_variant_has_its_own_currency_and_start_level(formula):
    rules = """variant TR { dividends all gross }
    variant E { dividends all gross; currency EUR; start at 1000 }"""
    results = run(
        under(formula) + rules,
        {"A": [50, 55], "B": [20, 20]},
        securities="A currency=USD; B currency=EUR",
        fx="1 EUR USD 1.25; 2 EUR USD 1.5",
    )
    assert results.level() == near([100, 55 + 50 * 1.5 / 1.25])
    assert results.level("E") == near([1000, 550 * 1.25 / 1.5 + 500])


def test_money_in_two_currencies_meets_in_the_index_currency():
    assert value("price + EUR 10", {"A": [10]}, fx="1 EUR USD 1.5") == near([25])


def test_a_listing_cannot_change_its_currency():
    error = refusal("", {"A": [1, 1]}, facts="1 A currency=USD; 2 A currency=EUR", fx="1 EUR USD 1")
    assert error.message == "the currency of `A` changes over time"
