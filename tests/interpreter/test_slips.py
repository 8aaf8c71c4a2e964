"""Slips in valid data that would move a level unnoticed, and their innocent likes."""

import pytest

from tests.interpreter.kit import calculate, near, refusal, run, tables

CALM = {"A": [100, 101, 100, 101, 100], "B": [50, 51, 50, 51, 50]}
FLAT = {"A": [100] * 5}
OF_SERIES = 'inputs { u: series "U" }\nvariant TR { level = previous(level) + u }'
BY_SIZE = "inputs {{ size: {} }}\nweighting {{ weight by size }}"
IN_EUROS = {"securities": "A currency=EUR; B currency=USD", "fx": "1 EUR USD 2"}


@pytest.mark.parametrize(
    ("fx", "places"),
    [
        ("1 USD JPY 110; 2 JPY USD 111; 3 USD JPY 112", ["fx, row 2"]),
        ("1 USD JPY 110; 2 USD JPY 111; 2 JPY USD 0.0095", ["fx, row 3"]),
        ("1 USD JPY 110; 2 JPY USD 0.009; 3 USD JPY 112; 3 JPY USD 0.0089", []),
    ],
)
def test_rates_in_both_directions(fx, places):
    results = run("", CALM, securities="A currency=JPY; B currency=USD", fx=fx, actions="")
    assert [warning.place for warning in results.run.warnings] == places


def test_opposite_rates_that_cannot_both_hold():
    found = refusal("", CALM, securities="A currency=EUR", fx="1 EUR USD 1.25; 1 USD EUR 1.25")
    assert found.message.endswith("but EUR/USD is 1.25 on 2021-03-01, which makes it 0.8")


@pytest.mark.parametrize(("rules", "count"), [("", 1), ("variant TR { dividends none; currency EUR }", 0)])
def test_rates_that_nothing_uses(rules, count):
    assert len(run(rules, CALM, fx="1 EUR USD 1.2").warned("currencies")) == count


@pytest.mark.parametrize(
    ("declared", "facts", "words"),
    [
        ("money", "1 A size=USD100; 1 B size=USD100", "written in USD, but is taken to be in EUR"),
        ("money", "1 A size=$100; 1 B size=$100", "written in $, but is taken to be in EUR"),
        ("money in USD", "1 A size=€100; 1 B size=$100", "written in €, but is taken to be in USD"),
        ("money", "1 A size(USD)=100; 1 B size(USD)=100", "written in USD, but is taken to be in EUR"),
    ],
)
def test_money_in_another_currency_than_declared(declared, facts, words):
    found = refusal(BY_SIZE.format(declared), CALM, facts=facts, **IN_EUROS)
    assert words in found.message
    assert (found.place, "declare it as" in found.remedy) == ("facts, row 1", True)


def test_money_as_declared():
    results = run(BY_SIZE.format("money"), CALM, facts="1 A size=€100; 1 B size=$100", **IN_EUROS)
    assert results.target() == near({"A": 2 / 3, "B": 1 / 3})


@pytest.mark.parametrize(("currency", "count"), [("EUR", 1), ("CAD", 0)])
def test_dollars_that_end_up_as_something_else(currency, count):
    frames = tables(FLAT)
    frames["prices"]["close"] = "$100"
    results = calculate(f'index "Test" {{ currency {currency}; start 2021-03-01 at 100 }}', frames)
    assert len(results.warned("currencies")) == count


def test_a_committees_price_in_pounds_for_pence():
    data = {"securities": "A currency=GBp", "fx": "1 GBP USD 1", "decisions": "2 price A value=£1"}
    assert run("", FLAT, **data).warned("currencies") == [
        "amounts of `A` are written in £, but are taken to be in GBp"
    ]


@pytest.mark.parametrize(("a", "b", "count"), [(2.5, 4.5, 1), ("250%", "450%", 0), (0.2, 1.5, 0)])
def test_percentages_for_fractions(a, b, count):
    results = run(BY_SIZE.format("percent"), CALM, facts=f"1 A size={a}; 1 B size={b}")
    assert len(results.warned("percentages")) == count


@pytest.mark.parametrize("listed", [{}, {"securities": "A currency=USD"}])
def test_a_dividend_with_and_without_its_currency_is_paid_once(listed):
    twice = "3 A dividend amount=2; 3 A dividend amount=2 currency=USD"
    results = run("", {"A": [100, 100, 98]}, actions=twice, **listed)
    assert results.level() == near([100, 100, 100])
    assert "is applied once" in results.warned("actions given twice")[0]


@pytest.mark.parametrize(
    ("paid", "count"),
    [
        ([(3, 1.9375), (3, 1.94)], 1),
        ([(3, 0.125), (3, 0.13)], 1),
        ([(3, 2), (4, 2)], 1),
        ([(3, 2), (3, 0.5)], 0),
        ([(2, 0.01), (3, 0.01), (4, 0.01), (5, 0.01)], 0),
        ([(2, 2), (3, 2), (4, 2)], 2),
    ],
)
def test_a_dividend_that_is_nearly_repeated(paid, count):
    rows = ";".join(f"{day} A dividend amount={amount}" for day, amount in paid)
    assert len(run("", FLAT, actions=rows).warned("actions given twice")) == count


@pytest.mark.parametrize(
    ("action", "ex_price"),
    [
        ("split ratio=4:3", 75.75),
        ("split ratio=5:4", 80.8),
        ("rights ratio=1 price=0", 50.5),
        ("rights ratio=0.25 price=51", 91),
        ("repurchase ratio=0.2 price=181", 81),
        ("spin_off ratio=0.5 other_id=B", 76),
        ("stock_distribution ratio=0.5 other_id=B", 76),
    ],
)
def test_the_close_is_compared_with_the_theoretical_ex_price(action, ex_price):
    def warned(closes):
        return run("", CALM | {"A": closes}, actions=f"3 A {action}").warned("actions with no jump")

    assert f"from 101 to about {ex_price}, but it is 100" in warned(CALM["A"])[0]
    assert warned([100, 101, ex_price * 1.02, ex_price, ex_price]) == []
    if ex_price > 60:
        assert warned([90, 101, 100, 110, 100]) == []  # it is lost among such moves


@pytest.mark.parametrize(
    ("values", "count"),
    [
        ([3900, 3910, 39.2, 3930, 3940], 1),
        ([39, 39.1, 3920, 39.3, 39.4], 1),
        ([3900, 3910, 0, 3930], 1),
        ([3900, 3910, 0], 1),
        ([0.05, 0, 0.05, 0.0004, 0.06, -0.01], 0),
        ([1.25, 1.25, 0, 0, 0], 0),
        ([100, 0, 100, 50], 0),
    ],
)
def test_a_series_that_leaps(values, count):
    assert len(run(OF_SERIES, series={"U": values}).warned("jumps in series")) == count


def test_a_held_index_has_its_own_holidays(tmp_path):
    (tmp_path / "other.idx").write_text(
        """language 1
        index "Other" { currency USD; start 2021-03-01 at 100 }
        schedule { calculate on XLON sessions; XLON closed on 2021-03-03 }
        variant TR { level = previous(level) + 1 }""",
        encoding="utf-8",
    )
    text = 'inputs { other: index "other" as security "OTHER" }\nselection { from ["A", "OTHER"] }'
    results = run(text, FLAT, path=tmp_path / "main.idx")
    assert results.level() == near([100, 100.5, 100.5, 101, 101.5])
    assert results.warned("missing closes") == []
