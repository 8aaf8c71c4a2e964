"""Unless a test says otherwise, the basket closes on 1 March with 1 A at 50 and 2 B at 25, in points."""

from datetime import date

import pytest
from hypothesis import given, settings

from dsl.diagnostics import IdxError
from interpreter.data import open_data
from interpreter.days import to_date
from interpreter.live.stream import Print, Refusal, Stream
from tests.interpreter.kit import both_formulas, calculate, near, on, plan, tables, under
from tests.interpreter.test_properties import any_events, market, rulebooks, seeds

HOURS = 'schedule { tick every 15 seconds from 09:30 to 09:31 in "America/New_York" }\n'
CLOSES = {"A": [50], "B": [25]}


def follow(lines, rules="", prices=CLOSES, day=None, frames=None, path=None, **data):
    stream = Stream(plan(HOURS + rules, path), open_data(frames or tables(prices, **data)), day)
    return list(stream.follow(lines.split(";") if isinstance(lines, str) else lines))


def printed(*arguments, **named):
    items = follow(*arguments, **named)
    return {str(one.time.time()): round(one.levels["TR"], 9) for one in items if isinstance(one, Print)}


def last(*arguments, **named):
    return list(printed(*arguments, **named).values())[-1]


def test_a_level_at_each_interval_with_the_ticks_up_to_it():
    ticks = "time,id,price;09:00:00,A,51;09:30:15,B,26;09:30:15.5,A,52;;09:30:50,A,53;09:35:00,A,99"
    expected = {"09:30:00": 101, "09:30:15": 103, "09:30:30": 104, "09:30:45": 104, "09:31:00": 105}
    assert printed(ticks) == expected


def test_a_stream_that_starts_late_and_ends_early():
    assert printed("09:30:20,A,51;09:30:31,A,52") == {"09:30:30": 101, "09:30:45": 102}


@pytest.mark.parametrize(
    "time", ["2021-03-02T09:30:05", "2021-03-02 14:30:05Z", "2021-03-03T00:30:05+10:00", "15:30:05+01:00"]
)
def test_times_with_and_without_an_offset(time):
    (_, only) = follow(f"{time},A,51")
    assert (only.time.isoformat(), only.levels) == ("2021-03-02T09:30:15-05:00", {"TR": near(101)})


def test_the_hours_follow_summer_time():
    (_, only) = follow("2021-03-15T13:30:00Z,A,51", prices={"A": [50] * 10})
    assert only.time.isoformat() == "2021-03-15T09:30:00-04:00"


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        *(
            (line, "malformed")
            for line in ("A,51", "09:30:20,A", "noon,A,51", "2021-03-02,A,51", "25:00,A,51")
        ),
        *(
            (f"09:30:59,A,{price}", "malformed")
            for price in ("x", "nan", "1e999", "1e308", "1e-308", "0", "-1", "1_0", "1,5")
        ),
        ("0001-01-01T00:00+10:00,A,51", "malformed"),
        ("09:30:59,Z,51", "unknown"),
        ("09:30:59,EUR/XXY,1.1", "unknown"),
        ("09:30:04,A,99", "out of order"),
        ("2021-03-03T09:30:20,A,99", "another day"),
    ],
)
def test_a_bad_tick_is_reported_and_changes_nothing(line, kind):
    ticks = ["09:30:05,A,51", line, "09:30:20,B,26"]
    assert [(one.line, one.kind) for one in follow(ticks) if isinstance(one, Refusal)] == [(2, kind)]
    assert printed(ticks) == {"09:30:15": 101, "09:30:30": 103}


def test_a_bad_first_tick_does_not_set_the_day():
    ticks = "2021-03-01T09:30,A,9;2021-03-09T09:30,A,9;2021-03-03T09:30,Z,9;2021-03-02T09:30,A,51"
    assert printed(ticks, prices={"A": [50, 70], "B": [25, 25]}) == {"09:30:00": 101}


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (1, "starts at the close"),
        (4, "disruption"),
        (6, "no calculation day"),
        (10, "the data ends on 2021-03-08"),
    ],
)
def test_a_day_with_no_live_levels(day, words):
    with pytest.raises(IdxError, match=words):
        follow("", prices={"A": [50] * 6}, day=date(2021, 3, day), decisions="4 disruption")


def test_a_rulebook_with_no_tick_line():
    with pytest.raises(IdxError, match="no `tick` line"):
        Stream(plan(""), open_data(tables(CLOSES)))


def test_minor_units_and_a_crossed_rate():
    # A is 4000p at 1.25 dollars to the pound, which becomes 1.2 / 0.8; then it is 4400p.
    data = {"securities": "A currency=GBp; B currency=USD", "fx": "1 EUR USD 1; 1 EUR GBP 0.8"}
    ticks = "09:30:00,EUR/USD,1.2;09:30:10,A,4400;09:30:20,GBPEUR,1"
    expected = {"09:30:00": 110, "09:30:15": 116, "09:30:30": 102.8}
    assert printed(ticks, prices={"A": [4000], "B": [25]}, **data) == expected


@both_formulas
@pytest.mark.parametrize("action", ["split ratio=2", "dividend amount=5", "rights ratio=1 price=30"])
def test_a_security_with_no_tick_stands_at_its_ex_price(formula, action):
    assert last("09:30,B,25", under(formula), actions=f"2 A {action}") == 100


def test_a_replay_does_not_see_the_days_own_data():
    data = {"securities": "A currency=EUR; B currency=USD", "fx": "1 EUR USD 1; 2 EUR USD 2"}
    assert last("2021-03-02T09:30,B,26", prices={"A": [50, 70], "B": [25, 30]}, **data) == 102


def test_a_freeze_takes_its_days_ticks_and_no_later_ones():
    rules = under("divisor", "takeover: freeze")
    assert last("09:30,A,55", rules, actions="2 A takeover") == 105
    assert last("09:30,A,80;09:30,B,26", rules, {"A": [50, 55], "B": [25, 25]}, actions="2 A takeover") == 107


def test_a_child_that_trades_before_its_parent_is_not_counted_twice():
    prices, rules = CLOSES | {"C": {9: 1}, "B": [25] * 7}, 'selection { from ["A", "B"] }'
    ticks = "2021-03-02T09:30:00,B,25;09:30:15,C,10;09:30:30,A,41"
    levels = printed(ticks, rules, prices, actions="2 A spin_off ratio=1 other_id=C")
    assert list(levels.values()) == [100, 100, 101]


def test_the_committees_price_stands():
    assert last("09:30,A,80", decisions="2 price A value=52") == 102


def test_a_formula_on_a_scaled_basket():
    rules = "variant TR { dividends none; level = previous(level) * (basket / previous(basket) - 1%)\n"
    assert last("09:30,A,55", rules + "scale to 200 on 2021-03-01 }") == 208


def test_a_formula_on_a_series_and_a_rate():
    rules = """inputs { spot: series "S" }
    define value = spot * exchange_rate("EUR", "USD")
    define peak = max(previous(peak), value), starting at value
    variant TR { level = previous(level) + value - peak }"""
    ticks = "09:30:00,S,60;09:30:15,S,45;09:30:30,USD/EUR,1.25"
    levels = printed(ticks, rules, None, series={"S": [50]}, fx="1 EUR USD 1")
    assert list(levels.values()) == [100, 95, 86]


def test_an_index_on_another_follows_its_ticks(tmp_path):
    (tmp_path / "parent.idx").write_text(plan("").sources[0].text, encoding="utf-8")
    rules = 'inputs { parent: index "parent" }\n'
    rules += "variant TR { level = previous(level) + 2 * (parent - previous(parent)) }"
    assert last("09:30,A,55", rules, path=tmp_path / "child.idx") == 110


def test_a_formula_that_reads_securities_is_refused():
    with pytest.raises(IdxError, match="cannot follow ticks"):
        follow("09:30,A,55", "variant TR { dividends none; level = basket + 0 * sum(number(close)) }")


@settings(max_examples=25)
@given(rulebooks(), any_events, seeds)
def test_replaying_any_days_closes_ends_on_its_level(rules, actions, seed):
    data = market(seed, actions)
    results = calculate(HOURS + rules, data)
    for day, level in list(zip(results.run.days, results.level(), strict=True))[1 + seed % 2 :: 2]:
        prices, fx = (table[table.date == on(to_date(day).day)] for table in (data["prices"], data["fx"]))
        ticks = [f"09:30:{n:02},{row.id},{row.close!r}" for n, row in enumerate(prices.itertuples())]
        ticks += [f"09:30:20,{row.base}/{row.quote},{row.rate}" for row in fx.itertuples()]
        assert last(ticks, rules, frames=data, day=to_date(day)) == pytest.approx(level, abs=1e-8)
