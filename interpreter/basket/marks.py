"""The prices and exchange rates at which a basket is valued."""

from functools import cached_property

import numpy as np
from attrs import field, frozen

from dsl.diagnostics import fault
from dsl.plan.calculation import Rounding
from interpreter.arrays import NOTHING, Floats, Ints
from interpreter.context import Context
from interpreter.days import iso
from interpreter.market.rates import no_rate

# When events stop the calculation on most days, fetching a quarter at a time saves the overhead.
_DAYS_AHEAD = 64


@frozen(eq=False)
class Overrides:
    """Securities that are not valued at their latest price."""

    pinned: dict[int, float] = field(factory=dict)  # frozen, written off, or given a value by the committee
    zero_without_close: frozenset[int] = frozenset()  # insolvent, and kept
    zero_until_traded: frozenset[int] = frozenset()  # spun off

    @cached_property
    def columns(self) -> frozenset[int]:
        return self.zero_without_close.union(self.pinned, self.zero_until_traded)

    def without(self, columns: set[int]) -> "Overrides":
        pinned = {column: price for column, price in self.pinned.items() if column not in columns}
        return Overrides(pinned, self.zero_without_close - columns, self.zero_until_traded - columns)


NO_OVERRIDES = Overrides()


class Marks:
    def __init__(self, context: Context, currency: str, rounding: Rounding) -> None:
        self._context, self.currency, self._fx_places = context, currency, rounding.fx
        self.quotes = context.quotes(rounding.prices)
        self._columns = NOTHING
        self._rows: dict[int, int] = {}
        self._block: tuple[Floats, Floats | None] = (np.empty((0, 0)), None)

    def at(
        self, days: Ints, columns: Ints, overrides: Overrides = NO_OVERRIDES
    ) -> tuple[Floats, Floats | None]:
        """Prices and rates as days × columns; no rates if all are in the basket's currency."""
        prices, rates = self._fetch(days, columns)
        if special := overrides.columns:
            prices = prices.copy()
            for column in special:
                place = columns.searchsorted(column)
                if place < len(columns) and columns[place] == column:
                    prices[:, place] = self._overridden(prices[:, place], days, column, overrides)
        return prices, rates

    def on(self, day: int, columns: Ints) -> tuple[Floats, Floats]:
        """Market prices and rates of securities that are about to be bought."""
        days = np.array([day])
        prices = self.quotes.at(days, columns)
        rates = self._context.listings.rates(days, columns, self.currency, self._fx_places)
        self.require(days, columns, prices, rates, above_zero=True)
        return prices[0], np.ones(len(columns)) if rates is None else rates[0]

    def require(
        self, days: Ints, columns: Ints, prices: Floats, rates: Floats | None, above_zero: bool = False
    ) -> None:
        ids, span = self._context.market.ids, self._context.plan.rules.calculation.span
        if not (prices.min() > 0 if above_zero else prices.min() >= 0):
            row, place = np.argwhere(~(prices > 0) if above_zero else np.isnan(prices))[0]
            security, day = ids[columns[place]], iso(days[row])
            if prices[row, place] == 0:
                raise fault(
                    f"the price of `{security}` on {day} rounds to 0", "round prices to more places", span
                )
            raise fault(
                f"the index needs a price for `{security}` on {day}, and there is none",
                "add its closes to `prices`, or record a `price` decision",
                place="prices",
            )
        if rates is not None and not rates.min() > 0:
            row, place = np.argwhere(~(rates > 0))[0]
            listing = self._context.listings.currencies[columns[place]]
            if rates[row, place] == 0:
                message = f"the rate from {listing} to {self.currency} on {iso(days[row])} rounds to 0"
                raise fault(message, "round fx to more places", span)
            raise no_rate(listing, self.currency, days[row], f"`{ids[columns[place]]}`", None, "fx")

    def _fetch(self, days: Ints, columns: Ints) -> tuple[Floats, Floats | None]:
        if columns is not self._columns:
            self._columns, self._rows = columns, {}
            return self._read(days, columns)
        first, last = self._rows.get(days[0]), self._rows.get(days[-1])
        if first is None or last is None or last - first + 1 != len(days):
            following = self._context.days[self._context.days.searchsorted(days[-1], "right") :]
            ahead = np.concatenate([days, following[:_DAYS_AHEAD]])
            self._block = self._read(ahead, columns)
            self._rows = {day: row for row, day in enumerate(ahead.tolist())}
            first, last = 0, len(days) - 1
        prices, rates = self._block
        return prices[first : last + 1], None if rates is None else rates[first : last + 1]

    def _read(self, days: Ints, columns: Ints) -> tuple[Floats, Floats | None]:
        prices = self.quotes.at(days, columns)
        return prices, self._context.listings.rates(days, columns, self.currency, self._fx_places)

    def _overridden(self, prices: Floats, days: Ints, column: int, overrides: Overrides) -> Floats | float:
        if column in overrides.pinned:
            return overrides.pinned[column]
        if column in overrides.zero_without_close:
            return np.where(
                np.isnan(self._context.market.closes.on(days, np.array([column]))[:, 0]), 0.0, prices
            )
        return np.nan_to_num(prices)
