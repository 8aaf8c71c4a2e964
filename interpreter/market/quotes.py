"""The price on a day: the latest close, or the theoretical ex price if an event has gone ex since."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import groupby

import numpy as np

from dsl.plan.calculation import SHARE_COUNT_EVENTS
from dsl.plan.rulebook import Plan
from interpreter.arrays import Floats, Ints, has_gaps
from interpreter.calendars.calendar import Calendar
from interpreter.data.model import CASH
from interpreter.days import to_date
from interpreter.market.events import Event, in_order
from interpreter.market.listings import Listings
from interpreter.market.market import Market
from interpreter.market.timeline import Timeline
from interpreter.rounding import round_number, rounded

PriceOn = Callable[[int, int], float]  # by day and column


class Quotes:
    """Prices in the listing's currency, rounded to `places`."""

    def __init__(
        self, market: Market, listings: Listings, plan: Plan, calendar: Calendar, places: int | None
    ) -> None:
        self._market, self._listings, self._plan, self._calendar = market, listings, plan, calendar
        self._closes, self._places = market.closes, places

    def at(self, days: Ints, columns: Ints) -> Floats:
        """Days × columns; NaN before a security's first close. Not to be written to."""
        block = self._closes.on(days, columns)
        if not self._closes.surely_has(days) and has_gaps(block):
            rows, places = np.nonzero(np.isnan(block))
            block = block.copy()
            block[rows, places] = self.pairs(days[rows], columns[places])
        return rounded(block, self._places)

    def pairs(self, days: Ints, columns: Ints) -> Floats:
        prices, dates = self._closes.latest(days, columns)
        stale = np.flatnonzero(dates < days)
        if len(stale) and len(self._theoretical):
            places = self._theoretical.find(days[stale], columns[stale])
            gone_ex = self._theoretical.days[places] > dates[stale]
            prices[stale[gone_ex]] = self._theoretical.values[places[gone_ex]]
        return rounded(prices, self._places)

    def on(self, day: int, column: int) -> float:
        return float(self.pairs(np.array([day]), np.array([column]))[0])

    @cached_property
    def cum_prices(self) -> Floats:
        """For each event, the price before its ex-date."""
        actions = self._market.events.actions
        return self.pairs(actions.days - 1, actions.columns)

    def terms(
        self, event: Event, before_ex_date: bool = False, price_on: PriceOn | None = None
    ) -> tuple[float, str]:
        """What a distribution or a spin-off is worth per share, and in which currency. NaN if unknown."""
        if event.type in CASH:
            return event.amount, event.currency or self._listings.currencies[event.column]
        other = self._closes.column_of.get(event.other_id or "")
        if other is None:
            return np.nan, self._listings.currencies[event.column]
        # A child that first trades on the ex-date has its value from then on.
        traded = self._closes.first_days[other] < event.day
        day = event.day - 1 if traded or before_ex_date or event.type != "spin_off" else event.day
        return event.ratio * (price_on or self.on)(day, other), self._listings.currencies[other]

    def local(self, amount: float, currency: str | None, column: int, day: int) -> float:
        """An amount in the listing's currency, at the day's unrounded rate."""
        listing = self._listings.currencies[column]
        return (
            amount
            if currency in (None, listing)
            else amount * self._market.rates.on(str(currency), listing, day)
        )

    def price_after(
        self, event: Event, price: float, rate_day: int, price_on: PriceOn | None = None
    ) -> float:
        """The theoretical price that an event leaves."""
        if event.type in SHARE_COUNT_EVENTS:
            return price / event.share_factor
        if event.type in (*CASH, "stock_distribution", "spin_off"):
            value = self.local(*self.terms(event, price_on=price_on), event.column, rate_day)
            return price if event.type == "spin_off" and np.isnan(value) else price - value
        if event.type not in ("rights", "repurchase"):
            return price
        treatment = self._plan.rules_on(to_date(event.day)).calculation.treatment(event.type).treatment
        offer = self.local(event.price, event.currency, event.column, rate_day)
        if event.type == "repurchase":
            tendered = treatment == "tender" and offer > price
            return (price - event.ratio * offer) / (1 - event.ratio) if tendered else price
        if treatment == "reinvest in payer":
            offer += self.local(event.amount, event.currency, event.column, rate_day)
        return price - max(price - offer, 0.0) / (1 / event.ratio + 1)

    @cached_property
    def _theoretical(self) -> Timeline:
        """The price after each ex-date on which the security has no close."""
        events, actions = self._market.events, self._market.events.actions
        closes, dates = self._closes.latest(actions.days, actions.columns)
        untraded = np.flatnonzero((dates < actions.days) & ~np.isnan(closes))
        chains: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)

        def carried(day: int, column: int, close: float, date: int) -> float:
            ex_date, price = next((one for one in reversed(chains[column]) if one[0] <= day), (date, close))
            return round_number(price if ex_date > date else close, self._places)

        def price_on(day: int, column: int) -> float:
            close, date = self._closes.latest(np.array([day]), np.array([column]))
            return carried(day, column, close[0], date[0])

        # In date order, as shares of another company may themselves be at a theoretical price.
        for (day, column), group in groupby(untraded, lambda n: (actions.days[n], actions.columns[n])):
            numbers = np.array(list(group))
            price = carried(day, column, closes[numbers[0]], dates[numbers[0]])
            for event in in_order(numbers, events):
                price = self.price_after(event, price, self._calendar.before(day), price_on)
            chains[column].append((day, price if price > 0 else np.nan))
        entries = [(column, *entry) for column in sorted(chains) for entry in chains[column]]
        columns, days, prices = np.array(entries).reshape(-1, 3).T
        return Timeline(columns.astype(np.int64), days.astype(np.int64), prices)
