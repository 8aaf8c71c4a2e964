"""A grid with no gaps is not searched for any, but a day that it lacks is still one."""

import pandas as pd

from tests.interpreter.kit import calculate, near


def test_a_calculation_day_that_a_complete_grid_lacks_takes_the_last_closes():
    days = pd.to_datetime(["2021-03-01", "2021-03-02", "2021-03-04"])
    closes = pd.DataFrame({"A": [10.0, 11.0, 12.0], "B": [20.0, 20.0, 22.0]}, days)
    done = calculate("schedule { calculate on weekdays; rebalance on 2021-03-03 }", {"prices": closes})
    assert done.run.context.market.closes.prices.is_complete
    assert done.level() == near([100, 105, 105, 52.5 * 12 / 11 + 52.5 * 22 / 20])
