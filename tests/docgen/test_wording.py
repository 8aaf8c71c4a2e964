"""What single rules read as. Each expected sentence was written from the rule's meaning."""

from datetime import date

import pytest

from docgen import ScheduledDates, describe, render, sentence_at, worked_year_of
from docgen.guideline import guideline
from docgen.maths import spelled
from docgen.outline import Formula, descend
from dsl import compile_text
from tests.docgen.support import SMALL, plan_of, small, text_of


def first_step(step, plus=""):
    rules = small("require market_cap >= USD 1 billion", step, plus=plus).rules
    return describe(rules, rules.selection.steps[0]).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("step", "sentence"),
    [
        (
            "require market_cap >= USD 1 billion",
            ("A security must have a Market Capitalization of at least USD 1,000,000,000."),
        ),
        (
            "require shares_outstanding < 2.5 million",
            ("A security must have Shares Outstanding of less than 2,500,000."),
        ),
        ('require country in ["DE", "FR"]', "A security must have “DE” or “FR” as its Country."),
        (
            'require exchange != "XLON"',
            ("A security must have an Exchange other than the London Stock Exchange (XLON)."),
        ),
        (
            "require first_traded <= 2019-12-31",
            ("A security must have a First Trading Day on or before 31 December 2019."),
        ),
        (
            "require year(first_traded) < 2019",
            ("A security is kept only if the year of its First Trading Day is less than 2019."),
        ),
        (
            "require volume > 0 if not is_member",
            ("A security that is not a Current Component must have a Volume of more than 0."),
        ),
        (
            "require is_member or was_selected and volume > 0",
            (
                "A security is kept only if it is a Current Component or (it is a Previously Selected "
                "Security and its Volume is more than 0)."
            ),
        ),
        (
            "require (is_member or was_selected) and volume > 0",
            (
                "A security must either be a Current Component or be a Previously Selected Security, and "
                "have a Volume of more than 0."
            ),
        ),
        (
            "keep top 1 per company by volume ascending",
            ("Of the securities of the same Company, only the one with the lowest Volume is kept."),
        ),
        (
            "require dividend_count(12 months) >= 1",
            "A security must have had at least one dividend in the last 12 months.",
        ),
        (
            "require is_member and lag(is_member, 1 selection day)",
            "A security must be a Current Component, both on the day in question and on the previous "
            "Selection Day.",
        ),
        (
            "require count(volume > 9, 3 selection days) >= 2",
            "A security must have a Volume of more than 9 on at least two of the last three Selection Days.",
        ),
        (
            "require always(volume > 0, 1 month)",
            "A security must have a Volume of more than 0 throughout the last month.",
        ),
        (
            "require is_member or ever(volume > 0, 5 days)",
            "A security must either be a Current Component or have a Volume of more than 0 on at least one "
            "of the last five Calculation Days.",
        ),
        (
            "require month(first_traded) not in [2, 8]",
            "A security is kept only if its First Trading Day does not fall in February or August.",
        ),
        (
            "keep top 1 by sum(volume, per company)",
            "The securities are ordered by the sum of the Volume over the securities of the same Company, "
            "highest first, and the first security is kept.",
        ),
        (
            "require stdev(price_return(1 week), 156 weeks, every 1 week) < 5%",
            "A security is kept only if the standard deviation, over 156 weeks (observed every week), of its "
            "price return over one week is less than 5%.",
        ),
        (
            "require lag(max(volume, shares_outstanding), 2 days) > 0",
            "A security is kept only if the value, two Calculation Days earlier, of the higher of its Volume "
            "and its Shares Outstanding is more than 0.",
        ),
        (
            "require last_when(volume, is_member) > 0",
            "A security is kept only if its Volume on the latest day on which it is a Current Component is "
            "more than 0.",
        ),
    ],
)
def test_a_step_reads_as_english(step, sentence):
    assert first_step(step) == sentence


@pytest.mark.parametrize(
    ("written", "typeset"),
    [
        ("volume - (volume - 1) * 2", "Vo[i] − (Vo[i] − 1) × 2"),
        ("volume - (volume - 1)", "Vo[i] − (Vo[i] − 1)"),
        ("volume / (2 * volume) / 3", "(Vo[i] / (2 × Vo[i])) / 3"),
        ("(volume + 1) ^ 2", "(Vo[i] + 1)^2"),
        ("-volume ^ 2", "− Vo[i]^2"),
        ("(-volume) ^ 2", "(− Vo[i])^2"),
        ("ln(volume) ^ 2", "(ln(Vo[i]))^2"),
        ("2 * volume + -volume", "2 × Vo[i] − Vo[i]"),
        ("2 * volume + (-(volume - 1) + 3)", "2 × Vo[i] − (Vo[i] − 1) + 3"),
        ("2 * (volume + 1) * -3", "2 × (Vo[i] + 1) × (− 3)"),
    ],
)
def test_formulas_keep_the_order_of_operations(written, typeset):
    plan = small("market_cap >= USD 1 billion", "probe > 0", plus=f"define probe = {written}")
    formula = next(block for block in descend(guideline(plan).chapters) if isinstance(block, Formula))
    assert spelled(formula.equations[0]) == f"P[i] = {typeset}"


def test_defaults_that_affect_numbers_are_stated():
    text = text_of(small())
    assert "a close within the 30 calendar days" in text
    assert "a Divisor of 1,000,000" in text
    assert "No level is calculated on a Market Disruption Day." in text


def test_only_what_the_index_uses_appears():
    text = text_of(plan_of("estr"))
    assert not [word for word in ("Divisor", "Selection", "dividend", "Index Shares") if word in text]


def test_a_plain_cap_is_explained_without_entropy():
    assert "repeated until no weight exceeds its cap" in text_of(plan_of("blue-chip-50"), "limits")
    assert "relative entropy" in text_of(plan_of("ucits-capped"), "limits")


def test_the_history_keeps_the_earlier_rule():
    assert "The Weight Cap changes from 10% to 8%." in text_of(plan_of("blue-chip-50"), "history")
    history = text_of(plan_of("basket"), "history")
    assert "Until then, it read:" in history
    assert "above 4.5% may together come to no more than 35%" in history


def test_two_names_with_one_term_stay_apart():
    plus = (
        'define a "Size" = market_cap\ndefine b "Size" = price\ndefine c "Market Capitalization" = market_cap'
    )
    plan = small("market_cap >= USD 1 billion", "a > b and c > 0", plus=plus)
    measures = text_of(plan, "selection-measures")
    assert "The Size (2) of a security is its Converted Price." in measures
    assert "The Market Capitalization of a security is its Standard Market Capitalization." in measures


def test_comments_and_readings_stand_beside_their_rules():
    plan = small("  keep top", '  ## Size decides.\n  reading "Ten is meant."\n  keep top')
    assert "if there are fewer. [R1] Size decides." in text_of(plan, "components")
    assert "R1: Section 3.2, step 2; Ten is meant." in text_of(plan, "readings")


def test_overrides_are_on_the_cover():
    plan = compile_text(SMALL.replace("top 10", "top size") + "parameter size = 10", overrides={"size": "7"})
    assert "departs from the rulebook" in guideline(plan).cover.notices[0]
    assert "the first 7 (the Size)" in text_of(plan)


def test_the_worked_year():
    assert [
        worked_year_of(plan_of(name)) for name in ("china-luxury", "top-three", "dow", "blue-chip-50")
    ] == [2020, 2020, 2018, 2018]
    year = [
        ScheduledDates(date(2021, 3, 24), None, None, date(2021, 3, 31), False),
        ScheduledDates(None, None, None, date(2021, 6, 30), True),
    ]
    text = render(small(), "md", worked_year=year).decode().replace("\u00a0", " ")
    assert "| 24 March 2021 | 31 March 2021 | – |\n| – | – | 30 June 2021 |" in text


@pytest.mark.parametrize(
    ("book", "place", "opening"),
    [
        ("china-luxury", "USD 20 million", "A security must have Liquidity of at least"),
        ("china-luxury", "ranks 11", "Each security in positions 11 to 20"),
        ("china-luxury", "brand_score + ", "The Luxury Score of a security is the sum of"),
        ("china-luxury", "4th Wednesday", "The Rebalance Day is the fourth Wednesday of February"),
        ("china-luxury", "prices to 6", "These figures are rounded:"),
        ("china-luxury", "backcast", "Brand Awareness in China Score: brand_score; A number from 0 to 5."),
        ("dynamic-allocation", "phase in", "Each rebalance is spread over two Calculation Days"),
        ("energy-mlp", "count(extended)", "Otherwise, if the Extended Selection Pool holds at least 16"),
        ("energy-mlp", "keep or zero", "An insolvent Index Component stays"),
        ("blue-chip-50", "take is_member", "Any other security that is a Current Component"),
        ("blue-chip-50", "= 10%", "Weight Cap: 10%"),
        ("blue-chip-50", "= 8%", "Weight Cap: 8%"),
        ("estr", "previous(rate)", "On each Calculation Day after the Start Date, the level of"),
    ],
)
def test_the_sentence_at_a_place(book, place, opening):
    source = plan_of(book).sources[0]
    assert sentence_at(plan_of(book), source.name, source.text.index(place)).startswith(opening)


def test_there_is_no_sentence_outside_a_rule():
    plan = small("  keep top", "  # a remark\n  keep top")
    source = plan.sources[0]
    assert sentence_at(plan, source.name, source.text.index("remark")) is None
    assert sentence_at(plan, source.name, 0) is None
    assert sentence_at(plan, source.name, 10_000) is None
    assert sentence_at(plan, "other.idx", 60) is None


def test_tables_that_share_a_column_are_all_shown():
    tables = (
        'table one {\n| id | target |\n| "AAA" | 60% |\n}\ntable two {\n| id | target |\n| "BBB" | 40% |\n}'
    )
    plan = small("{ equal }", "{ weight target if volume > 0 else 0%; remainder pro rata }", plus=tables)
    text = text_of(plan, "weighting")
    assert "AAA: 60%." in text
    assert "BBB: 40%." in text


@pytest.mark.parametrize(
    "condition",
    [
        "volume" + " + volume" * 90 + " > 0",
        "1 / (1 + " * 32 + "volume" + ")" * 32 + " > 0",
        "not (is_member and " * 32 + "was_selected" + ")" * 32,
    ],
    ids=["long", "nested fractions", "nested conditions"],
)
def test_the_deepest_expressions_still_render(condition):
    assert render(small("market_cap >= USD 1 billion", condition), "pdf").startswith(b"%PDF")
