from datetime import date
from decimal import Decimal

from tests.dsl.compiling import plan_of

AMENDED = """
parameter cap "Cap" = 10%
parameter lead = 5
schedule { select lead days before rebalance }
weighting { weight by score; cap each at cap }
amendment "3" from 2023-01-01 { variant TR { dividends all net } }
## Why.
amendment "2" from 2022-01-01 { parameter cap = 8%; parameter lead = 10 }
"""


def caps(plan):
    return [rules.declarations["cap"].value.value for rules in plan.all_rules]


def test_amendments_build_on_each_other_in_order_of_date():
    plan = plan_of(AMENDED)
    assert [amendment.version for amendment in plan.amendments] == ["2", "3"]
    assert caps(plan) == [Decimal("0.10"), Decimal("0.08"), Decimal("0.08")]
    assert [rules.variants[0].dividends.net for rules in plan.all_rules] == [False, False, True]


def test_an_amended_parameter_reaches_plain_values_and_keeps_its_term():
    plan = plan_of(AMENDED)
    before, after = plan.rules_on(date(2021, 12, 31)), plan.rules_on(date(2022, 1, 1))
    assert (before.schedule.selection.rule.count, after.schedule.selection.rule.count) == (-5, -10)
    assert after.declarations["cap"].title == "Cap"


def test_a_note_on_an_amendment_is_the_amendments_own():
    plan = plan_of(AMENDED)
    assert [[note.prose for note in amendment.notes] for amendment in plan.amendments] == [[("Why.",)], []]
    assert all(rules.notes == () for rules in plan.all_rules)


def test_a_name_that_only_an_amendment_uses_is_used():
    plan = plan_of(
        'parameter size = 5\namendment "2" from 2022-01-01 { selection { keep top size by score } }'
    )
    assert plan.warnings == ()


def test_an_override_holds_for_the_whole_history():
    assert caps(plan_of(AMENDED, overrides={"cap": "9%"})) == [Decimal("0.09")] * 3
