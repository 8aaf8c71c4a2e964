from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interpreter.rounding import round_number, rounded
from tests.interpreter.kit import near, refusal, run


@pytest.mark.parametrize(
    ("number", "places", "expected"),
    [(2.675, 2, 2.68), (-2.675, 2, -2.68), (1.005, 2, 1.01), (0.5, 0, 1), (2.5, 0, 3), (2.674999, 2, 2.67),
     (1e15 + 0.125, 6, 1e15 + 0.125), (1.23456, None, 1.23456), (850, -2, 900)],
)  # fmt: skip
def test_halves_go_away_from_zero_on_the_decimal_value(number, places, expected):
    assert round_number(number, places) == expected


@given(st.lists(st.integers(-(10**12), 10**12), min_size=20, max_size=20), st.integers(0, 8))
def test_rounding_agrees_with_decimal_arithmetic(units, places):
    written = [Decimal(10 * n + last).scaleb(-places - 1) for n in units for last in (4, 5, 6)]
    expected = [float(one.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)) for one in written]
    assert rounded(np.array(written, float), places).tolist() == expected


def test_nothing_is_rounded_unless_declared():
    assert run("", {"A": [3, 3.123456789]}).level() == near([100, 104.1152263])


def test_prices_are_rounded_before_use():
    assert run("calculation { round prices to 1 }", {"A": [9.95, 10.25]}).level() == near([100, 103])


def test_what_rounding_shares_leaves_over_shows_in_the_next_level():
    results = run("calculation { formula shares; round shares to 2 }", {"A": [30, 30]})
    assert results.level() == near([100, 3.33 * 30])


def test_the_divisor_takes_up_the_rounding_of_shares():
    results = run("calculation { round shares to 0, divisor to 3 }", {"A": [30, 33]})
    # 100 × 1,000,000 / 30 shares, which are worth 99,999,990.
    assert (results.shares(1), results.divisor(1)) == ({"A": 3_333_333}, 999_999.9)
    assert results.level() == near([100, 110])


def test_shares_are_rounded_once_after_all_the_events_of_an_open():
    actions = "2 A stock_dividend ratio=0.04; 2 A split ratio=10"
    results = run("calculation { formula shares; round shares to 0 }", {"A": [10, 1]}, actions=actions)
    assert results.shares(2) == {"A": 104}


def test_the_divisor_is_rounded_after_a_dividend():
    results = run("calculation { round divisor to 0 }", {"A": [30, 29]}, actions="2 A dividend amount=1")
    assert results.divisor(2) == 966_667


@pytest.mark.parametrize(("carry", "last"), [("", 1003), ("; carry rounded", 1000)])
def test_the_level_is_carried_unrounded_unless_the_rulebook_says_otherwise(carry, last):
    rules = f"calculation {{ round level to 0{carry} }}\nschedule {{ rebalance on every day }}"
    assert run(rules, {"A": [10, 10.03, 100.3]}).level() == [100, 100, last]


def test_shares_that_round_to_nothing_are_reported():
    results = run("calculation { formula shares; round shares to 0 }", {"A": [10, 10], "B": [500, 500]})
    assert results.warned("rounding") == ["the index shares of `B` round to 0 on 2021-03-01"]


def test_what_rounds_to_zero_cannot_be_divided_by():
    error = refusal("calculation { round prices to 2 }", {"A": [0.004]})
    assert error.message == "the price of `A` on 2021-03-01 rounds to 0"
    error = refusal(
        "calculation { round fx to 2 }", {"A": [1]}, securities="A currency=IDR", fx="1 USD IDR 14000"
    )
    assert error.message == "the rate from IDR to USD on 2021-03-01 rounds to 0"
    rules = "calculation { round level to 0; carry rounded }\nschedule { rebalance on every day }"
    assert refusal(rules, {"A": [1000, 1]}).message == "the level of TR rounds to 0 on 2021-03-02"
    error = refusal("calculation { round divisor to 0 }\nweighting { hold 1 share }", {"A": [10]})
    assert error.message == "the divisor rounds to 0 on 2021-03-01"
