"""What holds for any basket. The data is invented."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from dsl.plan.calculation import TREATMENTS
from interpreter.results.basket import adjustments, holdings
from interpreter.results.levels import levels, targets
from interpreter.results.selection import selection
from tests.interpreter.kit import calculate, near, on, run, tables, under

DAYS = [1, 2, 3, 4, 5, 8, 9, 10, 11, 12]
PLACES = {
    "securities": "A currency=EUR country=DE; B currency=GBp country=GB; C country=US",
    "taxes": "DE 26%; GB 0; US 30%",
}
# A, B and C have the events, each worth a small part of any price. D stays, and X is never selected.
TERMS = {
    "dividend": "amount=2",
    "special_dividend": "amount=0.02 currency=GBP",
    "return_of_capital": "amount=1",
    "stock_distribution": "ratio=0.01 other_id=X",
    "split": "ratio=1.5",
    "par_value_change": "ratio=0.5",
    "capital_reduction": "ratio=2",
    "stock_dividend": "ratio=0.1",
    "rights": "ratio=0.25 price=90 amount=1",
    "repurchase": "ratio=0.02 price=150",
    "spin_off": "ratio=0.02 other_id=X",
    "merger": "amount=10 ratio=0.5 other_id=D",
    **dict.fromkeys(("delisting", "nationalisation", "takeover", "halt", "resume"), ""),
}
# These let the level bear a difference by design.
LOSSES = ("at terms", "write off", "keep or zero")
WEIGHTINGS = ["equal", "weight by sqrt(number(price))", "hold 1 share"]
SCHEDULES = [
    "rebalance on every Thursday",
    "rebalance on every Tuesday; phase in over 3 days",
    "rebalance on every Friday; fix shares on 3 days before rebalance",
    "reweight on every Wednesday; closed on 2021-03-02, 2021-03-09",
    "rebalance when max(current_weight) > 30%, 1 day later",
]


@st.composite
def rulebooks(draw):
    treatments = [
        f"{event}: {draw(st.sampled_from([one for one in options if one not in LOSSES]))}"
        for event, options in TREATMENTS.items()
        if event != "insolvency"
    ]
    schedule = draw(st.sampled_from(SCHEDULES))
    weightings = [one for one in WEIGHTINGS if not ("hold" in one and "fix shares" in schedule)]
    return under(draw(st.sampled_from(["divisor", "shares"])), *treatments) + (
        f"schedule {{ rebalance on start; {schedule} }}\n"
        'selection { require id != "X" }\n'
        f"weighting {{ {draw(st.sampled_from(weightings))} }}\n"
    )


def events(kinds):
    row = st.tuples(st.integers(2, 12), st.sampled_from("ABC"), st.sampled_from(kinds))
    return st.lists(row, min_size=6, max_size=20, unique=True).map(
        lambda rows: "; ".join(f"{day} {name} {kind} {TERMS.get(kind, '')}" for day, name, kind in rows)
    )


def market(seed, actions):
    """Prices that wander and sometimes lack a close, and rates that move."""
    draw = np.random.default_rng(seed)
    walks = 120 * np.exp(draw.normal(0, 0.03, (5, len(DAYS))).cumsum(axis=1))
    walks[-1] /= 100  # B is in pence, and gives away shares of X
    prices = {
        name: [
            close if day == 1 or name == "D" or draw.random() > 0.2 else None
            for day, close in zip(DAYS, walk, strict=True)
        ]
        for name, walk in zip("ABCDX", walks, strict=True)
    }
    fx = "; ".join(
        f"{day} EUR USD {draw.uniform(1, 1.2)}; {day} EUR GBP {draw.uniform(0.8, 0.9)}" for day in DAYS
    )
    return tables(prices, fx=fx, actions=actions, decisions="9 replace C other_id=X; 5 disruption", **PLACES)


def files(results):
    return [table(results.run).to_csv() for table in (levels, targets, holdings, selection, adjustments)]


seeds, any_events = st.integers(0, 999), events([*TERMS, "insolvency"])


@settings(max_examples=60)
@given(rulebooks(), events(list(TERMS)))
def test_no_event_or_rebalance_moves_the_level_at_theoretical_prices(rules, actions):
    # With no later closes, each price is the theoretical one that the events leave.
    prices = {"A": [100], "B": [130], "C": [110], "D": [40] * 10, "X": [1.5] * 10}
    results = run(rules, prices, actions=actions, fx="1 EUR USD 1.2; 1 GBP USD 1.4", **PLACES)
    assert results.level() == near([100] * len(results.days), 1e-10)


@settings(max_examples=20)
@given(rulebooks(), any_events, seeds, st.sampled_from(DAYS[1:-1]))
def test_later_data_changes_nothing_up_to_a_day(rules, actions, seed, day):
    data, other = market(seed, actions), market(seed + 1, "12 A split ratio=3; 12 B delisting")
    dated = {"prices": "date", "fx": "date", "actions": "ex_date", "decisions": "date"}
    cut = data | {name: data[name][data[name][column] <= on(day)] for name, column in dated.items()}
    changed = cut | {
        name: pd.concat([cut[name], other[name][other[name][column] > on(day)]])
        for name, column in dated.items()
    }
    expected = calculate(rules, cut)
    assert files(calculate(rules, data, to=day)) == files(expected)
    for longer in (data, changed):
        assert calculate(rules, longer).level()[: len(expected.days)] == near(expected.level(), 1e-13)


@settings(max_examples=20)
@given(rulebooks(), any_events, seeds)
def test_the_order_of_rows_does_not_matter(rules, actions, seed):
    data = market(seed, actions)
    shuffled = {name: frame.sample(frac=1, random_state=seed) for name, frame in data.items()}
    assert files(calculate(rules, shuffled)) == files(calculate(rules, data))


@settings(max_examples=20)
@given(rulebooks(), any_events, seeds)
def test_gross_is_never_below_net_nor_net_below_price(rules, actions, seed):
    variants = (
        "variant TR { dividends all gross }\nvariant NTR { dividends all net }\nvariant PR { dividends none }"
    )
    results = calculate(rules + variants, market(seed, actions))
    gross, net, price = (np.array(results.level(code)) for code in ("TR", "NTR", "PR"))
    assert (gross >= net * (1 - 1e-13)).all()
    assert (net >= price * (1 - 1e-13)).all()
