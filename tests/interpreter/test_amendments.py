import pytest

from tests.interpreter.kit import near, run

PRICES = {"A": [30] * 5, "B": [20] * 5, "C": [10] * 5}
DAILY = "schedule { rebalance on every day }\n"


def amended(change, day=3):
    return f'\namendment "2" from 2021-03-{day:02} {{\n{change}\n}}'


@pytest.mark.parametrize(
    ("rules", "change", "target"),
    [
        ("parameter n = 3\nselection { keep top n by price }", "parameter n = 1", {"A": 1}),
        ("define ok = price > 0\nselection { require ok }", "define ok = price < USD 15", {"C": 1}),
        ("pool p { from all }\nselection { from p }", 'pool p { from ["B"] }', {"B": 1}),
        ("selection { from all }", "selection { keep top 2 by price }", {"A": 0.5, "B": 0.5}),
        ("weighting { equal }", "weighting { weight by price }", {"A": 1 / 2, "B": 1 / 3, "C": 1 / 6}),
        (
            'table t {\n| id |\n| "A" |\n| "B" |\n| "C" |\n}\nselection { from t }',
            'table t {\n| id |\n| "C" |\n}',
            {"C": 1},
        ),
        ("inputs { x: number, 1 if missing }\nselection { require x > 0 }", "inputs { x: number }", {"A": 1}),
    ],
)
def test_a_composition_follows_the_rules_of_its_rebalance_day(rules, change, target):
    early = "schedule { select 1 day before rebalance }\n"
    prices = {name: [*closes, closes[0]] for name, closes in PRICES.items()}
    results = run(DAILY + early + rules + amended(change), prices, since="2021-02-26", securities="A x=1")
    assert (results.chosen(2), results.target(3)) == ("ABC", near(target))


@pytest.mark.parametrize(
    ("change", "days", "rebalances"),
    [
        ("rebalance on 2021-03-02, 2021-03-04", [1, 2, 3, 4, 5], [1, 2, 4]),
        ("closed on 2021-03-02, 2021-03-04", [1, 2, 3, 5], [1, 2, 3, 5]),
        ("select on 2021-03-03", [1, 2, 3, 4, 5], [1, 2, 3, 4, 5]),
    ],
)
def test_the_schedule_changes_on_the_day(change, days, rebalances):
    results = run(DAILY + amended(f"schedule {{ {change} }}"), PRICES)
    assert (results.days, results.rebalance_days) == (days, rebalances)


@pytest.mark.parametrize(
    ("change", "last"),
    [
        ("variant TR { dividends none }", 90),
        ("variant TR { dividends all net of 50% }", 90 / 0.95),
        ("corporate actions { on dividend: reinvest in payer at close }", 100),
        ("variant TR { level = previous(level) * basket / previous(basket) - 1 }", 99),
    ],
)
def test_dividends_and_the_level_follow_the_rules_of_the_day(change, last):
    actions = "2 A dividend amount=10; 3 A dividend amount=9"
    results = run(
        "variant TR { dividends all gross }" + amended(change), {"A": [100, 90, 81]}, actions=actions
    )
    assert results.level() == near([100, 100, last])


def test_the_calculation_block_changes_on_the_day():
    change = "calculation { on disruption: use last prices; charge 10% of turnover }"
    results = run(
        DAILY + amended(change),
        {"A": [10, 10, 30, 30], "B": [10] * 4},
        decisions="2 disruption; 3 disruption",
    )
    assert (results.days, results.level()) == ([1, 3, 4], near([100, 200, 190]))


def test_a_daily_series_that_an_amendment_brings_in_starts_then():
    rules = 'inputs { u: series "U" }\nvariant TR { level = previous(level) + u }'
    change = "define n = previous(n) * 2, starting at 10\nvariant TR { level = previous(level) + n }"
    assert run(rules + amended(change), series={"U": [1] * 4}).level() == [100, 101, 111, 131]


def test_a_series_that_replaces_another_brings_its_own_days():
    rules = """inputs { rate: series "OLD" }
    schedule { calculate on days with rate }
    variant TR { level = previous(level) + rate }"""
    results = run(
        rules + amended('inputs { rate: series "NEW" }', 4), series={"OLD": [1, 1], "NEW": {4: 5, 31: 5}}
    )
    assert (results.days, results.level(), results.run.warnings) == ([1, 2, 4, 31], [100, 101, 106, 111], [])
