import pytest

from tests.interpreter.kit import near, run, value

OPEN = {"B": [25] * 5}


def test_the_last_close_holds():
    assert run("", {"A": [50, 55, None, None, 60], **OPEN}).level() == near([100, 105, 105, 105, 110])


def test_a_close_on_a_day_with_no_level_is_still_the_last_close():
    assert run("", {"A": {1: 50, 6: 60}, "B": [25] * 6}).level()[-2:] == near([100, 110])


@pytest.mark.parametrize(
    ("action", "price"),
    [
        ("dividend amount=2", 48),
        ("special_dividend amount=2 currency=EUR", 50 - 2 * 1.5),
        ("split ratio=4", 12.5),
        ("par_value_change ratio=0.5", 100),
        ("capital_reduction ratio=10", 500),
        ("stock_dividend ratio=0.25", 40),
        ("rights ratio=0.25 price=30", (50 + 0.25 * 30) / 1.25),
        ("rights ratio=0.25 price=60", 50),
        ("repurchase ratio=0.2 price=70", (50 - 0.2 * 70) / 0.8),
        ("stock_distribution ratio=0.2 other_id=B", 45),
        ("spin_off ratio=0.2 other_id=B", 45),
        ("takeover", 50),
    ],
)
def test_a_closed_exchange_gives_the_theoretical_ex_price(action, price):
    data = {"actions": f"2 A {action}", "fx": "1 EUR USD 1.5; 2 EUR USD 9"}
    assert value("close", {"A": [50], **OPEN}, **data) == near([price, 25])
    assert run("", {"A": [50], **OPEN}, **data).level() == near([100] * 5)


def test_each_event_starts_from_the_price_that_the_last_one_left():
    actions = "2 A split ratio=2; 2 A dividend amount=2; 3 A dividend amount=4; 4 A rights ratio=1 price=10"
    prices = {"A": [50, None, None, None, 16], **OPEN}
    closes = [value("close", prices, day=day, actions=actions)[0] for day in (2, 3, 4, 5)]
    assert closes == near([24, 20, 15, 16])
    assert run("", prices, actions=actions).level()[:4] == near([100] * 4)


def test_a_close_ends_the_chain():
    actions = "2 A dividend amount=2; 4 A dividend amount=1"
    assert value("close", {"A": [50, None, 40], **OPEN}, actions=actions)[0] == 39


def test_a_theoretical_price_is_rounded_like_a_close():
    results = run("calculation { round prices to 2 }", {"A": [50], **OPEN}, actions="2 A split ratio=3")
    assert results.level()[1] == near(3 * 16.67 + 50)


def test_a_child_that_first_trades_on_the_ex_date_comes_off_its_parent():
    prices = {"A": [50], "C": [None, 20], **OPEN}
    assert run("", prices, actions="2 A spin_off ratio=0.5 other_id=C").level() == near([100] * 5)


def test_shares_of_another_company_are_valued_at_its_own_theoretical_price():
    prices = {"A": [50], "C": [20], **OPEN}
    actions = "2 C split ratio=2; 3 A stock_distribution ratio=0.5 other_id=C"
    assert value("close", prices, actions=actions) == near([45, 25, 10])
    assert run("", prices, actions=actions).level() == near([100] * 5)
