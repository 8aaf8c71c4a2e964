import math

import pytest

import interpreter.run
from interpreter.data import open_data
from tests.interpreter.kit import near, plan, refusal, run, starting, tables

U = [100, 110, 99, 120, 90, 99]
INPUTS = 'inputs { u: series "U"; rate: series "R" in percent }\n'
SERIES = {"U": U, "R": [3.6, 3.6, 7.2, 7.2, 3.6, 3.6]}
GROWTH = "u / previous(u)"


def levels(formula, rules="", **data):
    return run(f"{INPUTS}{rules}\nvariant TR {{ level = {formula} }}", series=SERIES, **data).level()


def chained(*factors):
    return near([100 * math.prod(factors[:n]) for n in range(len(factors) + 1)])


def test_a_cash_leg_accrues_the_previous_rate_over_calendar_days():
    formula = "previous(level) * (1 + previous(rate) * calendar_days / 360)"
    assert levels(formula) == chained(1.0001, 1.0001, 1.0002, 1.0002, 1.0003)


def test_negative_exposure_with_a_cash_leg():
    formula = f"previous(level) * (1 - 2 * ({GROWTH} - 1) + 3 * previous(rate) * calendar_days / 360)"
    assert levels(formula, to=3) == chained(0.8003, 1.2003)


@pytest.mark.parametrize(
    ("carry", "expected"), [("", [100, 100, 101, 101]), ("; carry rounded", [100, 100, 100, 100])]
)
def test_carry_rounded(carry, expected):
    assert levels("previous(level) + 0.4", f"calculation {{ round level to 0{carry} }}", to=4) == expected


def test_a_series_and_the_level_refer_to_each_other():
    rules = """define peak = max(previous(peak), level), starting at 100
    define exposure = 50% if level < peak else 100%, starting at 100%"""
    formula = f"previous(level) * (1 + previous(exposure) * ({GROWTH} - 1))"
    assert levels(formula, rules, to=5) == chained(1.1, 0.9, 1 + (120 / 99 - 1) / 2, 0.875)


def test_series_of_text_dates_and_conditions():
    rules = """define state = "off" if u < 100 else previous(state), starting at "on"
    define since = date if state != previous(state) else previous(since), starting at date
    define seen = previous(seen) or u > 115, starting at no"""
    formula = "previous(level) + days_between(since, date) + (10 if seen else 0)"
    assert levels(formula, rules, to=5) == [100, 101, 101, 112, 124]


def test_a_window_over_the_level_itself():
    formula = "if_missing(previous(average(level, 2 days)), previous(level)) + 4"
    assert levels(formula, to=4) == [100, 104, 106, 109]


SHORT = "at_last_rebalance(level) * (2 - u / at_last_rebalance(u))"


def test_values_as_of_the_last_rebalance():
    expected = [100, 90, 101, 101 * (2 - 120 / 99), 101 * (2 - 90 / 99)]
    assert levels(SHORT, "schedule { rebalance on 2021-03-03 }", to=5) == near(expected)


@pytest.mark.parametrize(
    ("delay", "last"), [("", [99, 90 * 100 / 110]), (", 1 day later", [101, 101 * 78 / 99])]
)
def test_a_trigger_on_the_level(delay, last):
    rules = f"schedule {{ rebalance when level <= 90% * at_last_rebalance(level){delay} }}"
    assert levels(SHORT, rules, to=4) == near([100, 90, *last])


def test_each_variant_sets_off_its_own_rebalances():
    rules = f"""{INPUTS}schedule {{ rebalance when level <= 90 }}
    variant TR {{ level = {SHORT} }}
    variant HIGH {{ start at 1000; level = {SHORT} }}"""
    results = run(rules, series=SERIES, to=3)
    assert (results.level(), results.level("HIGH")) == (near([100, 90, 99]), near([1000, 900, 1010]))


def test_rebalance_days_include_the_day_itself():
    formula = "previous(level) + (sum(u, 2 rebalance days) if is_rebalance_day else 0)"
    assert levels(formula, "schedule { rebalance on 2021-03-03 }", to=4) == [100, 100, 299, 299]


def test_a_level_that_decides_whether_its_own_day_is_a_rebalance_day_is_refused():
    rules = INPUTS + "schedule { rebalance when level > 1 }\n"
    error = refusal(
        rules + "variant TR { level = previous(level) + (1 if is_rebalance_day else 0) }", series=SERIES
    )
    assert "is needed to work itself out on 2021-03-02" in error.message


def test_a_synthetic_dividend_on_a_basket():
    rules = """variant TR {
      dividends all net of 50%
      level = previous(level) * basket / previous(basket) * (1 - 3.65% * calendar_days / 365)
    }
    corporate actions { on dividend: reinvest in payer at close }"""
    results = run(starting(5) + rules, {"A": [50, 54, 27]}, since=5, actions="8 A dividend amount=2")
    assert results.level() == chained(55 / 50 * 0.9997, 0.5 * 0.9999)


def test_exchange_rates_alone_make_an_index():
    rules = 'variant TR { level = 100 * exchange_rate("GBp", "USD") / at_start(exchange_rate("GBp", "USD")) }'
    assert run(rules, fx="1 GBP USD 2; 2 GBP USD 3").level() == near([100, 150])


def test_a_formula_may_give_its_own_start_level_but_not_contradict_one():
    rules = INPUTS + "variant TR { level = u / 2 }\n"
    assert run(rules + 'index "Test" { currency USD; start 2021-03-01 }', series=SERIES, to=2).level() == [
        50,
        55,
    ]
    error = refusal(rules, series=SERIES)
    assert error.message == "this formula gives 50 on the start day, but the start level is 100"


SCALED = "variant TR { dividends none; scale to 60 on 2021-03-03 }\ncalculation { round level to 2 }"


@pytest.mark.parametrize(("to", "expected"), [(None, [20, 26.67, 60, 66.67]), (2, [20, 26.67])])
def test_scaling_passes_through_a_later_level(to, expected):
    assert run(SCALED, {"A": [3, 4, 9, 10]}, to=to).level() == expected


def test_scaling_needs_a_level_on_its_day():
    assert "scaled on 2021-03-03, but the data ends on 2021-03-02" in refusal(SCALED, {"A": [3, 4]}).message
    error = refusal(SCALED, {"A": [3] * 4}, decisions="3 disruption")
    assert error.message == "the index has no level on 2021-03-03 to scale from"


PARENT = """language 1
index "Parent" { currency USD; start 2021-03-02 at 100 }
schedule { calculate on weekdays; rebalance on every day }
selection { keep top 2 by price }
weighting { weight by price }
calculation { round level to 0 }
variant PR { dividends none }
"""
THREE = {"A": [30, 30, 30, 33], "B": [20, 20, 10.2, 10], "C": [10, 10, 20, 20]}
USES = 'inputs { parent: index "parent" }\n'


@pytest.fixture
def beside(tmp_path):
    (tmp_path / "parent.idx").write_text(PARENT, encoding="utf-8")
    return tmp_path / "child.idx"


def test_another_index_gives_its_published_level(beside):
    rules = starting(2) + USES + "variant TR { level = previous(level) * parent / previous(parent) }"
    assert run(rules, THREE, path=beside).level() == near([100, 80, 85])  # 80.4, then 80.4 × 53 / 50


def test_another_index_gives_its_components_after_the_close(beside):
    rules = starting(3) + USES + "selection { from members(parent) }\nweighting { weight weight_in(parent) }"
    assert run(rules, THREE, path=beside).target(3) == near({"A": 0.6, "C": 0.4})


def test_asking_for_components_before_an_index_starts_is_reported(beside):
    results = run(USES + "selection { require not members(parent) }", THREE, path=beside)
    assert results.warned("short history") == [
        "`parent` starts on 2021-03-02, so it has no components on 2021-03-01"
    ]


def test_an_index_is_calculated_once_however_often_it_is_used(beside):
    calculator = interpreter.run.Calculator(open_data(tables(THREE)))
    children = [
        plan(f"{starting(3)}{USES}selection {{ require {word} members(parent) }}", beside)
        for word in ("", "not")
    ]
    parent = calculator.run(children[0].rules.inputs[0].plan)
    assert [list(calculator.run(child).others.values()) for child in children] == [[parent], [parent]]
