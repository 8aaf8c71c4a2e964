import pytest

from dsl.catalogue import FUNCTIONS
from tests.dsl.compiling import plan_of, value_of
from tests.dsl.outline import plan_outline

DECLARED = """
inputs { aum: money in EUR; spot: series "S"; rate: series "R" in percent; parent: index "large-cap-500" }
parameter size = 50
parameter buffer = 120%
parameter lookback = 6 months
"""


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("2.5 million", "2500000: number"),
        ("25bp", "0.0025: percent"),
        ("-EUR 1 thousand", "-1000: money EUR"),
        ("market_cap", "market_cap: money USD each"),
        ("close - last_dividend > 0", "((close - last_dividend) > 0): yes/no each"),
        ("close > USD 5", "(→USD(close) > 5): yes/no each"),
        ("aum + EUR 5", "(aum + 5): money EUR each"),
        ("aum + close", "(→USD(aum) + →USD(close)): money USD each"),
        ("sales / market_cap", "(→USD(sales) / market_cap): number each"),
        ("max(0, close)", "<higher of>(0, close): money listing each"),
        ("0 if all else close", "(0 if all else close): money listing each"),
        ("price if all else aum", "(price if all else →USD(aum)): money USD each"),
        ("rank(close)", "<rank>(→USD(close)): number each"),
        ("sum(aum)", "<sum across>(→USD(aum)): money USD"),
        ("sum(aum, per sector, among all)", "<sum across>(→USD(aum), per sector, among all): money USD each"),
        ("average(close, lookback)", "<average over time>(close, 6 months): money listing each"),
        ("lag(spot, size calendar days)", "<lag>(spot, 50 calendar days): number"),
        ('value_of(close, "A")', "<value_of>(→USD(close), 'A'): money USD"),
        ("1 / number(close)", "(1 / <number>(close)): number each"),
        ("rate", "rate: percent"),
        ("parent", "parent: number"),
        ("1 + rate", "(1 + rate): number"),
        ("rate - 1%", "(rate - 0.01): percent"),
        ("2 * float", "(2 * float): percent each"),
        ("buffer * size", "(buffer * size): number"),
        ("float * shares_outstanding", "(float * shares_outstanding): number each"),
        ("rate / 12", "(rate / 12): percent"),
        ("1 / rate", "(1 / rate): number"),
        ("5 if all else 6", "(5 if all else 6): number each"),
        ("ever(sales > 0, 2 reports)", "<ever over time>((sales > 0), 2 reports): yes/no each"),
    ],
)  # fmt: skip
def test_type_and_conversions(written, typed):
    assert plan_outline(value_of(written, DECLARED)) == typed


def test_an_index_input_is_an_index_only_where_its_components_are_asked_for():
    assert value_of("weight_in(parent)", DECLARED).arguments[0].type.kind == "index"


def test_steps_compare_securities_in_the_index_currency():
    rules = plan_of(
        """index "I" { currency EUR }
        selection { cover 90% of sales; order by close }
        weighting { rank 1: 10%; remainder by sales; weight by weight * close }"""
    ).rules
    (cover, order), (_, remainder, weigh) = rules.selection.steps, rules.weighting.steps
    values = (cover.measure, order.keys[0].value, remainder.by, weigh.value)
    assert [(value.operand.type.currency, value.type.currency) for value in values] == [
        ("listing", "EUR")
    ] * 4


@pytest.mark.parametrize(
    ("declared", "typed"),
    [
        ("money, 0", "0: money listing"),
        ("money in EUR, EUR 5", "5: money EUR"),
        ("percent, 0", "0: percent"),
        ("number, -1", "-1: number"),
        ("yes/no, no", "False: yes/no"),
    ],
)
def test_a_fallback_has_its_inputs_type(declared, typed):
    rules = plan_of(f"inputs {{ it: {declared} if missing }}").rules
    assert plan_outline(rules.declarations["it"].if_missing) == typed


EXAMPLES = {
    "quantity": "sales",
    "any": "sales",
    "number": "score",
    "yes/no": "all",
    "date": "date",
    "currency": '"EUR"',
    "index": "parent",
    "text": '"ACT/360"',
}


@pytest.mark.parametrize("key", FUNCTIONS)
def test_every_function_of_the_catalogue_can_be_called(key):
    function = FUNCTIONS[key]
    arguments = [
        "1" if one.constant and one.accepts == "number" else EXAMPLES[one.accepts]
        for one in function.arguments
    ]
    written = ", ".join([*arguments, *["3 months"] * function.window, *function.options])
    call = value_of(
        f"{function.name}({written})", 'inputs { parent: index "large-cap-500" }' * ("parent" in written)
    )
    assert (call.function, call.options) == (key, function.options)
