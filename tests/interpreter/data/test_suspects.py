import numpy as np
import pandas as pd
import pytest

from interpreter.data import open_data
from interpreter.data.suspects import suspects

DAYS = pd.bdate_range("2020-01-01", periods=200)
DAY = DAYS[100]  # 2020-05-20, row 101


def market(change=None, events=(), order="C", **tables):
    """Two invented shares that wobble about 100. `change` edits the closes of B."""
    close = np.array(100 + np.sin(np.arange(400)).reshape(200, 2), order=order)
    if change:
        change(close[:, 1])
    listed = pd.DataFrame(
        [(day, "B", *rest) for day, *rest in events], columns=["ex_date", "id", "type", "amount", "ratio"]
    )
    return open_data(
        {"prices": pd.DataFrame(close, DAYS, ["A", "B"], copy=False), "actions": listed, **tables}
    )


def times(factor, start=100, stop=None):
    return lambda close: np.multiply(close[start:stop], factor, out=close[start:stop])


def only(data, **options):
    (note,) = suspects(data, **options)
    return note


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    ("factor", "advice"),
    [(1 / 2, "ratio `2:1`"), (1 / 7, "ratio `7:1`"), (10, "ratio `1:10`"), (100, "pence"), (0.01, "pence")],
)
def test_a_jump_with_no_action_suggests_its_cause(order, factor, advice):
    note = only(market(times(factor), order=order))
    assert (note.topic, note.place, note.severity) == ("jumps with no action", "prices, row 101", "warning")
    assert advice in note.remedy


def test_a_jump_across_a_missing_close_is_found():
    def change(close):
        close[100:] /= 3
        close[98:100] = np.nan

    assert "`3:1`" in only(market(change)).remedy


def test_one_wrong_close():
    assert {note.remedy for note in suspects(market(times(4, stop=101)))} == {
        "it is undone at once, so one close is probably wrong"
    }


@pytest.mark.parametrize(("volume", "found"), [(20_000, 0), (2_000, 1)])
def test_a_fall_on_heavy_trading_is_news(volume, found):
    after = np.arange(200) >= 100
    close = (100 + np.sin(np.arange(200))) / np.where(after, 2, 1)
    frame = pd.DataFrame({"date": DAYS, "id": "A", "close": close, "volume": np.where(after, volume, 1000)})
    assert len(suspects(open_data({"prices": frame}))) == found


@pytest.mark.parametrize(
    ("change", "event"),
    [
        (times(1 / 2), ("split", None, 2)),
        (times(5), ("capital_reduction", None, 5)),
        (times(0.4), ("special_dividend", 60, None)),
        (times(0.01), ("insolvency", None, None)),
        (None, ("stock_dividend", None, 0.02)),
        (lambda close: close[100:150].fill(99), ("halt", None, None)),
    ],
)
def test_what_an_action_explains_is_not_reported(change, event):
    assert suspects(market(change, [(DAY, *event)])) == []


@pytest.mark.parametrize(
    ("change", "event", "advice"),
    [
        (None, ("split", None, 2), "already adjusted"),
        (times(1 / 2), ("split", None, 0.5), "upside down"),
        (times(1 / 4), ("split", None, 2), "`4:1`"),
        (None, ("dividend", 150, None), "amount and currency"),
    ],
)
def test_an_action_with_no_jump(change, event, advice):
    note = only(market(change, [(DAY, *event)]))
    assert (note.topic, note.place) == ("actions with no jump", "actions, row 1")
    assert advice in note.remedy


@pytest.mark.parametrize(("later", "topics"), [(1, []), (2, ["dividends unadjusted for a split"])])
def test_a_dividend_that_ignores_a_split(later, topics):
    events = [(DAYS[60], "dividend", 2, None), (DAY, "split", None, 2), (DAYS[120], "dividend", later, None)]
    assert [note.topic for note in suspects(market(times(1 / 2), events))] == topics


@pytest.mark.parametrize(
    ("filling", "words"), [(99, "stays at 99 from 2020-05-20"), (np.nan, "is missing between")]
)
def test_stale_prices(filling, words):
    note = only(market(lambda close: close[100:130].fill(filling)))
    assert note.topic == "stale prices"
    assert words in note.message


def test_columns_restrict_the_checks():
    data = market(times(1 / 3), [(DAYS[50], "split", None, 2)])
    assert (len(suspects(data, [1])), suspects(data, [0]), suspects(data, [])) == (2, [], [])


def test_a_mistyped_year():
    frame = pd.DataFrame({"A": [1.0, 1.1, 1.2]}, pd.to_datetime(["2020-01-02", "2020-01-03", "2102-01-06"]))
    note = only(open_data({"prices": frame}))
    assert (note.topic, note.place) == ("stray dates", "prices, row 3")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rates: rates[100:].fill(np.nan), "ends on 2020-05-19"),
        (lambda rates: rates[100:130].fill(np.nan), "is not updated from 2020-05-19"),
        (lambda rates: rates[100:130].fill(120), "stays at 120"),
        (times(1 / 120**2), "goes from"),
    ],
)
def test_rates_are_checked_for_the_currencies_in_use(change, words):
    rates = 120 + np.sin(np.arange(200))
    change(rates)
    data = market(fx=pd.DataFrame({"EUR/JPY": rates, "EUR/BGN": 1.9558}, DAYS))
    assert suspects(data, currencies=["BGN"]) == []
    note = only(data, currencies=["JPY"])
    assert words in note.message
    assert note.place.startswith("fx, row")


def test_a_flood_of_warnings_is_cut_short():
    found = suspects(market(lambda close: np.multiply(close[::2], 5, out=close[::2])))
    assert (len(found), found[-1].message) == (21, "179 more like these (jumps with no action)")
