"""Each stops the run, and names what is at fault, the day, and the rule or the row."""

import pytest

from dsl.diagnostics import IdxError
from tests.interpreter.kit import plan, refusal, starting

TWO = {"A": [50, 50, 50], "B": [25, 25, 25]}
NET = "variant TR { dividends all net }"

# The rules, the data, and what the report must contain.
CASES = {
    "no prices": ("", {"prices": None}, ["prices"]),
    "no column": ("inputs { x: number }\nselection { require x > 0 }", {}, ["needs `x`", "require x > 0"]),
    "no shares outstanding": (
        "weighting { weight by market_cap }",
        {},
        ["`shares_outstanding`", "weight by"],
    ),
    "no volumes": ("selection { require volume > 0 }", {}, ["needs volumes", "require volume"]),
    "no series": (
        'inputs { u: series "UU" }\nselection { require u > 0 }',
        {"series": {"UUU": [1]}},
        ["no series `UU`", "`UUU`"],
    ),
    "no such id": ('selection { require value_of(price, "AB") > 0 }', {}, ["`AB` has no prices", "value_of"]),
    "too little history": (
        "weighting { weight 50% if close > average(close, 7 days) else 50% }",
        {},
        ["on 2021-03-01", "too little history for `A`", "`average(close, 7 days)`"],
    ),
    "too little history for the level": (
        'inputs { u: series "U" }\nvariant TR { level = previous(level) * u / lag(u, 2 days) }',
        {"series": {"U": [1, 1]}},
        ["the level of TR", "on 2021-03-02", "`lag(u, 2 days)`"],
    ),
    "a series that starts late": (
        'inputs { u: series "U" }\nvariant TR { level = previous(level) * u / previous(u) }',
        {"series": {"U": [None, 1]}},
        ["on 2021-03-02", "`u` is missing on 2021-03-01"],
    ),
    "a missing weight": (
        "weighting { weight by market_cap }",
        {"facts": "1 A shares_outstanding=1"},
        ["on 2021-03-01", "`shares_outstanding` is missing for `B`", "weight by"],
    ),
    "a listed security with no price": (
        'selection { from ["A", "Z"] }',
        {},
        ["`Z`", "2021-03-01", "from available"],
    ),
    "a chosen security with no price yet": (
        "",
        {"prices": TWO | {"C": [None, 1]}, "decisions": "1 weight C value=1"},
        ["a price for `C` on 2021-03-01"],
    ),
    "a decision on an unknown id": ("", {"decisions": "2 remove Z"}, ["`Z`", "decisions, row"]),
    "an unknown action": (
        "",
        {"actions": "2 A divident amount=1"},
        ["`divident`", "`dividend`", "actions, row"],
    ),
    "a dividend of the whole price": (
        "",
        {"actions": "2 A dividend amount=50"},
        ["dividend of `A` on 2021-03-02 would take its price from 50 to 0", "actions, row", "on dividend"],
    ),
    "dividends that add up to more": (
        "variant TR { dividends none }",
        {"actions": "2 A dividend amount=30; 2 A special_dividend amount=30"},
        ["special dividend of `A` on 2021-03-02", "from 20 to -10"],
    ),
    "a repurchase that pays out more than all": (
        "",
        {"actions": "2 A repurchase ratio=0.5 price=120"},
        ["repurchase of `A` on 2021-03-02", "on repurchase"],
    ),
    "a child with no prices": (
        "",
        {"actions": "2 A spin_off ratio=1 other_id=Z"},
        ["spin-off of `A` on 2021-03-02", "`Z`", "on spin_off"],
    ),
    "a distribution with no value": (
        "",
        {"actions": "2 A stock_distribution ratio=1 other_id=Z"},
        ["of `A` on 2021-03-02 cannot be valued", "`Z`"],
    ),
    "an acquirer with no prices": (
        "corporate actions { on merger: at terms }",
        {"actions": "2 A merger ratio=1 other_id=Z"},
        ["`Z`, which has no prices", "actions, row"],
    ),
    "no tax rate": (
        NET,
        {"actions": "2 A dividend amount=1", "securities": "A country=DE", "taxes": "US 30%"},
        ["no withholding tax rate", "`A` on 2021-03-02", "`DE`", "dividends all net"],
    ),
    "no country": (
        NET,
        {"actions": "2 A dividend amount=1"},
        ["`A` on 2021-03-02", "`country`", "dividends all net"],
    ),
    "no rate for a price": (
        "",
        {"securities": "A currency=GBp", "fx": "2 GBP USD 1"},
        ["from GBP to USD on or before 2021-03-01", "`A`", "`fx`"],
    ),
    "no rate for a rule": (
        "selection { require price > 0 }",
        {"securities": "B currency=EUR"},
        ["from EUR to USD", "2021-03-01", "`B`", "require price"],
    ),
    "no rate for a dividend": (
        "",
        {"actions": "2 A dividend amount=1 currency=EUR"},
        ["from EUR to USD", "2021-03-01", "dividend of `A`", "on dividend"],
    ),
    "an empty pool": (
        "pool dear { require price > USD 99 }\nselection { from dear; keep top 1 by price }",
        {},
        ["nothing is selected on 2021-03-01", "leaves none of the 2", "require price > USD 99"],
    ),
    "no candidates": (
        "schedule { rebalance on first day of February }",
        {},
        ["no security has a close", "2021-02-01"],
    ),
    "weights short of 100%": (
        "weighting { weight 40% }",
        {},
        ["2021-03-01 total 80%", "weight 40%", "`remainder`"],
    ),
    "caps that cannot hold": (
        "weighting { equal; cap each at 40% }",
        {},
        ["2021-03-01", "cap each at 40%", "at least 50%"],
    ),
    "division by zero in a level": (
        'inputs { u: series "U" }\nvariant TR { level = previous(level) / u }',
        {"series": {"U": [1, 1, 0]}},
        ["divides by zero on 2021-03-03", "previous(level) / u"],
    ),
    "a negative logarithm in a level": (
        'inputs { u: series "U" }\nvariant TR { level = previous(level) + ln(u) }',
        {"series": {"U": [-1, 1, -1]}},
        ["logarithm", "on 2021-03-03", "ln(u)"],
    ),
    "everything delisted": (
        "",
        {"actions": "2 A delisting; 2 B delisting"},
        ["nothing of value is left", "2021-03-02", "actions, row"],
    ),
    "everything written off": (
        "",
        {"prices": {"A": [1], "C": [None, 1]}, "actions": "2 A insolvency"},
        ["nothing of value is left", "2021-03-02"],
    ),
    "everything removed": (
        "",
        {"decisions": "2 remove A; 2 remove B"},
        ["nothing of value is left", "2021-03-02", "decisions, row"],
    ),
    "every target ended": (
        "schedule { rebalance on 2021-03-03; select on 2021-03-01, 2021-03-02 }\n"
        'selection { require (id == "A") == (date < 2021-03-02) }',
        {"actions": "3 B delisting"},
        ["selected on 2021-03-02 has ceased to trade by 2021-03-03"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_report_says_what_is_wrong(case):
    rules, data, words = CASES[case]
    error = refusal(rules, **{"prices": TWO} | data)
    assert [word for word in words if word not in str(error)] == []
    assert error.remedy


def test_rulebooks_that_take_each_other_as_inputs_show_the_chain(tmp_path):
    text = 'inputs { other: index "NAME" }\nvariant TR { level = previous(level) * other }'
    for name, other in (("a", "b"), ("b", "a")):
        whole = f"language 1\n{starting(1)}schedule {{ calculate on weekdays }}\n{text}"
        (tmp_path / f"{name}.idx").write_text(whole.replace("NAME", other), encoding="utf-8")
    with pytest.raises(IdxError, match=r"circle: rulebook\.idx → b\.idx → a\.idx"):
        plan(text.replace("NAME", "b"), tmp_path / "a.idx")
