import pytest

from tests.interpreter.kit import near, run, starting

MONTH = [100 + n % 3 for n in range(23)]  # the weekdays of March
SERIES_INDEX = 'inputs { u: series "U"; v: series "V" }\nvariant TR { level = previous(level) + u - v }'


def test_clean_data_gives_no_warning():
    assert run("", {"A": MONTH, "B": MONTH}, actions="").warnings == []


def test_prices_that_stop_are_carried():
    results = run("", {"A": [50, 55], "B": [25] * 4})
    assert results.level() == near([100, 105, 105, 105])
    assert results.warned("prices that stop") == [
        "the closes of `A` stop on 2021-03-02; it is carried at that price to 2021-03-04"
    ]


def test_the_closes_of_a_spun_off_company_are_missed_once_it_has_traded():
    prices = {"A": [60, *[50] * 5], "D": [None, None, 20, 20], "E": [None, 10, None, 10, 10, 10]}
    results = run("", prices, actions="2 A spin_off ratio=0.25 other_id=D; 2 A spin_off ratio=0.5 other_id=E")
    assert results.level() == near([100, 100 * 55 / 60, 100, 100, 100, 100])
    assert results.warned("prices that stop") == [
        "the closes of `D` stop on 2021-03-04; it is carried at that price to 2021-03-08"
    ]
    assert results.warned("missing closes") == [
        "`E` is held, but has no close on 2021-03-03; its last price is used"
    ]


def test_a_missing_close_is_reported_unless_there_is_a_reason():
    gap = {"A": [50, None, None, 50], "B": [25] * 4}
    assert run("", gap).warned("missing closes") == [
        "`A` is held, but has no close on 2021-03-02 and 1 more of its trading days; its last price is used"
    ]
    assert run("", gap, actions="2 A halt; 4 A resume").warnings == []
    closed = run("schedule { XLON closed on 2021-03-02, 2021-03-03 }", gap, securities="A exchange=XLON")
    assert closed.warned("missing closes") == []


@pytest.mark.parametrize(
    ("rules", "data", "topic", "message"),
    [
        (
            "",
            {"securities": "A currency=EUR", "fx": "1 EUR USD 1"},
            "stale rates",
            "the level of 2021-03-15 uses a EUR/USD rate from 2021-03-01",
        ),
        ("", {}, "no actions", "the data has no `actions`, so this rule finds no dividends"),
        (
            "variant TR { dividends none }\nselection { require dividends(1 day) >= 0 }",
            {},
            "no actions",
            "the data has no `actions`, so this rule finds no dividends",
        ),
        (
            "inputs { x: percent from 0% to 50% }\nselection { require x > 0 }",
            {"securities": "A x=70%"},
            "inputs out of range",
            "`x` of `A` is 70%, not as declared",
        ),
        (
            'inputs { x: one of ["u"] }\nselection { require x != "u" }',
            {"facts": "1 A x=v"},
            "inputs out of range",
            "`x` of `A` is v, not as declared",
        ),
        (
            starting(2) + "selection { require dividend_count(1 year) == 0 }",
            {},
            "short history",
            "this looks back to before 2021-03-01, when the prices begin, and counts that time as 0",
        ),
        (
            starting(3) + "weighting { weight by market_cap }",
            {"securities": "A shares_outstanding=5", "actions": "2 A stock_dividend ratio=0.01"},
            "undated share terms",
            "`shares_outstanding` has no date, so it is not restated for splits and the like",
        ),
        (
            SERIES_INDEX,
            {"series": {"U": MONTH, "V": MONTH[:-1]}},
            "stale series",
            "`v` has no value after 2021-03-30, which is still in use on 2021-03-31",
        ),
        (
            SERIES_INDEX,
            {"series": {"U": MONTH, "V": [1, 1, 1, *[None] * 17, 1, 1, 1]}},
            "stale series",
            "`v` has no value after 2021-03-03, which is still in use on 2021-03-26",
        ),
        (
            SERIES_INDEX,
            {"series": {"U": [1] * 3, "V": [61] * 3}},
            "negative levels",
            "the level of TR falls below zero on 2021-03-03",
        ),
    ],
)
def test_doubtful_data(rules, data, topic, message):
    assert run(rules, {"A": MONTH}, **data).warned(topic) == [message]


def test_a_rate_that_seldom_changes_is_not_stale():
    series = {"U": MONTH, "V": {"2021-01-01": 1, "2021-02-01": 1, 1: 1}}
    assert run(SERIES_INDEX, series=series).warned("stale series") == []
