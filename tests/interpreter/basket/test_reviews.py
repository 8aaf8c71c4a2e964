"""Triggers, reweightings and weighing days."""

import pytest

from tests.interpreter.kit import near, refusal, run

DRIFTING = {"A": [10, 12, 20, 20, 20, 50, 50], "B": [10] * 7}
TOP_TWO = "selection { keep top 2 by close }\nweighting { weight by close }\n"
CROSSING = {"A": [30, 30, 30, 30, 30], "B": [20, 15, 10, 5, 5], "C": [10, 20, 40, 50, 60]}


@pytest.mark.parametrize(("delay", "days"), [("", [1, 3, 8]), (", 2 days later", [1, 5])])
def test_a_trigger_is_tested_at_each_close_with_nothing_pending(delay, days):
    results = run(f"schedule {{ rebalance when max(current_weight) > 60%{delay} }}", DRIFTING)
    assert results.rebalance_days == days


def test_a_change_that_comes_while_a_rebalance_is_pending_is_reported():
    results = run("schedule { rebalance when any(close != previous(close)), 1 day later }", DRIFTING, to=5)
    assert results.rebalance_days == [1, 3]
    assert results.warned("triggers") == [
        "this holds on 2021-03-03, but sets nothing off, as a rebalance is under way"
    ]


def test_the_day_on_which_a_trigger_holds_is_the_selection_day():
    results = run(TOP_TWO + "schedule { rebalance when date == 2021-03-02, 2 days later }", CROSSING)
    assert results.target(4) == near({"A": 0.6, "C": 0.4})


def test_a_triggered_rebalance_has_its_weighing_and_fixing_days():
    rules = TOP_TWO + "schedule { rebalance when date == 2021-03-02, 2 days later; DAY }"
    weighed = run(rules.replace("DAY", "weigh on 1 day before rebalance"), CROSSING)
    assert weighed.target(4) == near({"A": 3 / 7, "C": 4 / 7})
    fixed = run(rules.replace("DAY", "fix shares on selection"), CROSSING)
    assert fixed.weights(4) == near({"A": 3 / 8, "C": 5 / 8})
    error = refusal(rules.replace("DAY", "fix shares on 3 days after selection"), CROSSING)
    assert error.message == "the fixing day 2021-03-05 falls after its rebalance on 2021-03-04"


def test_a_trigger_is_not_lost_to_a_scheduled_rebalance_on_older_data():
    rules = "schedule { rebalance on 2021-03-03; select on 2021-03-01; rebalance when date == 2021-03-03 }"
    assert run(TOP_TWO + rules, CROSSING).chosen(3) == "AC"


@pytest.mark.parametrize(
    "rule",
    ["on 2021-03-03", "when date == 2021-03-03", "on 2 days after rebalance", "on 2 days after selection"],
)
def test_a_reweighting_keeps_the_members_and_uses_its_own_days_data(rule):
    results = run(TOP_TWO + f"schedule {{ rebalance on start; reweight {rule} }}", CROSSING)
    assert results.target(3) == near({"A": 0.75, "B": 0.25})


def test_a_rebalance_outranks_a_reweighting():
    rules = "schedule { rebalance on 2021-03-01, 2021-03-03; reweight on 2021-03-03 }"
    assert run(TOP_TWO + rules, CROSSING).chosen(3) == "AC"


@pytest.mark.parametrize(
    ("data", "members"),
    [
        ({"actions": "2 A spin_off ratio=0.1 other_id=C"}, "AB"),
        ({"actions": "2 A spin_off ratio=0.1 other_id=C", "decisions": "2 replace B other_id=C"}, "AC"),
        ({"actions": "2 B delisting"}, "A"),
        ({"decisions": "2 remove B"}, "A"),
        ({"decisions": "2 replace B other_id=C"}, "AC"),
    ],
)
def test_a_reweighting_follows_those_who_have_left_or_succeeded(data, members):
    assert run(TOP_TWO + "schedule { reweight on 2021-03-03 }", CROSSING, **data).chosen(3) == members


def test_a_reweighting_keeps_the_last_ordering():
    rules = "selection { order by close }\nweighting { rank 1: 50%; remainder equally }\n"
    results = run(rules + "schedule { reweight on 2021-03-05 }", CROSSING)
    assert results.target(5) == near({"A": 0.5, "B": 0.25, "C": 0.25})


def test_the_taker_of_the_remainder_does_not_become_a_selected_security():
    rules = 'selection { from ["A", "B"] }\nweighting { weight 90% / count(selected); remainder to "C" }\n'
    results = run(rules + "schedule { reweight on 2021-03-03 }", CROSSING)
    assert results.target(3) == near({"A": 0.45, "B": 0.45, "C": 0.1})


def test_weights_come_from_the_weighing_day():
    rules = "schedule { rebalance on 2021-03-04; select on 2021-03-01; weigh on 2 days before rebalance }"
    assert run(TOP_TWO + rules, CROSSING).target(4) == near({"A": 30 / 45, "B": 15 / 45})


def test_the_start_day_takes_the_latest_selection_on_or_before_it():
    rules = 'index "Test" { currency USD; start 2021-03-03 at 100 }\n' + TOP_TWO
    rules += "schedule { rebalance on 2021-03-04; select on 3 days before rebalance }"
    assert run(rules, CROSSING).target(3) == near({"A": 0.6, "B": 0.4})
