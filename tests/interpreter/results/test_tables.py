import pytest

from interpreter.results.basket import adjustments, holdings
from interpreter.results.levels import levels, targets
from interpreter.results.selection import selection
from tests.interpreter.kit import run

RULES = """inputs { score: number }
pool scored { require score > 0 }
selection {
  from scored
  keep top 2 by price
}
weighting { equal }
schedule { calculate on weekdays; rebalance on start; rebalance on 2021-03-03 }
calculation { round level to 2, shares to 1, divisor to 1 }
corporate actions { on split: adjust shares; on dividend: reinvest across basket at open }
variant TR { dividends regular gross }
"""


@pytest.fixture(scope="module")
def done():
    return run(
        RULES,
        {"A": [50, 23, 23, 46], "B": [10] * 4, "C": [5] * 4, "D": [9] * 4, "E": [9] * 4},
        securities="A score=1; B score=2 currency=EUR; C score=3; D score=0; E name=e",
        fx="1 EUR USD 2.5",
        actions="2 A split ratio=2; 2 A dividend amount=4; 4 A special_dividend amount=1; 2 D split ratio=2",
        decisions="2 exclude B",
    ).run


def lines(table):
    return table.to_csv().decode().splitlines()


def test_levels(done):
    assert lines(levels(done)) == ["date,TR", *(f"2021-03-0{n},100.00" for n in "123"), "2021-03-04,150.00"]


def test_targets(done):
    assert lines(targets(done)) == [
        "selection_date,rebalance_date,id,weight",
        *(f"2021-03-0{n},2021-03-0{n},{name},0.500000000000" for n, name in ("1A", "1B", "3A", "3C")),
    ]


def test_selection_gives_each_candidates_values_rank_and_fate(done):
    header, *rows = lines(selection(done))
    assert header == "selection_date,rebalance_date,id,selected,rank,weight,excluded_by,rule,note,score,price"
    assert [row.split(",", 2)[2] for row in rows[:7]] == [
        "A,true,1,0.500000000000,,,,1,50",
        "B,true,2,0.500000000000,,,,2,25",
        "C,false,3,0.000000000000,keep top 2 by price,rulebook.idx:6,,3,5",
        "D,false,,0.000000000000,require score > 0,rulebook.idx:3,,0,",
        "E,false,,0.000000000000,require score > 0,rulebook.idx:3,score is missing,,",
        "A,true,1,0.500000000000,,,,1,23",
        'B,false,,0.000000000000,committee,"decisions, row 1","committee, exclude: minuted",,',
    ]


def test_holdings_stand_after_each_rebalance_and_on_the_last_day(done):
    # On the 3rd, each of A and C gets half of 100 × 960,000.
    assert [row.rsplit(",", 2)[0] for row in lines(holdings(done))] == [
        "date,variant,id,shares,price,currency,rate",
        "2021-03-01,TR,A,1000000.0,50,USD,1",
        "2021-03-01,TR,B,2000000.0,10,EUR,2.5",
        "2021-03-03,TR,A,2086956.5,23,USD,1",
        "2021-03-03,TR,C,9600000.0,5,USD,1",
        "2021-03-04,TR,A,2086956.5,46,USD,1",
        "2021-03-04,TR,C,9600000.0,5,USD,1",
    ]
    daily = holdings(done, daily=True).to_frame()
    assert daily.weight.tolist() == pytest.approx([0.5, 0.5, 46 / 96, 50 / 96, 0.5, 0.5, 2 / 3, 1 / 3])
    assert daily.divisor.tolist() == [1e6] * 2 + [960_000] * 6


def test_adjustments_list_what_was_applied_and_what_was_passed_over(done):
    header, *rows = lines(adjustments(done))
    assert header == (
        "date,variant,when,id,event,terms,outcome,shares_before,shares_after,divisor_before,divisor_after,"
        "rule,reason"
    )
    assert [row.removeprefix("2021-03-") for row in rows] == [
        "01,TR,after close,,rebalance,,2 components,,,1000000.0,1000000.0,rulebook.idx:9,",
        "02,TR,open,A,dividend,amount 4,reinvest across basket at open,"
        "1000000.0,1000000.0,1000000.0,960000.0,rulebook.idx:11,",
        "02,TR,open,A,split,ratio 2,adjust shares,1000000.0,2000000.0,960000.0,960000.0,rulebook.idx:11,",
        "03,TR,after close,B,exclude,,not selected,2000000.0,2000000.0,960000.0,960000.0,,minuted",
        "03,TR,after close,,rebalance,,2 components,,,960000.0,960000.0,rulebook.idx:9,",
        "04,TR,open,A,special_dividend,amount 1,passed over: the variant leaves it out,"
        "2086956.5,2086956.5,960000.0,960000.0,rulebook.idx:12,",
    ]  # fmt: skip


def test_the_shares_formula_shows_no_divisor():
    results = run("calculation { formula shares }", {"A": [1]})
    assert results.holdings.divisor.isna().all()
    assert results.adjustments.divisor_after.isna().all()


def test_a_target_that_ends_before_the_rebalance_is_noted():
    rules = "schedule { rebalance on 2021-03-03; select on 2021-03-01, 2021-03-02 }"
    last = run(rules, {"A": [1] * 3, "B": [1] * 3}, actions="3 B delisting").selection.iloc[-1]
    assert (last.selected, last.weight, last.note) == (
        True,
        0,
        "dropped: it ceased to trade before the rebalance",
    )


def test_an_index_with_no_basket_has_tables_with_headers_alone():
    done = run('inputs { u: series "U" }\nvariant TR { level = previous(level) * u }', series={"U": [1]}).run
    assert [len(lines(table(done))) for table in (targets, selection, holdings, adjustments)] == [1] * 4
