"""Caps that stay within groups, cash, and series held as securities."""

from interpreter.explain.security import standing
from tests.interpreter.kit import both_formulas, day_number, near, refusal, run, under
from tests.interpreter.live.test_stream import follow, last

FLAT = dict.fromkeys("ABCD", (10, 10))
SIZES = "inputs { size: number; theme: text }\n"
THEMES = "A size=50 theme=x; B size=10 theme=x; C size=30 theme=y; D size=10 theme=y"


def weights(steps):
    return run(f"{SIZES}weighting {{ weight by size; {steps} }}", FLAT, securities=THEMES).target()


def test_a_cap_within_groups_leaves_their_totals():
    assert weights("cap each at 35% within theme") == near({"A": 0.35, "B": 0.25, "C": 0.3, "D": 0.1})


def test_a_group_too_small_for_its_total_stops_the_run():
    text = f"{SIZES}weighting {{ weight by size; cap each at 28% within theme }}"
    assert "2021-03-01" in refusal(text, FLAT, securities=THEMES).message


def test_the_excess_can_be_shared_equally():
    # A gives up 17 points, 5⅔ to each. That takes C 2⅔ over, which B and D then share.
    assert weights("cap each at 33%, excess equally") == near({"A": 0.33, "B": 0.17, "C": 0.33, "D": 0.17})
    assert weights("cap each at 41%, excess equally") == near({"A": 0.41, "B": 0.13, "C": 0.33, "D": 0.13})


@both_formulas
def test_cash_holds_its_value(formula):
    text = under(formula) + "weighting { weight 30%; remainder to cash }"
    done = run(text, {"A": [10, 12], "B": [10, 9]}, actions="")
    assert done.target() == near({"A": 0.3, "B": 0.3, "(cash)": 0.4})
    assert done.level() == near([100, 30 * 1.2 + 30 * 0.9 + 40])
    assert done.warnings == []


def test_an_empty_selection_goes_to_the_remainder():
    text = """schedule { calculate on weekdays; rebalance on every day }
    selection { require close > USD 10 }
    weighting { equal; remainder to cash }"""
    done = run(text, {"A": [11, 9.9, 5, 12, 15]})
    assert done.level() == near([100, 90, 90, 90, 90 * 15 / 12])


def test_series_are_held_as_securities_with_no_prices_at_all():
    text = """inputs { stocks: series "S" as security "STOCKS"; bonds: series "B" as security "BONDS" }
    weighting { weight 60% if id == "STOCKS" else 40% }"""
    done = run(text, series={"S": [200, 220, 180], "B": [50, 50.5, 51]})
    assert done.level() == near([100, 60 * 1.1 + 40 * 1.01, 60 * 0.9 + 40 * 1.02])
    assert done.warnings == []


def test_another_index_is_held_in_its_own_currency(tmp_path):
    (tmp_path / "bills.idx").write_text(
        """language 1
        index "Bills" { currency EUR; start 2021-03-01 at 100 }
        schedule { calculate on weekdays }
        variant TR { level = previous(level) + 1 }""",
        encoding="utf-8",
    )
    text = """inputs { bills: index "bills" as security "BILLS" }
    selection { from ["A"] }
    weighting { weight 50%; remainder to "BILLS" }"""
    done = run(text, {"A": [10, 11]}, fx="1 EUR USD 1.0; 2 EUR USD 1.2", path=tmp_path / "main.idx")
    assert done.level() == near([100, 55 + 50 * 1.01 * 1.2])


def test_an_added_security_cannot_share_an_id_with_the_data():
    text = 'inputs { stocks: series "S" as security "A" }'
    assert "`A` is an id in `prices` too" in refusal(text, {"A": [1, 2]}, series={"S": [1, 2]}).message


def test_a_leaver_is_replaced_by_the_best_of_the_last_ordering():
    text = """schedule { calculate on weekdays; rebalance when count(is_member) < 2 }
    selection {
      when is_triggered { order by previous_position ascending }
      otherwise { order by close }
      keep top 2
    }"""
    prices = {"A": [40, 40, None], "B": [30, 30, 30], "C": [20, 20, 20], "D": [10, 10, 35]}
    assert run(text, prices, actions="3 A delisting").chosen(3) == "BC"


def test_the_weighting_can_tell_a_reweighting():
    text = """schedule { calculate on weekdays; reweight on 2021-03-02 }
    weighting { when is_reweighting { weight by close }; otherwise { equal } }"""
    done = run(text, {"A": [30, 30], "B": [10, 10]})
    assert (done.target(1)["A"], done.target(2)["A"]) == (0.5, 0.75)


def test_the_committee_can_price_a_child_that_has_no_close():
    events = {"actions": "2 A spin_off ratio=1 other_id=KID", "decisions": "2 price KID value=3"}
    assert run("", {"A": [10, 7]}, **events).level() == near([100, 100])


def test_a_fixing_day_that_serves_twice_gives_a_warning():
    text = "schedule { calculate on weekdays; rebalance on 2021-03-03, 2021-03-04; fix shares on 2021-03-02 }"
    assert run(text, {"A": [1, 1, 1, 1]}).warned("old fixing days")


def test_cash_is_explained():
    done = run("weighting { weight 30%; remainder to cash }", {"A": [1], "B": [1]})
    found = standing(done.run, "(cash)", day_number(1))
    assert (found.weight, "leaves over" in found.reason) == (near(0.4), True)


def test_live_levels_with_cash():
    assert last("09:30:00,A,55", "weighting { weight 30%; remainder to cash }") == near(30 * 1.1 + 30 + 40)


def test_live_levels_follow_held_series_with_no_prices():
    text = 'inputs { stocks: series "S" as security "STOCKS"; bonds: series "B" as security "BONDS" }'
    data = {"prices": None, "series": {"S": [200], "B": [50]}}
    assert last("09:30:00,S,210;09:30:20,S,220", text, **data) == near(50 * 1.1 + 50)
    assert "not above zero" in str(follow("09:30:00,S,0", text, **data)[0])


def test_live_levels_follow_a_held_index(tmp_path):
    (tmp_path / "only_b.idx").write_text(
        """language 1
        index "B" { currency USD; start 2021-03-01 at 1000 }
        schedule { calculate on weekdays }
        selection { from ["B"] }; weighting { equal }; variant PR { dividends none }""",
        encoding="utf-8",
    )
    text = """inputs { other: index "only_b" as security "OTHER" }
    selection { from ["A", "OTHER"] }"""
    assert last("09:30:00,A,55;09:30:20,B,30", text, path=tmp_path / "main.idx") == near(50 * 1.1 + 50 * 1.2)


def test_a_ladder_of_caps():
    text = f"""{SIZES}table ladder {{ | position | limit |; | 1 | 35% |; | 2 | 25% | }}
    selection {{ order by size }}
    weighting {{ weight by size; cap each at if_missing(limit, 22%) }}"""
    assert run(text, FLAT, securities=THEMES).target() == near({"A": 0.35, "B": 0.2, "C": 0.25, "D": 0.2})
