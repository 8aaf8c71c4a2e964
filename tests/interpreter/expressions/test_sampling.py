"""Observations a step apart, values as of chosen days, and the days of the schedule."""

from math import log, sqrt
from statistics import stdev

import numpy as np

from interpreter.rounding import rounded
from tests.interpreter.kit import day_number, near, refusal, run, value

# Sixteen weekdays from Monday 1 March: the Mondays close at 10, 12, 9 and 15.
WEEKS = {"A": [10, 1, 1, 1, 1, 12, 1, 1, 1, 1, 9, 1, 1, 1, 1, 15]}


def test_a_window_can_be_observed_weekly():
    assert value("average(close, 3 weeks, every 1 week)", WEEKS) == near([(12 + 9 + 15) / 3])
    assert value("sum(close, 11 days, every 10 days)", WEEKS) == near([12 + 15])
    assert np.isnan(value("average(close, 5 weeks, every 1 week)", WEEKS)[0])


def test_weekly_volatility_is_annualised_by_52():
    expected = stdev([log(12 / 10), log(9 / 12), log(15 / 9)]) * sqrt(52)
    assert value("volatility(split_adjusted_close, 3 weeks, every 1 week)", WEEKS) == near([expected])


def test_a_product_over_time():
    assert value("product(number(close), 3 days)", {"A": [5, 2, 3, 4]}) == near([24])


def test_the_value_when_a_condition_last_held():
    prices = {"A": [10, 12, 11, 9], "B": [10, 9, 8, 7]}
    assert value("last_when(close, close > USD 10)", prices) == near([11, np.nan])


def test_values_at_the_end_of_the_month_and_year_before():
    prices = {"A": {"2020-12-30": 5, "2021-01-04": 6, "2021-02-26": 7, 1: 8, 2: 9}}
    assert (value("at_year_end(close)", prices), value("at_month_end(close)", prices)) == ([5], [7])


def test_an_earlier_dividend_is_put_in_todays_shares():
    events = "2 A dividend amount=1; 3 A split ratio=2"
    expression = "lag(split_adjusted(last_dividend), 2 days)"
    assert value(expression, {"A": [20, 19, 9.5, 9.5]}, actions=events) == near([0.5])


def test_parts_of_a_date():
    prices = {"A": [1, 1, 1]}
    assert [value(f"{part}(date)", prices) for part in ("day", "weekday")] == [3, 3]
    assert value("month_end(date)", prices) == day_number(31)


def test_days_to_the_next_scheduled_rebalance():
    rules = (
        "schedule { calculate on weekdays; rebalance on 2nd Wednesday of every month; rebalance on start }"
    )
    assert value("next_rebalance_date", {"A": [1, 1, 1, 1]}, rules=rules) == day_number(10)
    # From Thursday the 4th: the 5th, 8th, 9th and 10th.
    assert value("calculation_days_between(date, next_rebalance_date)", {"A": [1, 1, 1, 1]}, rules=rules) == 4


def test_a_level_that_would_jump_from_its_start_is_refused():
    text = """inputs { rate: series "R" }
    define growth = previous(growth) * (1 + rate), starting at 1
    variant TR { level = growth }"""
    assert "gives 1 on the start day" in refusal(text, series={"R": [0.01, 0.01]}).message
    assert run(text.replace("= growth", "= 100 * growth"), series={"R": [0.01, 0.01]}).level() == near(
        [100, 101]
    )


def test_a_half_that_arithmetic_left_short_still_rounds_up():
    assert rounded(np.array([np.nextafter(1.005, 0), 1.00499999999999]), 2).tolist() == [1.01, 1.0]
