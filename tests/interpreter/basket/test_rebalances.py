import pytest

from tests.interpreter.kit import both_formulas, near, refusal, run, under

# All in A at the start, and all in B from the selection of the 2nd.
SWITCH = 'selection { require (id == "A") == (date < 2021-03-02) }\n'
PRICES = {"A": [50, 100, 100, 200, 200], "B": [25, 25, 50, 50, 50]}
FLAT = {"A": [50] * 5, "B": [25] * 5, "C": [10] * 5}


def schedule(*lines):
    return "schedule { " + "; ".join(["rebalance on start", *lines]) + " }\n"


@both_formulas
def test_a_rebalance_strikes_shares_at_the_close(formula):
    results = run(under(formula) + schedule("rebalance on 2021-03-02"), PRICES)
    assert results.units(2) == near({"A": 0.75, "B": 3})
    assert results.level() == near([100, 150, 225, 300, 300])


@both_formulas
def test_phasing_moves_a_part_of_the_way_from_the_drifted_weights(formula):
    rules = under(formula) + SWITCH + schedule("rebalance on 2021-03-02", "phase in over 3 days")
    results = run(rules, PRICES)
    # B gets a third, doubles to a half, and goes half of the remaining way.
    assert [results.weights(day)["B"] for day in (2, 3, 4)] == near([1 / 3, 3 / 4, 1])
    assert results.level() == near([100, 200, 800 / 3, 1000 / 3, 1000 / 3])
    assert (results.weights(1), results.rebalance_days) == ({"A": 1}, [1, 2])


@both_formulas
def test_phasing_goes_on_through_a_split_and_a_day_with_no_level(formula):
    rules = under(formula) + SWITCH + schedule("rebalance on 2021-03-02", "phase in over 2 days")
    prices = {"A": [50] * 5, "B": [25, 25, 5, 5, 10]}
    results = run(rules, prices, actions="3 B split ratio=5", decisions="3 disruption")
    assert (results.days, results.level()) == ([1, 2, 4, 5], near([100, 100, 100, 200]))


@pytest.mark.parametrize("data", [{"actions": "3 C delisting"}, {"decisions": "3 remove C"}])
def test_the_other_targets_take_up_one_that_leaves_between_steps(data):
    rules = schedule("rebalance on 2021-03-02", "phase in over 2 days") + "weighting { weight by close }"
    assert run(rules, FLAT, **data).weights(3) == near({"A": 2 / 3, "B": 1 / 3})


def test_a_successor_takes_over_a_target_between_steps():
    rules = schedule("rebalance on 2021-03-02", "phase in over 3 days") + 'selection { from ["A", "B"] }'
    assert run(rules, FLAT, decisions="3 replace B other_id=C").weights(4) == near({"A": 0.5, "C": 0.5})


def test_one_that_ends_between_selection_and_rebalance_is_dropped():
    rules = schedule("rebalance on 2021-03-04", "select on 2021-03-01, 2021-03-02")
    results = run(rules + "weighting { weight by close }", FLAT, actions="4 C delisting")
    assert results.target(4) == near({"A": 2 / 3, "B": 1 / 3})


@both_formulas
@pytest.mark.parametrize(
    ("actions", "a"), [("", 1), ("3 A split ratio=2", 2), ("3 A takeover; 4 A split ratio=2", 2)]
)
def test_fixed_shares_follow_corporate_actions_and_are_scaled_to_the_level(formula, actions, a):
    rules = schedule("rebalance on 2021-03-04", "fix shares on 2 days before rebalance")
    prices = {"A": [50, 100, None, 200 / a], "B": [25, 25, 50, 25]}
    results = run(under(formula, "takeover: freeze") + rules, prices, actions=actions)
    # Struck at 100 and 25, A has doubled since.
    assert results.weights(4) == near({"A": 2 / 3, "B": 1 / 3})
    assert results.level()[-1] == near(150 if "takeover" in actions else 250)


@both_formulas
def test_a_fee_comes_off_the_next_level(formula):
    rules = under(formula) + schedule("rebalance on 2021-03-02") + "calculation { charge 1% of turnover }"
    results = run(rules, {"A": [50, 150, 150], "B": [25] * 3})
    # 75% and 25% go to a half each.
    assert results.level() == near([100, 200, 200 * (1 - 0.01 * 0.5)])
    assert results.run.walks["TR"].book.ledger.fees == near({results.run.days[1]: 1})


def test_a_fee_can_differ_by_security_and_is_charged_at_each_step():
    rules = SWITCH + schedule("rebalance on 2021-03-02", "phase in over 2 days")
    results = run(
        rules + 'calculation { charge 1% if id == "A" else 3% of turnover }', {"A": [5] * 4, "B": [5] * 4}
    )
    assert results.level() == near([100, 100, 98, 98 * 0.98])


@pytest.mark.parametrize(
    ("rate", "problem"), [("0% - 1%", "is negative"), ("2 * 50%", "takes the whole level")]
)
def test_an_impossible_fee_stops_the_run(rate, problem):
    rules = SWITCH + schedule("rebalance on 2021-03-02") + f"calculation {{ charge {rate} of turnover }}"
    assert refusal(rules, PRICES).message == f"the fee {problem} on 2021-03-02"


def test_price_weighting_keeps_one_share_of_each_and_moves_the_divisor():
    rules = under("divisor", "split: adjust divisor") + "weighting { hold 1 share }\n"
    rules += schedule("rebalance on 2021-03-03")
    prices = {"A": [60, 30, 35, 35], "B": [20, 20, 20, 20], "C": [None, None, 11, 22]}
    results = run(rules, prices, actions="2 A split ratio=2")
    assert [results.divisor(day) for day in (1, 2, 3)] == near([0.8, 0.5, 0.6])
    assert results.level() == near([100, 100, 110, 77 / 0.6])
    assert results.shares(3) == near({"A": 1, "B": 1, "C": 1})


@both_formulas
def test_held_shares_follow_a_split_between_weighing_and_rebalance(formula):
    rules = schedule("rebalance on 2021-03-03", "select on 2021-03-01, 2021-03-02")
    results = run(
        under(formula) + rules + "weighting { hold shares_outstanding shares }",
        {"A": [10, 10, 6], "B": [10, 10, 10]},
        facts="1 A shares_outstanding=100; 1 B shares_outstanding=280",
        actions="3 A split ratio=2",
    )
    assert results.weights(3) == near({"A": 0.3, "B": 0.7})


POSTPONED = schedule("rebalance on 2021-03-03") + "corporate actions { on halt: postpone }\n"
HALT = "2 A halt; 4 A resume"


@both_formulas
def test_a_halted_security_keeps_its_shares_until_it_resumes(formula):
    prices = {"A": [10, None, None, 20, 20], "B": [10, 10, 40, 40, 40], "C": [10] * 5}
    results = run(under(formula) + POSTPONED, prices, actions=HALT)
    assert results.units(3) == near({"A": 10 / 3, "B": 250 / 3 / 40, "C": 250 / 3 / 10})
    assert results.weights(4) == near({"A": 1 / 3, "B": 1 / 3, "C": 1 / 3})
    assert results.level() == near([100, 100, 200, 700 / 3, 700 / 3])


@both_formulas
@pytest.mark.parametrize(("halted", "before"), [("A", {"A": 0.5, "B": 0.25, "C": 0.25}), ("C", {"B": 1})])
def test_a_halted_security_leaves_or_enters_once_it_resumes(formula, halted, before):
    rules = under(formula) + POSTPONED + 'selection { require id != ("C" if date < 2021-03-03 else "A") }'
    results = run(rules, FLAT | {halted: [10, None, None, 10, 10]}, actions=HALT.replace("A", halted))
    assert results.weights(3) == near(before)
    assert (results.weights(4), results.level()) == (near({"B": 0.5, "C": 0.5}), near([100] * 5))


def test_a_later_rebalance_supersedes_a_postponed_one():
    rules = POSTPONED + "schedule { rebalance on 2021-03-04 }\n"
    rules += 'weighting { weight by 3 if id == "A" and date == 2021-03-03 else 1 }'
    prices = {"A": [10, None, None, None, 30], "B": [10] * 5}
    assert run(rules, prices, actions="2 A halt; 5 A resume").weights(5) == near({"A": 0.5, "B": 0.5})


def test_a_halted_security_pays_no_part_of_the_fee():
    prices = {"A": [10, None, None], "B": [10, 10, 40], "C": [10] * 3}
    results = run(POSTPONED + "calculation { charge 1% of turnover }", prices, actions="2 A halt")
    assert results.units(3)["A"] == near(10 / 3)


def test_by_default_a_halted_security_is_rebalanced_at_its_last_price():
    results = run(schedule("rebalance on 2021-03-03"), {"A": [10], "B": [10, 10, 30]}, actions="2 A halt")
    assert (results.units(3), results.warned("prices that stop")) == (near({"A": 10, "B": 10 / 3}), [])


def test_a_halt_that_was_never_ended_is_reported():
    assert run(POSTPONED, FLAT, actions="2 A halt").warned("halts") == [
        "`A` has a close on 2021-03-03, but is not rebalanced: it is halted"
    ]


@pytest.mark.parametrize(
    ("due", "session", "done"),
    [("2021-05-03", "a", "2021-05-04"), ("2021-12-24", "a full", "2021-12-29"),
     ("2021-11-26", "a", "2021-11-26"), ("2021-11-26", "a full", "2021-11-29")],
)  # fmt: skip
def test_a_rebalance_waits_for_the_exchanges_of_held_and_incoming_securities(due, session, done):
    # London was closed on 3 May and on 27 and 28 December; New York closed early on 26 November.
    rules = SWITCH + schedule(f"rebalance on {due}", f"wait until exchanges have {session} session")
    closes = {1: 10, due: 10, "2021-12-31": 10}
    results = run(rules, {"A": closes, "B": closes}, securities="A exchange=XNYS; B exchange=XLON")
    last = results.targets.iloc[-1]
    assert (str(last.selection_date.date()), str(last.rebalance_date.date())) == (due, done)


def test_waiting_needs_each_securitys_exchange():
    error = refusal(schedule("rebalance on 2021-03-02", "wait until exchanges have a session"), FLAT)
    assert error.message == "the rebalance of 2021-03-02 waits for the exchange of `A`, which is not known"
