"""One invented share: 100, then 102, a dividend of 2, a 2:1 split, and 51 after it."""

import pytest

from tests.interpreter.data.files import actions, closes, folder, refusal, warnings

DAYS = ["2020-01-06", "2020-01-07", "2020-01-08", "2020-01-09"]
TRADED, ADJUSTED = [102, 100, 50, 51], [51, 50, 50, 51]
EVENTS = [("2020-01-07", "A", "dividend", 2), ("2020-01-08", "A", "split", 2)]
HEADER = "ex_date,id,type,amount,ratio,other_id\n"
LISTED = HEADER + "2020-01-07,A,dividend,2,,\n2020-01-08,A,split,,2,\n"
RAW = {"close": TRADED, "dividend_amount": [0, 2, 0, 0], "split_coefficient": [1, 1, 2, 1]}
YAHOO = {"Open": ADJUSTED, "Close": ADJUSTED, "Adj Close": [50, 50, 50, 51], "Volume": [20] * 4}
WITH_EVENTS = {"Dividends": [0, 1, 0, 0], "Stock Splits": [0, 0, 2, 0]}
UNNAMED = {"Open": ADJUSTED, "Close": ADJUSTED}


def share(path, columns, listed=None, settings=""):
    rows = [["Date", *columns], *zip(DAYS, *columns.values(), strict=True)]
    files = {
        "prices/A.csv": "\n".join(",".join(map(str, row)) for row in rows),
        "data.toml": "[prices]\n" + settings,
    }
    return folder(path, files | ({"actions.csv": listed} if listed else {}))


def history(data, grid="close"):
    return list(closes(data, grid)["A"].values())


@pytest.mark.parametrize(
    ("columns", "listed", "settings"),
    [
        (RAW, None, ""),
        (RAW, LISTED, ""),
        (YAHOO, LISTED, ""),
        (YAHOO | WITH_EVENTS, None, ""),
        (YAHOO | WITH_EVENTS, LISTED, ""),
        (YAHOO | {"Close": TRADED}, LISTED, ""),
        ({"Close/Last": ADJUSTED}, LISTED, ""),
        (UNNAMED | {"Close": TRADED}, LISTED, ""),
        (UNNAMED, LISTED, 'adjusted = "splits"'),
        ({"close": ADJUSTED}, LISTED, "adjusted = true"),
    ],
)
def test_every_source_gives_the_closes_as_traded_and_each_event_once(tmp_path, columns, listed, settings):
    data = share(tmp_path, columns, listed, settings)
    assert (history(data), actions(data), data.warnings) == (TRADED, EVENTS, [])


def test_volumes_are_restored_with_the_closes(tmp_path):
    assert history(share(tmp_path, YAHOO, LISTED), "volume") == [10, 10, 20, 20]


def test_adjusted_closes_with_no_split_listed_stay_as_they_are(tmp_path):
    data = share(tmp_path, YAHOO)
    assert (history(data), actions(data)) == (ADJUSTED, [])
    assert data.readings()[0].files[0].adjusted == "splits"


def test_closes_of_unknown_origin_that_do_not_jump_are_asked_about(tmp_path):
    message = refusal(share(tmp_path, UNNAMED, LISTED).prices)
    assert "do not jump at the `split` of `A` on 2020-01-08 (actions.csv, row 3)" in message
    assert 'adjusted = "splits"' in message
    assert history(share(tmp_path, UNNAMED, LISTED, 'adjusted = "no"')) == ADJUSTED


def test_odd_decimals_and_a_listed_dividend_are_asked_about(tmp_path):
    columns = UNNAMED | {"Close": [50.1234, 50.2345, 50.3456, 51]}
    assert "may count twice" in refusal(share(tmp_path, columns, HEADER + "2020-01-07,A,dividend,2,,").prices)


def test_a_split_after_the_last_close_needs_the_day_of_the_download(tmp_path):
    later = HEADER + "2020-06-01,A,split,,4,"
    assert "adjusted_until" in refusal(share(tmp_path, YAHOO, later).prices)
    stated = 'adjusted = "splits"\nadjusted_until = '
    assert history(share(tmp_path, YAHOO, later, stated + "2020-05-31")) == ADJUSTED
    assert history(share(tmp_path, YAHOO, later, stated + "2020-06-01")) == [204, 200, 200, 204]


@pytest.mark.parametrize(
    "columns", [{"Adj Close": [50, 50, 50, 51]}, {"Close": [50, 50, 50, 51]} | WITH_EVENTS]
)
def test_dividends_that_the_closes_include_are_not_paid_again(tmp_path, columns):
    data = share(tmp_path, columns, LISTED)
    assert (history(data), actions(data)) == ([100, 100, 50, 51], EVENTS[1:])
    assert "include its dividends" in warnings(data)


@pytest.mark.parametrize(
    ("row", "kept"),
    [
        ("2020-01-07,A,special_dividend,2.5,,", [("2020-01-07", "A", "special_dividend", 2.5), EVENTS[1]]),
        ("2020-01-09,A,split,,2,", [EVENTS[0], ("2020-01-09", "A", "split", 2)]),
        ("2020-01-08,A,spin_off,,1,B", [EVENTS[0], ("2020-01-08", "A", "spin_off", 1, "B")]),
    ],
)
def test_where_the_two_differ_the_table_wins_with_a_warning(tmp_path, row, kept):
    data = share(tmp_path, RAW, HEADER + row)
    assert actions(data) == kept
    assert "is left out, as the same event" in warnings(data)


@pytest.mark.parametrize(
    "columns", [RAW | {"dividend_amount": [0, 0, 1, 0]}, YAHOO | WITH_EVENTS | {"Dividends": [0, 0, 1, 0]}]
)
def test_a_dividend_on_the_day_of_a_split_becomes_one_per_old_share(tmp_path, columns):
    assert actions(share(tmp_path, columns)) == [("2020-01-08", "A", "dividend", 2), EVENTS[1]]


def test_a_split_that_the_vendor_also_gives_as_a_dividend_counts_once(tmp_path):
    data = share(tmp_path, RAW | {"dividend_amount": [0, 0, 50, 0]})
    assert actions(data) == EVENTS[1:]
    assert "is the value of that day's split" in warnings(data)


def test_declared_dividends_that_betray_an_unlisted_split(tmp_path):
    rows = [f"{day},A,dividend,{amount},," for day, amount in zip(DAYS, (2, 2, 2, 1), strict=True)]
    prices = "Date,Close/Last\n2020-01-03,50\n2020-01-10,50\n"
    data = folder(tmp_path, {"prices/A.csv": prices, "actions.csv": HEADER + "\n".join(rows)})
    data.actions()
    assert [(note.topic, note.place) for note in data.warnings] == [
        ("dividends unadjusted for a split", "actions.csv, row 4")
    ]


def test_a_spin_off_that_the_vendor_adjusted_for_as_a_split_counts_once(tmp_path):
    data = share(tmp_path, YAHOO | WITH_EVENTS, HEADER + "2020-01-08,A,spin_off,,1,B")
    assert (history(data), actions(data)) == (TRADED, [EVENTS[0], ("2020-01-08", "A", "spin_off", 1, "B")])
