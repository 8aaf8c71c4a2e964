"""`--set name=value`"""

import pytest

from tests.dsl.compiling import only_error, plan_of
from tests.dsl.outline import plan_outline


@pytest.mark.parametrize(
    ("declared", "typed", "value"),
    [
        ("10%", "8%", "0.08: percent"),
        ("10%", " 25 bp ", "0.0025: percent"),
        ("10%", "0", "0: percent"),
        ("40", "-1.5", "-1.5: number"),
        ("USD 1 billion", "EUR 5 million", "5000000: money EUR"),
        ("6 months", "100 days", "100 days: duration"),
        ("2020-01-01", "2021-02-03", "2021-02-03: date"),
        ("yes", "no", "False: yes/no"),
        ('"a"', "Real Estate #2", "'Real Estate #2': text"),
        ('"a"', '"b"', "'b': text"),
        ('["a"]', '["b", "c"]', "['b', 'c']: list"),
    ],
)
def test_a_value_of_the_parameters_type(declared, typed, value):
    plan = plan_of(f"parameter p = {declared}", overrides={"p": typed})
    assert plan_outline(plan.rules.parameters[0].value) == value
    assert plan.overrides == (("p", typed),)


@pytest.mark.parametrize(
    ("declared", "typed", "told"),
    [
        ("10%", "8", "must give `p` a percent, as the rulebook does: write it like `10%`"),
        ("10%", "", "must give `p` a percent"),
        ("40", "score", "must give `p` a number"),
        ("40", "2 * 20", "must give `p` a number"),
        ("40", "1,000", "write `1_000`"),
        ("USD 5", "5", "must give `p` money"),
        ('["a"]', "[1]", "must give `p` a list"),
        ("2020-01-01", "22/05/2013", "write `2013-05-22`"),
    ],
)
def test_a_value_of_another_type_is_refused(declared, typed, told):
    assert told in only_error(plan_of, f"parameter p = {declared}", overrides={"p": typed})


def test_an_unknown_name_is_refused():
    assert "did you mean `size`?" in only_error(plan_of, "parameter size = 5", overrides={"sise": "6"})
    assert "not a parameter" in only_error(plan_of, "define size = 5", overrides={"size": "6"})


def test_the_checks_see_the_new_value():
    rules = "parameter cap = 10%\nweighting { weight by score; cap each at cap }"
    assert "cannot be met" in only_error(plan_of, rules, overrides={"cap": "4%"})
