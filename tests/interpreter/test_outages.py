import pytest

from tests.interpreter.kit import both_formulas, near, refusal, run, under

RISING = {"A": [50, 51, 52, 53, 54, 55], "B": [25] * 6}
GAP = RISING | {"B": [25, None, None, None, 25, 25]}
THREE_DAYS = "2 disruption; 3 disruption; 4 disruption"
RULES = [
    ("no level", [1, 5, 8]),
    ("use last prices", [1, 2, 3, 4, 5, 8]),
    ("no level for 2 days, then use last prices", [1, 4, 5, 8]),
    ("no level for 3 days, then refer to committee", [1, 5, 8]),
]
LEVELS = {1: 100, 2: 101, 3: 102, 4: 103, 5: 104, 8: 105}


@pytest.mark.parametrize(("rule", "days"), RULES)
def test_disruption_days(rule, days):
    results = run(f"calculation {{ on disruption: {rule} }}", RISING, decisions=THREE_DAYS)
    assert (results.days, results.level()) == (days, near([LEVELS[day] for day in days]))


@pytest.mark.parametrize(("rule", "days"), RULES)
def test_days_with_a_price_missing(rule, days):
    results = run(f"calculation {{ on missing price: {rule} }}", GAP)
    assert (results.days, results.level()) == (days, near([LEVELS[day] for day in days]))


def test_a_long_outage_goes_to_the_committee():
    error = refusal("calculation { on missing price: no level for 2 days, then refer to committee }", GAP)
    assert error.message.startswith("on 2021-03-04 `B` has no close, after 2 days with no level")
    rules = "calculation { on disruption: no level for 2 days, then refer to committee }"
    assert "on 2021-03-04 the disruption goes on" in refusal(rules, RISING, decisions=THREE_DAYS).message


@pytest.mark.parametrize("decision", ["4 price B value=20", "4 remove B value=20"])
def test_the_committees_price_ends_an_outage(decision):
    rules = "calculation { on missing price: no level for 2 days, then refer to committee }"
    assert run(rules, GAP, decisions=decision, to=4).level() == near([100, 93])


def test_a_day_with_a_level_starts_the_count_again():
    rules = "calculation { on disruption: no level for 1 day, then use last prices }"
    assert run(rules, RISING, decisions="2 disruption; 4 disruption; 5 disruption").days == [1, 3, 5, 8]


@pytest.mark.parametrize(
    ("actions", "b"),
    [("2 B halt", [25]), ("2 B delisting", [25]), ("2 B insolvency", [25]),
     ("2 B spin_off ratio=1 other_id=C", [25] * 6)],
)  # fmt: skip
def test_no_close_is_awaited_from_a_security_that_cannot_have_one(actions, b):
    prices = RISING | {"B": b, "C": {8: 1}}
    assert len(run("calculation { on missing price: no level }", prices, actions=actions).days) == 6


@both_formulas
def test_events_and_a_rebalance_wait_for_the_next_level(formula):
    rules = under(formula) + "schedule { rebalance on 2021-03-01, 2021-03-02 }"
    prices = {"A": [50, 30, 75], "B": [25] * 3}
    results = run(rules, prices, decisions="2 disruption", actions="2 A split ratio=2")
    assert (results.level(), results.rebalance_days) == (near([100, 200]), [1, 3])
    assert results.weights(3) == near({"A": 0.5, "B": 0.5})


def test_a_series_index_passes_over_a_disruption_day():
    rules = 'variant TR { level = previous(level) + calendar_days }\ninputs { u: series "U" }'
    results = run(rules, series={"U": [1] * 4}, decisions="2 disruption")
    assert (results.days, results.level()) == ([1, 3, 4], [100, 102, 103])
