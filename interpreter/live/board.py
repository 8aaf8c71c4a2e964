"""The market during a day: all that came before it, and the latest ticks in place of its closes."""

from copy import copy
from functools import cached_property

import numpy as np

from dsl.currencies import CURRENCIES
from interpreter.data.model import History, Prices
from interpreter.data.spelling.units import MINOR_UNITS
from interpreter.market.closes import Closes
from interpreter.market.market import Market
from interpreter.market.rates import Rates


class Board:
    """Whatever the data holds for the day itself is left out, so a replay sees no more than the day did."""

    def __init__(self, market: Market, day: int, has_prices: bool) -> None:
        self.day, self._real, self._market = day, market, copy(market)
        self.series: dict[str, float] = {}
        self.held_series: set[str] = set()  # the ids of those that a basket holds
        self.changes = 0
        self._rates: dict[tuple[str, str], float] = {}
        self._are_rates_stale = True
        self._columns = market.closes.column_of if has_prices else {}
        # The committee's price stands for the whole day.
        self._decided = {one.id: one.value for one in market.decisions("price") if one.day == day}
        if has_prices:
            self._market.closes = self.opened(market.closes)

    @property
    def market(self) -> Market:
        if self._are_rates_stale:
            self._market.rates, self._are_rates_stale = Rates(self._quoted()), False
        return self._market

    def knows(self, name: str) -> bool:
        return name in self._columns or name in self._series_ids or self._pair(name) is not None

    def is_price(self, name: str) -> bool:
        """Whether its value must be above zero, as an interest rate need not be."""
        return name in self._columns or name in self.held_series or name not in self._series_ids

    def take(self, name: str, value: float) -> None:
        self.changes += 1
        if name in self._columns and name not in self._decided:
            self._market.closes.prices.close[-1, self._columns[name]] = value
        if name in self._series_ids:
            self.series[name] = value
        elif name not in self._columns and (pair := self._pair(name)):
            self._rates.pop((pair[1], pair[0]), None)
            self._rates[pair], self._are_rates_stale = value, True

    def copy_ticks(self, closes: Closes) -> None:
        """To other opened closes, which have a rulebook's own securities after the data's."""
        if self._columns:
            closes.prices.close[-1, : len(self._columns)] = self._market.closes.prices.close[-1]

    def opened(self, closes: Closes) -> Closes:
        """The earlier closes, and a row for the day's ticks."""
        prices = closes.prices
        earlier = int(prices.days.searchsorted(self.day))
        close = np.concatenate([prices.close[:earlier], np.full((1, len(prices.ids)), np.nan)])
        for security, price in self._decided.items():
            close[-1, closes.column_of[str(security)]] = price
        days = np.append(prices.days[:earlier], self.day)
        return Closes(Prices(days, prices.ids, close, None, prices.place), ())

    def _quoted(self) -> dict[tuple[str, str], History]:
        quoted = dict(self._earlier_rates)
        for pair, rate in self._rates.items():
            known = quoted.get(pair) or History(np.empty(0, np.int64), np.empty(0))
            quoted[pair] = History(np.append(known.days, self.day), np.append(known.values, rate))
        return quoted

    @cached_property
    def _earlier_rates(self) -> dict[tuple[str, str], History]:
        return {
            pair: History(rates.days[rates.days < self.day], rates.values[rates.days < self.day])
            for pair, rates in self._real.data.fx().items()
        }

    @cached_property
    def _series_ids(self) -> frozenset[str]:
        return frozenset(self._real.data.series())

    @cached_property
    def _currencies(self) -> frozenset[str]:
        return CURRENCIES.union(*self._earlier_rates).difference(MINOR_UNITS)

    def _pair(self, name: str) -> tuple[str, str] | None:
        """`EUR/USD` or `EURUSD`."""
        base, quote = name[:3], name[3:].removeprefix("/")
        return (base, quote) if base != quote and {base, quote} <= self._currencies else None
