"""The pro-forma composition, and the next open."""

from tests.interpreter.kit import both_formulas, near, run, under

PRICES = {"A": [60] * 10, "B": [40] * 10, "C": [20] * 4 + [90, 90, 140, 140, 140, 140]}
RULES = """selection { keep top 2 by close }
weighting { weight by close }
schedule { rebalance on start; rebalance on 2021-03-10; select on 2021-03-01, 2021-03-05 }
"""


def test_nothing_is_pro_forma_before_the_selection_or_from_the_rebalance():
    assert [len(run(RULES, PRICES, to=day).proforma) for day in (4, 5, 9, 10)] == [0, 3, 3, 0]


def test_the_pro_forma_composition():
    table = run(RULES, PRICES, to=8).proforma
    assert table.change.tolist() == ["stays", "leaves", "enters"]
    assert table.weight.tolist() == near([0.4, 0, 0.6])
    assert table.current_weight.tolist() == near([0.6, 0.4, 0])
    assert set(table.rebalance_date.dt.day) == {10}


def test_until_its_weighing_day_it_is_weighed_on_the_last():
    rules = RULES + "schedule { weigh on rebalance }"
    assert run(rules, PRICES, to=8).proforma.weight.tolist() == near([0.4, 0, 0.6])
    table = run(rules, PRICES, to=9).proforma
    assert (set(table.weighing_date.dt.day), table.weight.tolist()) == ({9}, near([0.3, 0, 0.7]))


def test_a_triggered_rebalance_is_pro_forma_while_it_is_delayed():
    rules = "selection { keep top 1 by close }\nschedule { rebalance when any(close > USD 80), 2 days later }"
    assert run(rules, PRICES, to=5).proforma.set_index("id").change.to_dict() == {
        "A": "leaves",
        "C": "enters",
    }


@both_formulas
def test_the_next_open_is_what_the_next_day_then_holds(formula):
    actions = "8 A split ratio=2; 8 B dividend amount=4; 8 C delisting"
    table = run(under(formula), PRICES, actions=actions, to=5).next_open.set_index("id")
    later = run(under(formula), PRICES, actions=actions, to=8)
    assert set(table.date.dt.day) == {8}
    assert table.shares.to_dict() == near(later.shares(8) | {"C": 0})
    assert table.divisor.fillna(1).tolist() == near([later.divisor(8)] * 3)
    assert table.events["A"] == "split (adjust shares)"


def test_the_next_divisor():
    # 5 of 100 points go ex.
    table = run("", {"A": [50], "B": [25]}, actions="2 A dividend amount=5").next_open
    assert table.divisor.tolist() == near([950_000] * 2)
    assert table.shares.tolist() == table.previous_shares.tolist() == near([1e6, 2e6])
