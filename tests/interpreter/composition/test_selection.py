import pytest

from tests.interpreter.kit import near, refusal, run, starting

# By price: A, B, C, D, E, F. Their total is 100.
SIX = {name: [close] for name, close in zip("ABCDEF", (35, 25, 15, 12, 8, 5), strict=True)}
INPUTS = "inputs { score: number; sector: text }\n"
SECURITIES = """A country=US sector=x score=1; B country=US sector=x score=2; C country=US sector=y score=2
D country=JP sector=x score=3; E country=JP sector=y score=3; F country=DE sector=y"""
ELSE_LARGE = "when count(large) > 3 { from large }\notherwise { from all }"
POOLS = """pool large { require price > USD 10 }
pool home { from large; require country == "US" }
table listed {
  | id |
  | "B" |
  | "F" |
}
"""


@pytest.mark.parametrize(
    ("steps", "chosen"),
    [
        ("from home", "ABC"),
        ("from listed", "BF"),
        ('from ["E", "A"]', "AE"),
        ('from available ["A", "Z"]', "A"),
        ("from large and not home", "D"),
        ("require score >= 2", "BCDE"),
        ("require not score >= 2", "A"),
        ('require price > USD 20 if country == "US"', "ABDEF"),
        ("require price > USD 10 if score > 2", "ABCD"),
        ("keep top 2 by price", "AB"),
        ("keep top 9 by price", "ABCDEF"),
        ("keep top 2 by price ascending", "EF"),
        ("order by price; keep bottom 2", "EF"),
        ("order by price; drop top 2; keep top 2", "CD"),
        ("drop bottom 45% by price", "ABCD"),
        ("keep top 50% by price", "ABC"),
        ("keep top count(large) - 1 by price", "ABC"),
        ("require score > 0; keep top 3 by score, then price ascending", "CDE"),
        ("keep top 2 by country ascending, then price", "DF"),
        ("keep top 1 per country by price", "ADF"),
        ("keep top 1 per country, sector by price", "ACDEF"),
        ("drop bottom 50% per country by price", "ABDF"),
        ("order by price ascending; keep top 1 per country by price; keep top 1", "F"),
        ("cover 60% of price", "AB"),
        ("cover 61% of price", "ABC"),
        ("cover 60% of price per country", "ABDF"),
        ("cover 20% of price by price ascending", "DEF"),
        ("order by price; drop top 1; require position <= 2", "BC"),
        ("from large; require price < average(price)", "CD"),
        ("from large; require price < average(price, among all) and price > USD 12", "C"),
        ("from home; keep top count(large) - count(selected) by price", "A"),
        ("order by price ascending; require cumulative_share(price, in_order) <= 25%", "DEF"),
        ("order by price; fill to 2", "AB"),
        ("order by price; fill to 4 { at most 1 per country }", "ADF"),
        ("order by price; fill to 4 { at most 2 per country; at most 2 per sector }", "ABEF"),
        ('order by price; fill to 3 { take country == "JP"; take sector == "y"; take all }', "CDE"),
        ("order by price; fill to 4 { take score == 3; take all; at most 1 per country }", "ADF"),
        (
            "when count(home) > 3 { from home }\n" + ELSE_LARGE,
            "ABCD",
        ),
        (
            "when count(home) > 2 { from home }\n" + ELSE_LARGE,
            "ABC",
        ),
        ("when count(home) > 9 { from home }\notherwise { from listed }", "BF"),
        ("from large; if count(selected) > 3 { drop top 1 by price }", "BCD"),
        ("from home; if count(selected) > 3 { drop top 1 by price }", "ABC"),
    ],
)
def test_steps(steps, chosen):
    assert run(f"{INPUTS}{POOLS}selection {{ {steps} }}", SIX, securities=SECURITIES).chosen() == chosen


def test_a_buffer_keeps_members_that_have_slipped():
    rules = """schedule { rebalance on every day }
    selection {
      order by price
      fill to 3 { take position <= 2; take is_member and position <= 4; take all }
    }"""
    prices = {"A": [9, 9, 9], "B": [8, 8, 8], "C": [7, 6, 4], "D": [6, 7, 7], "E": [5, 5, 5]}
    assert [run(rules, prices).chosen(day) for day in (1, 2, 3)] == ["ABC", "ABC", "ABD"]


def test_a_tie_goes_by_id_and_is_reported_only_where_it_decides():
    rules = INPUTS + "selection { require score > 0; keep top N by score }"
    decisive, harmless = (run(rules.replace("N", n), SIX, securities=SECURITIES) for n in "32")
    assert (decisive.chosen(), harmless.warned("ties")) == ("BDE", [])
    assert decisive.warned("ties") == ["`B` and `C` tie on 2021-03-01, and their ids decide between them"]


def test_candidates_have_a_recent_close_and_have_not_ended():
    prices = {"A": {31: 1}, "B": {2: 1}, "C": {1: 1}, "D": {31: 1}, "E": {31: 1}, "F": {"2021-04-01": 1}}
    actions = "31 D insolvency; 31 E takeover"
    assert run(starting(31), prices, actions=actions).chosen(31) == "ABE"
    rules = starting(31) + "calculation { candidates need a close within 31 calendar days }"
    assert run(rules, prices, actions=actions).chosen(31) == "ABCE"


@pytest.mark.parametrize(
    "rules",
    [
        'selection { from ["A", "B"] }',
        'pool funds { from ["A", "B"] }\nselection { from funds }',
        'pool funds { from ["A", "B"] }\nselection { from funds }\nweighting { weight 100% / count(funds) }',
    ],
)
def test_any_earlier_close_is_enough_for_a_fixed_list(rules):
    assert run(rules, {"A": [1], "B": {"2020-01-02": 1}}).target() == near({"A": 0.5, "B": 0.5})


def test_a_pool_can_be_looked_back_on():
    rules = starting(2) + "pool large { require price > USD 10 }\nselection { require always(large, 2 days) }"
    assert run(rules, {"A": [11, 11], "B": [9, 11]}).chosen(2) == "A"


def test_selection_reads_prices_unrounded():
    rules = "calculation { round prices to 0 }\nselection { keep top 1 by price }"
    assert run(rules, {"A": [10.1], "B": [10.2]}).chosen() == "B"


@pytest.mark.parametrize(
    ("steps", "message", "rule"),
    [
        (
            "keep top 2 by score * 2",
            "the ordering cannot be worked out on 2021-03-01: `score` is missing for `F`",
            "score",
        ),
        (
            "keep top 1 per score by price",
            "the groups cannot be worked out on 2021-03-01: `score` is missing for `F`",
            "score",
        ),
        ("keep top 0 - 1 by price", "this is negative on 2021-03-01", "0 - 1"),
        ('from ["A", "Z"]', "`Z` has no close on or before the selection day 2021-03-01", '["A", "Z"]'),
    ],
)
def test_a_step_that_cannot_be_run(steps, message, rule):
    error = refusal(f"{INPUTS}selection {{ {steps} }}", SIX, securities=SECURITIES)
    assert (error.message, error.span.text) == (message, rule)
