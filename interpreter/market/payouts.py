"""What securities have paid their holders, for yields and total returns."""

from functools import cached_property

import numpy as np

from interpreter.arrays import Floats, Ints
from interpreter.data.model import CASH
from interpreter.market.events import in_order
from interpreter.market.listings import Listings
from interpreter.market.market import Market
from interpreter.market.quotes import Quotes
from interpreter.market.timeline import Timeline, accumulated


class Dividends:
    """By ex-date, in the listing's currency, per original share. One with no exchange rate is missing."""

    def __init__(self, market: Market, listings: Listings, types: tuple[str, ...]) -> None:
        self._market = market
        actions, numbers = market.events.actions, market.events.of(*types)
        amounts = _local_amounts(market, listings, numbers)
        amounts *= market.events.share_factors.at(actions.days[numbers] - 1, actions.columns[numbers])
        self._paid = Timeline(*_per_ex_date(actions.columns[numbers], actions.days[numbers], amounts))

    def latest(self, days: Ints, columns: Ints) -> Floats:
        return np.asarray(self._paid.at(days, columns) / self._market.events.share_factors.at(days, columns))

    def count(self, after: Ints, days: Ints, columns: Ints) -> Floats:
        first, last = self._paid.run(after, days, columns)
        return (last - first).astype(float)

    def total(self, after: Ints, days: Ints, columns: Ints) -> Floats:
        # Added up term by term: a difference of running totals would break exact ties.
        first, last = self._paid.run(after, days, columns)
        total = np.zeros(first.shape)
        for offset in range(int((last - first).max(initial=0))):
            places = first + offset
            total += np.where(places < last, self._paid.values[np.minimum(places, last)], 0.0)
        return np.asarray(total / self._market.events.share_factors.at(days, columns))


class Payouts:
    def __init__(self, market: Market, listings: Listings, quotes: Quotes) -> None:
        self._market, self._listings, self._quotes = market, listings, quotes

    @cached_property
    def regular(self) -> Dividends:
        return Dividends(self._market, self._listings, ("dividend",))

    @cached_property
    def cash(self) -> Dividends:
        return Dividends(self._market, self._listings, CASH)

    def reinvestment(self, since: Ints, until: Ints, columns: Ints) -> Floats:
        """What one share on `since` has grown to by `until`, through reinvested distributions alone."""
        factors, unknown = self._reinvested
        growth = factors.at(until, columns) / factors.at(since, columns)
        return np.where(unknown.at(until, columns) == unknown.at(since, columns), growth, np.nan)

    @cached_property
    def _reinvested(self) -> tuple[Timeline, Timeline]:
        """Running products of (P + d) / P, and running counts of distributions whose value is unknown."""
        events, actions = self._market.events, self._market.events.actions
        cash, others = events.of(*CASH), events.of("stock_distribution", "spin_off", "rights")
        in_kind = in_order(others, events)
        numbers = np.concatenate([cash, np.array([event.number for event in in_kind], np.int64)])
        cum = self._quotes.cum_prices
        worth = [cum[e.number] - self._quotes.price_after(e, cum[e.number], e.day) for e in in_kind]
        values = np.concatenate([_local_amounts(self._market, self._listings, cash), worth])
        columns, days, values = _per_ex_date(actions.columns[numbers], actions.days[numbers], values)
        factors = 1 + values / (self._quotes.pairs(days, columns) * events.growth(days - 1, days, columns))
        unknown = np.isnan(factors)
        return (
            accumulated(columns, days, np.where(unknown, 1.0, factors), np.multiply),
            accumulated(columns, days, unknown.astype(float), np.add),
        )


def _local_amounts(market: Market, listings: Listings, numbers: Ints) -> Floats:
    actions = market.events.actions
    amounts, paid_in = actions.amounts[numbers], actions.currencies[numbers]
    listed_in = listings.currencies[actions.columns[numbers]]
    for base, quote in {
        pair for pair in zip(paid_in, listed_in, strict=True) if pair[0] not in (None, pair[1])
    }:
        chosen = (paid_in == base) & (listed_in == quote)
        amounts[chosen] *= market.rates.at(base, quote, actions.days[numbers[chosen]])
    return amounts


def _per_ex_date(columns: Ints, days: Ints, values: Floats) -> tuple[Ints, Ints, Floats]:
    order = np.lexsort((days, columns))
    columns, days, values = columns[order], days[order], values[order]
    starts = np.flatnonzero((np.diff(columns, prepend=-1) != 0) | (np.diff(days, prepend=0) != 0))
    return columns[starts], days[starts], np.add.reduceat(values, starts) if len(starts) else values
