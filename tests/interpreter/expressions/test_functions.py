"""Operators, and the functions of one day: of each security, and across them."""

import math
from statistics import NormalDist, pstdev, stdev

import pytest

from dsl import catalogue
from interpreter.expressions.evaluator import FUNCTIONS
from interpreter.expressions.fields import FIELDS
from tests.interpreter.kit import near, refusal, value

NAN = math.nan
FIVE = {name: [close] for name, close in zip("ABCDE", (10, 20, 30, 40, 50), strict=True)}
DATA = {
    "rules": "inputs { x: number; g: text; d: date }\npool cheap { require price < USD 35 }",
    "securities": "A x=4 g=u d=2020-02-29; B x=1 g=u d=2020-12-31; C x=4 g=v; D x=11 g=v; E name=e",
    "fx": "1 EUR USD 1.25",
}
X = [4, 1, 4, 11]


def test_every_entry_of_the_catalogue_has_an_evaluation():
    assert set(FUNCTIONS) == set(catalogue.FUNCTIONS)
    assert {*FIELDS, "level", "basket"} == set(catalogue.FIELDS)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 8 / 4 - -2 ^ 2", 9),
        ("x ^ 0", [1, 1, 1, 1, NAN]),
        ("x > 4", [0, 0, 0, 1, NAN]),
        ("x <= 4", [1, 1, 1, 0, NAN]),
        ("not x == 4", [0, 1, 0, 1, NAN]),
        ('g != "u"', [0, 0, 1, 1, NAN]),
        ("x in [1, 11]", [0, 1, 0, 1, NAN]),
        ('g not in ["u"]', [0, 0, 1, 1, NAN]),
        ("d < 2020-06-01", [1, 0, NAN, NAN, NAN]),
        ("x > 1 and price < USD 45", [1, 0, 1, 1, 0]),
        ("x > 1 and price > USD 15", [0, 0, 1, 1, NAN]),
        ("x > 4 or price > USD 45", [0, 0, 0, 1, 1]),
        ("x > 4 or price < USD 15", [1, 0, 0, 1, NAN]),
        ("1 / (x - 4) if x != 4 else 0", [0, -1 / 3, 0, 1 / 7, NAN]),
        ("x != 4 and 1 / (x - 4) > 0", [0, 0, 0, 1, NAN]),
        ("0.1 + 0.2 == 0.3 and not 0.1 + 0.2 > 0.3", 1),
        ("min(x, 5, number(close) / 4)", [2.5, 1, 4, 5, NAN]),
        ("max(x, 5)", [5, 5, 5, 11, NAN]),
        ("average(x, 2, 3)", [3, 2, 3, 16 / 3, NAN]),
        ("clip(x, 2, 5)", [4, 2, 4, 5, NAN]),
        ("abs(x - 5)", [1, 4, 1, 6, NAN]),
        ("round(x / 8, 2)", [0.5, 0.13, 0.5, 1.38, NAN]),
        ("round_down(1 - x / 2)", [-1, 0, -1, -5, NAN]),
        ("round_up(x / 2)", [2, 1, 2, 6, NAN]),
        ("round_down(0.29 * 100) + round_up(0.07 * 100)", 36),
        ("sqrt(x)", [2, 1, 2, math.sqrt(11), NAN]),
        ("ln(x)", [*map(math.log, X), NAN]),
        ("log10(1000) + exp(1)", 3 + math.e),
        ("normal_cdf(x - 3)", [*(NormalDist().cdf(x - 3) for x in X), NAN]),
        ("if_missing(x, 7)", [*X, 7]),
        ("if_missing(x, 1 / (number(close) - 10))", [*X, 1 / 40]),
        ("is_missing(g)", [0, 0, 0, 0, 1]),
        ('value_of(x, "D")', 11),
        ('value_of(rank(x), "B")', 4),
        ('exchange_rate("USD", "EUR")', 0.8),
        ("year(d) * 100 + month(d)", [202002, 202012, NAN, NAN, NAN]),
        ("days_between(d, date)", [366, 60, NAN, NAN, NAN]),
        ('year_fraction(d, date, "ACT/360")', [366 / 360, 60 / 360, NAN, NAN, NAN]),
        ('year_fraction(d, date, "ACT/365")', [366 / 365, 60 / 365, NAN, NAN, NAN]),
        ('year_fraction(d, date, "ACT/ACT")', [307 / 366 + 59 / 365, 1 / 366 + 59 / 365, NAN, NAN, NAN]),
        ('year_fraction(d, date, "30E/360")', [362 / 360, 61 / 360, NAN, NAN, NAN]),
    ],
)
def test_each_security(expression, expected):
    assert value(expression, FIVE, **DATA) == near(expected)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("count(x > 1)", 3),
        ("count(cheap)", 3),
        ("any(x > 10) and not any(x > 11)", 1),
        ("every(x > 0) and not every(x > 1)", 1),
        ("sum(x)", 20),
        ("sum(x, among x > 99)", 0),
        ('sum(x, among id == "E")', NAN),
        ("average(x)", 5),
        ("median(x)", 4),
        ("median(price, among x > 0)", 25),
        ("max(x) * 100 + min(x)", 1101),
        ("max(x, among x > 99)", NAN),
        ("stdev(x)", pstdev(X)),
        ("quantile(x, 90%)", 4 + 0.7 * 7),
        ("winsorize(x, 10%, 90%)", [4, 1.9, 4, 8.9, NAN]),
        ("rank(x)", [2, 4, 2, 1, NAN]),
        ("rank(x, dense)", [2, 3, 2, 1, NAN]),
        ("rank(x, ascending)", [2, 1, 2, 4, NAN]),
        ("rank(x, dense, ascending)", [2, 1, 2, 3, NAN]),
        ("percentile(x)", [1 / 3, 0, 1 / 3, 1, NAN]),
        ("percentile(price, per x)", [0, 1, 1, 1, NAN]),
        ("zscore(x)", [*((x - 5) / pstdev(X) for x in X), NAN]),
        ("zscore(x, sample)", [*((x - 5) / stdev(X) for x in X), NAN]),
        ("zscore(x, per x)", [0, 0, 0, 0, NAN]),
        ("share(x)", [0.2, 0.05, 0.2, 0.55, NAN]),
        ("cumulative_share(x)", [0.75, 1, 0.95, 0.55, NAN]),
        ("sum(price, per g)", [30, 30, 70, 70, NAN]),
        ("count(all, per g, per x > 2)", [1, 1, 2, 2, NAN]),
        ("sum(x, per g, among cheap)", [5, 5, 4, 4, NAN]),
        ("rank(x, per g)", [1, 2, 2, 1, NAN]),
        ("rank(price, among cheap)", [3, 2, 1, NAN, NAN]),
        ("max(share(price), among cheap)", 0.5),
    ],
)
def test_across_securities(expression, expected):
    assert value(expression, FIVE, **DATA) == near(expected)


def test_equal_values_have_no_deviation_at_all():
    assert value("stdev(price)", {name: [0.1] for name in "ABC"}) == 0


def test_securities_are_compared_in_the_index_currency():
    data = {"securities": "A currency=JPY; B currency=USD", "fx": "1 USD JPY 100"}
    assert value("rank(close)", {"A": [500], "B": [6]}, **data) == [2, 1]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("1 / (x - 1)", "this divides by zero for `B`"),
        ("ln(2 - x)", "this takes the logarithm of a number that is not above zero for `A`"),
        ("log10(x - 1)", "this takes the logarithm of a number that is not above zero for `B`"),
        ("sqrt(5 - x)", "this takes the square root of a negative number for `D`"),
        ("(5 - x) ^ 0.5", "this power does not exist for `D`"),
        ("exp(x * 100)", "this is too large to calculate for `D`"),
        ("share(x - 5)", "this divides by a total of zero for `A`"),
        ("1 / (sum(x) - 20)", "this divides by zero"),
    ],
)
def test_what_does_not_exist_names_the_security_the_day_and_the_rule(expression, message):
    rules = f"inputs {{ x: number }}\nselection {{ require {expression} > 0 }}"
    error = refusal(rules, FIVE, securities=DATA["securities"])
    assert (error.message, error.span.text) == (f"{message} on 2021-03-01", expression)
