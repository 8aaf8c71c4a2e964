import math

import pytest

from tests.interpreter.kit import day_number, near, refusal, run, value

NAN = math.nan
PRICES = {"A": [40, 44, 22], "B": [None, 5, None]}
DATA = {
    "volumes": {"A": [1, 2, 3], "B": [None, 7]},
    "securities": "A name=Alpha currency=EUR exchange=XETR country=DE company=Group; B exchange=XNYS",
    "facts": "1 A shares_outstanding=100; 2 B shares_outstanding=10 country=US; 4 B shares_outstanding=99",
    "actions": "3 A split ratio=2",
    "fx": "1 EUR USD 2; 3 EUR USD 1.5",
}


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("id", ["A", "B"]),
        ("name", ["Alpha", "B"]),
        ("currency", ["EUR", "USD"]),
        ("exchange", ["XETR", "XNYS"]),
        ("country", ["DE", "US"]),
        ("lag(country, 2 days)", ["DE", None]),
        ("company", ["Group", "B"]),
        ("lag(all, 2 days)", [1, 0]),
        ("close", [22, 5]),
        ("price", [33, 5]),
        ("volume", [3, 0]),
        ("value_traded", [99, 0]),
        ("shares_outstanding", [200, 10]),
        ("previous(shares_outstanding)", [100, 10]),
        ("market_cap", [6600, 50]),
        ("first_traded", [day_number(1), day_number(2)]),
        ("is_missing(lag(first_traded, 2 days))", [0, 1]),
        ("date", day_number(3)),
        ("lag(calendar_days, 2 days)", 3),
    ],
)
def test_fields(field, expected):
    assert value(field, PRICES, **DATA) == expected


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("is_member", [True, True, False]),
        ("current_weight", [0.8, 0.2, 0]),
        ("was_selected", [True, True, False]),
        ("previous_position", [2, 1, 3]),
        ("previous_weight", [0.4, 0.6, 0]),
    ],
)
def test_what_the_index_held_and_chose_before(field, expected):
    rules = f"""schedule {{ rebalance on start; rebalance on 2021-03-03 }}
    selection {{ require is_missing({field}) or not is_missing({field}); keep top 2 by close }}
    weighting {{ weight by close }}"""
    rows = run(rules, {"A": [20, 20, 120], "B": [30] * 3, "C": [10, 10, 50]}).selection
    assert rows[field].tolist()[3:] == near(expected)
    assert not rows[field][:3].fillna(0).any()


def test_a_removed_security_was_selected_but_is_no_member():
    probe = "(1 if was_selected else 0) + (10 if is_member else 0)"
    assert value(probe, {"A": [1] * 3, "B": [1] * 3}, decisions="2 remove A", day=2) == [11, 11]
    assert value(probe, {"A": [1] * 3, "B": [1] * 3}, decisions="2 remove A", day=3) == [1, 11]


@pytest.mark.parametrize(
    ("declaration", "facts", "expected"),
    [
        ("number", "1 A x=1; 2 A y=5; 4 A x=9", 1),
        ("number", "4 A x=9", NAN),
        ("number, 7 if missing", "4 A x=9", 7),
        ("percent", "1 A x=4%", 0.04),
        ("yes/no", "1 A x=yes; 3 A x=no", 0),
        ("money, per share", "1 A x=8", 4),
        ("money, per share", "2 A x=8", 8),
        ("number, backcast from 2021-03-04", "1 A x=1; 4 A x=9; 5 A x=20", 9),
        ("number, backcast from 2021-03-02", "1 A x=1; 3 A x=2; 4 A x=9", 2),
        ("money, per share, backcast from 2021-03-05", "5 A x=1", 5),
    ],
)
def test_inputs_as_of_the_day(declaration, facts, expected):
    data = {"facts": facts, "actions": "2 A split ratio=2; 4 A split ratio=5"}
    assert value("x", {"A": [1] * 5}, day=3, rules=f"inputs {{ x: {declaration} }}", **data) == near(
        [expected]
    )


def test_back_casting_reaches_functions_over_reports():
    rules = "inputs { x: number, per report, backcast from 2021-03-04 }"
    assert value("sum(x, 2 reports)", {"A": [1]}, rules=rules, facts="3 A x=2; 4 A x=3; 5 A x=9") == [5]


def test_a_dated_value_outranks_an_undated_one_from_its_day_on():
    data = {"rules": "inputs { x: number }", "securities": "A x=1", "facts": "2 A x=2"}
    assert [value("x", {"A": [1, 1]}, day=day, **data) for day in (1, 2)] == [[1], [2]]


def test_money_inputs_are_converted_from_their_currency():
    data = {"securities": "A currency=GBp x=100 y=100", "fx": "1 GBP USD 2; 1 EUR USD 1.5"}
    assert value("x + y", {"A": [1]}, rules="inputs { x: money; y: money in EUR }", **data) == near([152])


def test_a_series_is_its_latest_value_and_may_be_in_percent():
    rules = 'inputs { rate: series "R" in percent }'
    assert value("rate", {"A": [1] * 3}, rules=rules, series={"R": [1, 3.5, None, 9]}) == near(0.035)


TABLE = """table regions {
  | country | region | limit |
  | "US" | "Americas" | 40% |
  | "DE" | "Europe" | |
}"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("region", ["Americas", "Europe", None, None]),
        ("if_missing(limit, 1%)", [0.4, 0.01, 0.01, 0.01]),
        ("regions", [1, 1, 0, 0]),
        ("count(regions)", 2),
    ],
)
def test_a_table_keyed_by_another_field(expression, expected):
    securities = "A country=US; B country=DE; C country=JP; D name=d"
    assert value(expression, {name: [1] for name in "ABCD"}, rules=TABLE, securities=securities) == expected


def test_a_value_that_is_read_by_report_needs_a_date():
    rules = "inputs { x: number, per report }\nselection { require x > 0 }"
    assert "`x` is read report by report" in refusal(rules, {"A": [1]}, securities="A x=1").message
