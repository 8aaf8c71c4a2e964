"""Rules that change a number, which someone who rebuilds an index from its document must find there."""

from datetime import date

import pytest

from docgen import ScheduledDates, describe, render
from tests.docgen.support import plan_of, small, text_of

THEME = 'inputs { theme "Theme": text }'


@pytest.mark.parametrize(
    ("book", "label", "words"),
    [
        ("outstanding-managers", "principles", "if that day has no level, the next day that has one"),
        ("outstanding-managers", "dividends", "Closing Price of Index Component i on the Effective Day"),
        ("outstanding-managers", "principles", "on the day of a split is therefore per old share"),
        ("outstanding-managers", "outages", "no close is expected of a security that is halted"),
        ("china-luxury", "accuracy", "first taken to 15 significant digits"),
        ("china-luxury", "definitions", "counts as 0, even before the security’s first close"),
        ("china-luxury", "theoretical", "p′[i] = (p[i] + T × s) / (1 + T)"),
        ("china-luxury", "decisions", "sold at the price used in that day’s level"),
        ("china-luxury", "decisions", "as part of the Index Universe"),
        ("dynamic-allocation", "selection-days", "for every rule that refers to earlier Selection Days"),
        ("dynamic-allocation", "rebalancing", "(w[i] − v[i,k]) / (3 − k)"),
        ("dynamic-allocation", "weighting", "Its Allocation"),
        ("energy-mlp", "action-terms", "amount (N): the dividend disadvantage"),
        ("energy-mlp", "event-spin_off", "known as delete"),
        ("energy-mlp", "security-data", "with an ex-date after its own date"),
        ("knowledge-leaders", "security-data", "at least one of the items that are taken from Reports"),
        ("sleeves", "rebalance-days", "not while a rebalance is pending or being phased in"),
        ("sleeves", "components", "If no security is selected, no step of the weighting applies"),
        ("sleeves", "selection-conventions", "times the square root of 52/2"),
        ("sleeves", "holdings", "Bill Index: “BILLS”; Its published levels; EUR."),
        ("sleeves", "holdings", "whose Closing Price is always USD 1"),
        ("sleeves", "data", "Cash needs no data."),
    ],
)
def test_the_document_says(book, label, words):
    assert words in text_of(plan_of(book), label)


@pytest.mark.parametrize(
    ("cap", "sharing"),
    [
        ("within theme", "of the same group that are below their caps, in proportion to their weights"),
        (", excess equally", "among the securities that are below their caps, in equal amounts"),
        ("within theme, excess equally", "of the same group that are below their caps, in equal amounts"),
    ],
)
def test_where_the_excess_of_a_cap_goes(cap, sharing):
    plan = small("{ equal }", f"{{ weight by market_cap; cap each at 20% {cap} }}", plus=THEME)
    assert sharing in text_of(plan, "limits")


def test_an_empty_selection_stops_unless_the_remainder_is_outside_any_branch():
    branch = small("{ equal }", "{ weight 10%; if count(selected) < 10 { remainder to cash } }")
    assert "stops if no security is selected" in text_of(branch, "components")


def test_an_index_with_no_basket_defines_the_securities_that_it_reads():
    plan = small(
        "selection {\n  require market_cap >= USD 1 billion\n  keep top 10 by market_cap\n}\n", "",
        "weighting { equal }\n", "",
        "  rebalance on last day of every quarter\n", "",
        "dividends all gross", "level = previous(level) * (1 + average(price_return(1 day)))",
    )  # fmt: skip
    assert "within the 30 calendar days" in text_of(plan, "candidates")
    assert "takes off its gross amount" in text_of(plan, "theoretical")


def test_no_symbol_stands_for_two_things_within_a_step():
    stage = (
        "if sum(weight if rank(volume) <= 5 else 0%) >= 40% "
        "{ cap each at min(weight if rank(price) <= 5 else 100%); floor each at 1% }"
    )
    rules = small("{ equal }", f"{{ equal; {stage} }}").rules
    words = describe(rules, rules.weighting.steps[1])
    assert words.index("V[i] = (w[i] if a[i] ≤ 5") < words.index("V[2,i] = (w[i] if b[i] ≤ 5")


def test_an_index_wide_value_is_not_a_securitys():
    plan = small(
        "gross }", "gross; level = previous(level) * basket / lag(average(basket, 5 days), 2 days) }"
    )
    assert "last five Calculation Days as it stood two Calculation Days earlier" in text_of(plan)


def test_what_two_rules_share_is_said_once():
    assert text_of(plan_of("outstanding-managers"), "outages").count("No level is calculated") == 1
    conventions = text_of(plan_of("knowledge-leaders"), "selection-conventions")
    assert conventions.count("starts from 0") == 1
    assert conventions.index("starts from 0") < conventions.index("The amortisation")
    day = date(2021, 3, 31)
    text = render(small(), "md", worked_year=[ScheduledDates(day, None, None, day, False)]).decode()
    assert text.replace("\u00a0", " ").count("31 March 2021") == 1
