"""Examples on invented data. Each expected figure is simple enough to check in the head."""

import pytest

import rulebooks
from dsl import compile_file, compile_text
from idxlang.starter import STARTER
from interpreter.examples.trial import run_example
from tests.docgen.support import EXAMPLES

BOOK = """language 1
index "Trial" { currency USD; start 2020-03-31 at 100 }
schedule { calculate on weekdays; rebalance on last day of every month; select 2 days before rebalance }
inputs { score: number; bonus: number, 0 if missing }
parameter size = 2
define liquidity = average(value_traded, 1 month)
define standing = rank(score)
variant PR { dividends none }
"""
RULES = "selection { keep top size by score }\nweighting { weight by score }"
THREE = 'given { | id | score |; | "A" | 6 |; | "B" | 3 |; | "C" | 1 | }'
BOTH = 'expect { | id |; | "A" |; | "B" | }'
PRICES = (
    'given prices { | date | "A" | "B" | "C" |; | 2021-03-01 | 10 | 20 | 5 |; | 2021-03-02 | 13 | 20 | 9 | }'
)


def trial(*statements, rules=RULES, book=BOOK):
    plan = compile_text("\n".join([book, rules, 'example "It" {', *statements, "}"]))
    return run_example(plan, plan.examples[0])


def screened(condition):
    return f"selection {{ require {condition} }}\nweighting {{ equal }}"


def differences(result):
    assert result.diagnostics == ()
    return [(one.row, one.column, one.actual) for one in result.differences]


def error(result):
    assert not result.passed
    (found,) = result.diagnostics
    return f"{found.message}: {found.remedy}"


@pytest.mark.parametrize("path", [*rulebooks.guidelines().values(), STARTER], ids=lambda path: path.stem)
def test_each_guideline_and_the_starter_has_examples_that_pass(path):
    plan = compile_file(path)
    trials = [run_example(plan, example) for example in plan.examples]
    assert trials and all(one.passed and not one.diagnostics for one in trials)


def test_cash_is_expected_under_its_id():
    rules = "selection { keep top size by score }\nweighting { weight 30%; remainder to cash }"
    expected = 'expect { | id | weight |; | "A" | 30% |; | "B" | 30% |; | "(cash)" | 40% | }'
    assert differences(trial(THREE, expected, rules=rules)) == []


HELD = """inputs {
  stocks: series "S" as security "STOCKS"
  chips: index "blue-chip-50" variant PR as security "CHIPS"
}
selection { require close > USD 1 }
weighting { weight 60% if id == "STOCKS" else 40% }"""
HELD_WEIGHTS = 'expect { | id | weight |; | "STOCKS" | 60% |; | "CHIPS" | 40% | }'


def test_inputs_that_are_securities_are_given_as_series():
    series = 'given series { | date | "S" | "chips" |; | 2021-03-01 | 200 | 50 |; | 2021-03-02 | 220 | 49 | }'
    levels = "expect { | date | PR |; | 2021-03-02 | 105.20 | }"  # 60 × 1.1 + 40 × 0.98
    assert differences(trial(series, HELD_WEIGHTS, levels, rules=HELD)) == []
    assert differences(trial(series, HELD_WEIGHTS, rules=HELD)) == []


def test_inputs_that_are_securities_can_be_given_like_any_other():
    given = 'given { | id | close |; | "STOCKS" | USD 5 |; | "CHIPS" | USD 7 | }'
    assert differences(trial(given, HELD_WEIGHTS, rules=HELD)) == []
    lacking = trial('given { | id | close |; | "STOCKS" | USD 5 | }', HELD_WEIGHTS, rules=HELD)
    assert 'add `given series` with the header `| date | "chips" |`' in error(lacking)


def test_every_table_of_the_data_is_read():
    plan = compile_text(EXAMPLES)
    assert [differences(run_example(plan, example)) for example in plan.examples] == [[], []]


@pytest.mark.parametrize(
    ("written", "agrees"),
    [("67%", True), ("66.7%", True), ("66.667%", True), ("66%", False), ("66.66%", False), ("67.0%", False)],
)
def test_numbers_agree_to_the_places_written(written, agrees):
    assert trial(THREE, f'expect {{ | id | weight |; | "A" | {written} |; | "B" | | }}').passed is agrees


@pytest.mark.parametrize(
    ("written", "agrees"), [("1.3 billion", True), ("1.2 billion", False), ("1251 million", False)]
)
def test_a_scale_counts_among_the_places_and_a_half_goes_up(written, agrees):
    expect = f'expect {{ | id | market_cap |; | "A" | USD {written} |; | "B" | | }}'
    given = "given close = USD 125; given shares_outstanding = 10 million"
    assert trial(THREE, given, expect).passed is agrees


def test_a_selected_security_must_be_listed_and_a_listed_one_selected():
    result = trial(THREE, 'expect { | id | rank |; | "A" | 1 |; | "C" | 3 | }')
    assert differences(result) == [("C", "selected", False), ("B", "selected", True)]


def test_a_rank_is_taken_at_the_step_that_uses_it():
    rules = "selection { require score < 6; keep top 2 by standing ascending }\nweighting { equal }"
    assert trial(THREE, 'expect { | id | standing |; | "B" | 1 |; | "C" | 2 | }', rules=rules).passed


def test_the_day_picks_the_amendment_and_a_parameter_outranks_it():
    rules, one = (
        f'{RULES}\namendment "2" from 2021-01-02 {{ parameter size = 1 }}',
        'expect { | id |; | "A" | }',
    )
    assert trial(THREE, one, rules=rules).passed
    assert trial("on 2021-01-01", THREE, BOTH, rules=rules).passed
    assert trial("parameter size = 2", THREE, BOTH, rules=rules).passed


def test_a_buffer_is_tested_by_giving_the_members():
    rules = screened("score >= 5 or (is_member and score >= 1)")
    given = 'given { | id | score | is_member |; | "A" | 6 | no |; | "B" | 1 | yes |; | "C" | 3 | no | }'
    assert trial(given, BOTH, rules=rules).passed


def test_an_empty_cell_is_a_missing_value_or_its_fallback():
    given = 'given { | id | score | bonus |; | "A" | 2 | |; | "B" | 1 | 1 |; | "C" | | 5 | }'
    assert trial(given, BOTH, rules=screened("score + bonus == 2")).passed


@pytest.mark.parametrize(
    ("condition", "remedy"),
    [
        ("bonus >= 0", "add the column `bonus` to `given`"),
        ("liquidity > 0", "add the column `liquidity` or `value_traded` to `given`"),
        ("market_cap > 0", "add the column `market_cap` to `given`, or add `shares_outstanding` and `close`"),
        ("close > 0", "add the column `close` to `given`, or add `given prices`"),
        ("not is_member", "add the column `is_member` to `given`"),
        ('country != "US"', "add the column `country` to `given`"),
        ("dividend_count(1 year) == 0", "add `given prices` and `given actions`"),
        ("price_return(1 year) > 0%", "add `given prices`"),
    ],
)
def test_what_the_rules_need_must_be_given(condition, remedy):
    assert remedy in error(trial(THREE, BOTH, rules=screened(condition)))


def test_too_little_history_is_an_error_unless_the_rule_provides_for_it():
    short = "average(close, 5 days) > 0"
    assert "too little history for `A`" in error(trial(PRICES, BOTH, rules=screened(short)))
    assert trial(PRICES, BOTH, rules=screened(f"if_missing({short}, close > USD 10)")).passed
    traded = 'given prices { | date | id | close | volume |; | 2021-03-01 | "A" | 10 | 100 | }'
    result = trial(traded, 'expect { | id |; | "A" | }', rules=screened("liquidity > 0"))
    assert "too little history" in error(result)


def test_a_security_with_no_fact_yet_is_an_error():
    facts = 'given facts { | date | id | score |; | 2021-01-04 | "A" | 1 |; | 2021-01-04 | "B" | 1 | }'
    assert "gives no `score` for `C`" in error(trial(PRICES, facts, BOTH, rules=screened("score > 0")))


def test_a_value_that_no_rule_reads_is_pointed_out():
    result = trial(THREE, "given bonus = 1", BOTH)
    assert result.passed and "`bonus` is given, but plays no part" in result.diagnostics[0].message


def test_levels_start_on_the_first_date_and_a_day_without_one_fails():
    # A has two thirds, and gains 30%.
    levels = "expect { | date | PR |; | 2021-03-01 | 100 |; | 2021-03-02 | 120.00 |; | 2021-03-03 | 120 | }"
    assert differences(trial(THREE, PRICES, levels)) == [("2021-03-03", "PR", None)]


def test_a_fault_in_the_data_points_at_its_row():
    actions = 'given actions {\n| ex_date | id | type | ratio |\n| 2021-03-02 | "A" | "splitt" | 2 |\n}'
    (found,) = trial(THREE, PRICES, actions, "expect { | date | PR |; | 2021-03-02 | 120 | }").diagnostics
    assert found.span.text == '| 2021-03-02 | "A" | "splitt" | 2 |'


def test_another_index_is_given_as_a_series():
    book = """language 1
    index "Twice" { currency USD; start 2020-03-31 at 100 }
    schedule { calculate on days with parent }
    inputs { parent: index "large-cap-500" variant PR }
    variant ER { level = previous(level) * (2 * parent / previous(parent) - 1) }"""
    series = 'given series { | date | "parent" |; | 2021-03-01 | 50 |; | 2021-03-02 | 55 | }'
    levels = "expect { | date | ER |; | 2021-03-02 | 120.00 | }"
    assert trial(series, levels, rules="", book=book).passed
    assert '`| date | "parent" |`' in error(trial(series.replace("parent", "x"), levels, rules="", book=book))
