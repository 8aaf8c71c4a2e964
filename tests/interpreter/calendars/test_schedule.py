"""Dates are from the calendars that the exchanges published.

In 2021 New York was closed on 1 and 18 January, 15 February, 2 April, 31 May, 5 July, 6 September,
25 November and 24 December, and closed early on 26 November. London was closed on 1 January, 2 and 5 April,
3 and 31 May, 30 August and 27 and 28 December.
"""

import pytest

from dsl.diagnostics import IdxError
from interpreter.data import open_data
from interpreter.days import iso
from interpreter.results.schedule import scheduled_reviews
from tests.interpreter.kit import day_number, plan, refusal, run, starting, tables


def reviews(lines, first="2021-01-01", last="2021-12-31", calendar="XNYS sessions", data=None):
    rules = plan(f"schedule {{ calculate on {calendar}; {lines} }}")
    return scheduled_reviews(rules, day_number(first), day_number(last), data)


def dates(days):
    return " ".join(iso(day)[5:] for day in days)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("first day of January, May", "01-04 05-03"),
        ("2nd day of April, July", "04-05 07-02"),
        ("last day of every quarter", "03-31 06-30 09-30 12-31"),
        ("last day of February, May", "02-26 05-28"),
        ("3rd last day of May, November", "05-26 11-26"),
        ("3rd Friday of March, June", "03-19 06-18"),
        ("last Thursday of November", "11-26"),
        ("last Thursday of November rolled back", "11-24"),
        ("2nd last Monday of May", "05-24"),
        ("5th Friday of every month", "01-29 04-30 07-30 10-29 12-31"),
        ("last weekday of May", "06-01"),
        ("last weekday of May rolled forward within month", "05-28"),
        ("first calendar day of May rolled forward within month", "05-03"),
        ("15th calendar day of February, August", "02-16 08-16"),
        ("first XLON session of May", "05-04"),
        ("3rd last XNYS full session of November", "11-24"),
        ("2021-04-02, 2021-07-06", "04-05 07-06"),
        ("start", "03-01"),
        ("10 days after start", "03-15"),
        ("2 days after last day of March", "04-05"),
        ("2 weekdays after last day of March rolled back", "04-01"),
        ("3 calendar days before 2021-03-08", "03-05"),
        ("2 XLON sessions after 2021-04-01", "04-07"),
        ("Wednesday before 2nd Friday of March, September", "03-10 09-08"),
        ("Friday before 2nd Friday of March", "03-05"),
        ("2 Mondays after first Friday of March", "03-15"),
        ("1 week after first Friday of March", "03-12"),
        ("1 month before 2021-03-31 rolled back", "02-26"),
        ("1 day after Monday before last day of July", "07-27"),
    ],
)
def test_rebalance_days(rule, expected):
    assert dates(review.rebalance for review in reviews(f"rebalance on {rule}")) == expected


@pytest.mark.parametrize(
    ("calendar", "lines", "expected"),
    [
        ("weekdays", "", "04-01 04-02 04-05 04-06"),
        ("every calendar day", "", "04-01 04-02 04-03 04-04 04-05 04-06"),
        ("XNYS sessions", "", "04-01 04-05 04-06"),
        ("XNYS and XLON sessions", "", "04-01 04-06"),
        ("XNYS or XLON sessions", "", "04-01 04-05 04-06"),
        ("XSHE sessions", "", "04-01 04-02 04-06"),  # as Shanghai, closed for Qingming
        ("weekdays", "closed on Good Friday, Easter Monday", "04-01 04-06"),
        ("weekdays", "closed on 1 April, 2021-04-06, 29 February", "04-02 04-05"),
        ("XNYS sessions", "open on 2021-04-03", "04-01 04-03 04-05 04-06"),
        ("XNYS sessions", "XNYS closed on 2021-04-05; XNYS open on Good Friday", "04-01 04-02 04-06"),
        ("XNYS or XLON sessions", "XLON closed on 2021-04-06", "04-01 04-05 04-06"),
        ("OWNX sessions", "OWNX closed on 5 April", "04-01 04-02 04-06"),
    ],
)
def test_calculation_days(calendar, lines, expected):
    found = reviews(f"rebalance on every day; {lines}", "2021-04-01", "2021-04-06", calendar)
    assert dates(review.rebalance for review in found) == expected


def test_full_sessions_leave_out_an_early_close():
    found = reviews("rebalance on every day", "2021-11-24", "2021-11-29", "XNYS full sessions")
    assert dates(review.rebalance for review in found) == "11-24 11-29"


def test_every_friday_rolls_over_a_holiday():
    found = reviews("rebalance on every Friday", "2021-03-22", "2021-04-11")
    assert dates(review.rebalance for review in found) == "03-26 04-05 04-09"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("rebalance on 2021-04-07", "04-07 04-07 04-07"),
        ("rebalance on 2021-04-07; select 5 days before rebalance", "03-30 03-30 04-07"),
        ("rebalance on 2021-04-07; select on last day of every month", "03-31 03-31 04-07"),
        ("rebalance on 2 days after selection; select on last day of March", "03-31 03-31 04-05"),
        ("rebalance on 2021-04-07; select on start; weigh on 1 day after selection", "03-01 03-02 04-07"),
        ("rebalance on 2021-04-07; select on start; weigh on first Monday of April", "03-01 04-05 04-07"),
        ("rebalance on 2021-04-09; select 1 week before rebalance rolled back", "04-01 04-01 04-09"),
        (
            "rebalance on 2020-06-01; select 2 days before rebalance; reweight on 2021-04-07",
            "04-05 04-05 04-07",
        ),
        ("rebalance on 2020-06-01; select on 2020-05-01; reweight on 2021-04-07", "04-07 04-07 04-07"),
    ],
)
def test_selection_weighing_and_rebalance_days(lines, expected):
    (review,) = reviews(lines)
    assert dates([review.selection, review.weighing, review.rebalance]) == expected


def test_an_offset_of_years_loses_no_rebalance():
    (review,) = reviews("rebalance on 2021-04-07; select 1000 days before rebalance", calendar="weekdays")
    assert iso(review.selection) == "2017-06-07"  # 200 weeks


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("rebalance on 30th day of every month", "no month has the day that this rule names"),
        (
            "rebalance on 2021-04-07; select on 2021-05-03",
            "none of these days falls on or before the rebalance of 2021-04-07",
        ),
        (
            "rebalance on 2 days after selection; select on start; weigh on 3 days after selection",
            "the weighing day 2021-03-04 falls after its rebalance on 2021-03-03",
        ),
    ],
)
def test_a_schedule_that_cannot_be_laid_out(lines, message):
    with pytest.raises(IdxError, match=message):
        reviews(lines)


def test_a_year_that_a_calendar_lacks_must_be_supplied():
    arguments = ("2060-01-01", "2060-12-31", "XSHG sessions")
    with pytest.raises(IdxError, match=r"the holidays of the exchange `XSHG` in 2060 are not known"):
        reviews("rebalance on first day of January", *arguments)
    listed = reviews("rebalance on first day of January; XSHG closed on 2060-01-01", *arguments)
    supplied = reviews(
        "rebalance on first day of January", *arguments, open_data(tables(holidays="XSHG 2060-01-01"))
    )
    assert dates(review.rebalance for review in listed + supplied) == "01-02 01-02"


def test_a_run_stops_on_an_exchange_whose_holidays_are_unknown():
    rules = "schedule { rebalance on 2021-03-02; wait until exchanges have a session }"
    error = refusal(rules, {"A": [1, 1]}, securities="A exchange=ZZZZ")
    assert error.message == "the holidays of the exchange `ZZZZ` in 2021 are not known"


BY_DATA = """inputs { a: series "A"; b: series "B" }
schedule { calculate on days with a and b }
variant TR { level = previous(level) + a * b }
"""


def test_days_that_depend_on_data_end_with_the_data():
    assert run(BY_DATA, series={"A": [1, 1, None, 1], "B": [1, None, 1, 1, 1, 1]}).days == [1, 4]
    error = refusal(BY_DATA, series={"A": [1], "B": [None, 1]})
    assert error.message == "there is no day on which all of these have a value"


def test_the_last_value_so_far_does_not_end_its_month():
    rules = BY_DATA.replace("a * b", "(1 if is_rebalance_day else 0)")
    rules += "schedule { rebalance on last day of every month }"
    assert run(rules, series={"A": [1] * 3, "B": [1] * 3}).level() == [100] * 3


def test_the_start_must_be_a_calculation_day_within_the_data():
    error = refusal(starting(6), {"A": [1] * 7})
    assert (error.message, error.remedy) == (
        "the start date 2021-03-06 is not a calculation day",
        "the next one is 2021-03-08",
    )
    assert "the data ends on 2021-03-01, before" in refusal(starting(2), {"A": [1]}).message
    assert "is to end on 2021-03-01, before" in refusal(starting(2), {"A": [1, 1]}, to=1).message
