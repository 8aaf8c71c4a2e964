"""A basket calculated day by day under the default treatments. Its shares absorb the divisor."""

from functools import cache

import numpy as np
import pandas as pd
from attrs import frozen

from tests.rulebooks.reference.market import market

QUARTERS = (3, 6, 9, 12)


@frozen
class History:
    levels: pd.Series
    targets: dict  # (selection day, rebalance day) to weights
    held: pd.DataFrame  # after each day's changes


def calculate(start, level, rebalances, weigh, dividends="none", fee=0.0, fixed=False):
    """`rebalances` maps each rebalance day to its selection day; `weigh(selection, rebalance, members)`
    gives the weights. With `fixed`, shares are struck on the selection day.
    """
    data, start = market(), pd.Timestamp(start)
    days, first = data.days, data.days.get_loc(start)
    prices, fx, cash = data.price.fillna(0).to_numpy(), data.fx.to_numpy(), _recognised(dividends)
    shares, levels, targets = np.zeros(len(data.ids)), [], {}
    held, at_close = np.zeros(prices.shape, bool), np.zeros(prices.shape, bool)
    for t, day in enumerate(days[first:], first):
        if t > first:
            shares, inflow = _after_events(shares, t, cash[t] * fx[t - 1])
            shares *= level / (level + inflow)
            level = shares @ prices[t]
        levels.append(level)
        at_close[t] = shares > 0
        if day in rebalances:
            selection = rebalances[day]
            weights = weigh(selection, day, data.ids[at_close[days.get_loc(selection)]])
            weights = weights.drop(data.gone_by(day), errors="ignore")
            targets[selection, day] = weights / weights.sum()
            new = _struck(weights, days.get_loc(selection) if fixed and t > first else t, t)
            new *= level / (new @ prices[t])
            kept = 1 - fee * (np.abs(new - shares) @ prices[t]) / level if t > first else 1
            shares, level = new * kept, level * kept
        held[t] = shares > 0
    return History(pd.Series(levels, days[first:]), targets, pd.DataFrame(held, days, data.ids))


def from_start(start, days, weekdays_before=0):
    return {day: day - pd.offsets.BDay(weekdays_before) for day in days if day >= pd.Timestamp(start)}


@cache
def large_cap():
    """The index that several others are built on."""

    def weigh(day, *_):
        return market().market_cap.loc[day, market().candidates(day)].nlargest(500)

    return calculate("2004-12-31", 100, from_start("2004-12-31", market().month_ends(QUARTERS)), weigh)


@cache
def _recognised(dividends):
    regular, special = (market().terms(kind, "amount") for kind in ("dividend", "special_dividend"))
    gross = regular + special
    by_variant = {"none": 0 * gross, "special gross": special, "all gross": gross}
    return (gross * (1 - market().tax) if dividends == "all net" else by_variant[dividends]).to_numpy()


@cache
def _events():
    data, by_day = market(), {}
    actions = data.actions[~data.actions["type"].isin(["dividend", "special_dividend"])]
    for t, column, action in zip(*data.cells(actions), actions.itertuples(), strict=True):
        by_day.setdefault(t, []).append((column, action))
    return by_day


def _after_events(before, t, cash):
    """The shares after the day's open, and the value that came in, at the previous day's prices."""
    data, shares, inflow = market(), before.copy(), -(before @ cash)
    for column, action in _events().get(t, []):
        if not before[column]:
            continue
        other = data.ids.get_loc(action.other_id) if isinstance(action.other_id, str) else None
        if action.type == "split":
            shares[column] *= action.ratio
        elif action.type == "rights":
            assert action.price < data.close.iat[t - 1, column]
            inflow += before[column] * action.ratio * action.price * data.fx.iat[t - 1, column]
            shares[column] *= 1 + action.ratio
        elif action.type == "spin_off":
            shares[other] += before[column] * action.ratio
        else:
            assert action.type in ("merger", "delisting")
            inflow -= before[column] * data.price.iat[t - 1, column]
            shares[column] = 0
            if other is not None and before[other]:
                shares[other] += before[column] * action.ratio
                inflow += before[column] * action.ratio * data.price.iat[t - 1, other]
    return shares, inflow


def _struck(weights, fixing, rebalance):
    shares = (weights / market().price.iloc[fixing]).reindex(market().ids).fillna(0).to_numpy(copy=True)
    for t in range(fixing + 1, rebalance + 1):
        shares, _ = _after_events(shares, t, 0 * shares)
    return shares
