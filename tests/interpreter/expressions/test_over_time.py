import math
import statistics
from itertools import pairwise

import pytest

from tests.interpreter.kit import near, refusal, run, starting, value

NAN = math.nan
A = [10, 12, 11, 15, 14, 18, 16]  # to Tuesday the 9th
U = [3, 5, 4, 4, 9, 7, 8]
LOGS = [math.log(later / earlier) for earlier, later in pairwise(A)]
RULES = """inputs { u: series "U" }
define a = number(close)
schedule { rebalance on 2021-03-03, 2021-03-05, 2021-03-09; select 1 day before rebalance }
"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("previous(a)", 18),
        ("previous(previous(a))", 14),
        ("lag(a, 3 days)", 15),
        ("lag(a, 3 calendar days)", 14),
        ("lag(a, 1 week)", 12),
        ("lag(a, 2 selection days)", 15),
        ("lag(a, 2 rebalance days)", 11),
        ("lag(a, 7 days)", NAN),
        ("at_last_rebalance(a)", 14),
        ("at_start(a)", 12),
        ("lag(at_start(a), 6 days)", NAN),
        ("average(a, 3 days)", 16),
        ("average(a, 8 days)", NAN),
        ("sum(a, 4 calendar days)", 34),
        ("sum(a, 1 week)", sum(A[2:])),
        ("sum(a, 3 selection days)", 12 + 15 + 18),
        ("sum(a, 2 rebalance days)", 14 + 16),
        ("median(a, 4 days)", 15.5),
        ("min(a, 5 days) * 100 + max(a, 5 days)", 1118),
        ("stdev(a, 7 days)", statistics.stdev(A)),
        ("count(a > previous(a), 6 days)", 3),
        ("count(a > previous(a), 7 days)", NAN),
        ("always(a > 13, 4 days) and not always(a > 13, 5 days)", 1),
        ("ever(a < 12, 5 days) and not ever(a < 12, 4 days)", 1),
        ("covariance(a, u, 7 days)", statistics.covariance(A, U)),
        ("correlation(a, u, 7 days)", statistics.correlation(A, U)),
        ("beta(a, u, 7 days)", statistics.linear_regression(U, A).slope),
        ("return(a, 2 days)", 16 / 14 - 1),
        ("volatility(a, 6 days)", statistics.stdev(LOGS) * math.sqrt(252)),
        ("volatility(a, 1 week)", statistics.stdev(LOGS[1:]) * math.sqrt(252)),
        ("volatility(a, 7 days)", NAN),
        ("exponential_average(a, 50%, 3 days)", (16 + 18 / 2 + 14 / 4) / 1.75),
        ("exponential_average(a, 50%)", 16 / 2 + 18 / 4 + 14 / 8 + 15 / 16 + 11 / 32 + 12 / 64 + 10 / 64),
        ("average(max(a, 2 days), 2 days)", 18),
        ("price_return(1 week)", 16 / 12 - 1),
    ],
)
def test_looking_back(expression, expected):
    assert value(expression, {"A": A}, rules=starting(2) + RULES, series={"U": U}) == near([expected])


def test_a_missing_value_leaves_an_exponential_average_unchanged():
    rules = "inputs { x: number }"
    average = "exponential_average(x if date == 2021-03-02 else number(close), 75%)"
    assert value(average, {"A": [8, 99, 16], "B": [8] * 3}, rules=rules, securities="B x=4") == near(
        [10, 7.25]
    )


def test_months_go_back_to_the_same_date_or_the_months_last():
    prices = {"A": {"2020-03-31": 5, "2021-02-26": 10, 1: 20, 31: 30}}
    assert value("lag(close, 1 month)", prices) == [10]
    assert value("lag(close, 1 year)", prices) == [5]
    assert value("average(close, 1 month)", prices) == near([(22 * 20 + 30) / 23])


def test_a_price_that_stands_still_does_not_vary_at_all():
    assert value("stdev(close, 3 days)", {"A": [0.1] * 3}) == [0]
    rules = starting(3) + 'inputs { u: series "U" }\nselection { require beta(u, close, 3 days) > 0 }'
    error = refusal(rules, {"A": [0.1] * 3}, series={"U": U})
    assert error.message == "this divides by zero, as a value does not vary for `A` on 2021-03-03"


# A dividend of 4 and a split on the 3rd, a special dividend of EUR 1 on the 4th, and another dividend.
PAYER = {"A": [100, 104, 50, 48, 60]}
PAID = {
    "actions": "3 A dividend amount=4; 3 A split ratio=2; 4 A special_dividend amount=1 currency=EUR;"
    "5 A dividend amount=3",
    "fx": "1 EUR USD 9; 4 EUR USD 2",
}


@pytest.mark.parametrize(
    ("expression", "day", "expected"),
    [
        ("lag(close, 4 days)", 5, 100),
        ("lag(split_adjusted_close, 4 days)", 5, 50),
        ("previous(split_adjusted_close)", 2, 100),
        ("average(split_adjusted_close, 3 days)", 3, (50 + 52 + 50) / 3),
        ("lag(total_return_close, 4 days)", 5, 50 * 50 / 52 * 48 / 50 * 60 / 63),
        ("total_return_close", 4, 48),
        ("price_return(4 days)", 5, 0.2),
        ("total_return(4 days)", 5, 1.04 * 1 * 1 * 63 / 48 - 1),
        ("previous(total_return(1 day))", 3, 0.04),
        ("last_dividend", 2, NAN),
        ("last_dividend", 4, 2),
        ("last_dividend", 5, 3),
        ("dividends(3 days)", 5, 5),
        ("dividends(2 days)", 5, 3),
        ("dividends(3 days, special_too)", 5, 7),
        ("dividends(1 day)", 2, 0),
        ("dividend_count(3 days)", 5, 2),
        ("dividend_count(3 days, special_too)", 5, 3),
    ],
)
def test_prices_and_dividends_in_the_share_terms_of_the_day(expression, day, expected):
    assert value(expression, PAYER, day=day, **PAID) == near([expected])


@pytest.mark.parametrize(
    "action",
    ["rights ratio=1 price=30", "spin_off ratio=2 other_id=B", "stock_distribution ratio=2 other_id=B"],
)
def test_a_total_return_counts_what_is_paid_in_kind(action):
    assert value("total_return(1 day)", {"A": [50, 40], "B": [5, 5]}, actions=f"2 A {action}") == near([0, 0])


def test_value_traded_is_averaged_over_the_sessions_of_the_securitys_exchange():
    # In the week to 6 April 2021, New York had four sessions and London three.
    closes = {1: 10, 31: 10, "2021-04-06": 20}
    volumes = {1: 999, 31: 60, "2021-04-06": 30}
    averages = value(
        "average(value_traded, 1 week)",
        dict.fromkeys("ABC", closes),
        volumes=dict.fromkeys("ABC", volumes),
        securities="A exchange=XNYS currency=USD; B exchange=XLON currency=GBP; C currency=USD",
        fx="1 GBP USD 2; 2021-04-06 GBP USD 3",
    )
    assert averages == near([1200 / 4, (600 * 2 + 600 * 3) / 3, 1200 / 5])


REPORTS = {
    "rules": "inputs { sales: number, per report; research: number, per report, 0 if missing }",
    "facts": "2018-06-01 A sales=100 research=10; 2019-06-01 A sales=120; 2020-06-01 A sales=150 research=20;"
    "2019-06-01 B sales=7; 2020-06-01 B research=5; 2021-06-01 A sales=999",
}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("sales", [150, NAN, NAN]),
        ("lag(sales, 1 report)", [120, 7, NAN]),
        ("lag(sales, 1 year)", [120, 7, NAN]),
        ("average(research, 3 reports)", [10, NAN, NAN]),
        ("return(sales, 2 reports)", [0.5, NAN, NAN]),
        ("always(sales > lag(sales, 1 report), 2 reports)", [1, NAN, NAN]),
        ("depreciated_stock(research, 20%)", [10 * 0.8 * 0.8 + 20, 5, NAN]),
        ("amortisation(research, 20%)", [0.2 * 8, 0, NAN]),
    ],
)
def test_reports(expression, expected):
    assert value(expression, {name: [1] for name in "ABC"}, **REPORTS) == near(expected)


def test_a_window_of_rebalance_days_includes_the_rebalance_in_hand():
    rules = "schedule { rebalance on start; rebalance on 2021-03-03 }\n"
    rules += "weighting { weight by if_missing(sum(price, 2 rebalance days), price) }"
    assert run(rules, {"A": [10, 99, 20], "B": [10, 1, 60]}).target(3) == near({"A": 0.3, "B": 0.7})
