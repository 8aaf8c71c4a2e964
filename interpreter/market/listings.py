"""The currency of each security's prices, and its rate to another."""

import numpy as np

from dsl.diagnostics import fault
from interpreter.arrays import Floats, Ints, Values, is_missing
from interpreter.days import NEVER
from interpreter.market.market import Market


class Listings:
    def __init__(self, market: Market, index_currency: str) -> None:
        self._market = market
        columns = market.closes.columns
        self.currencies: Values = np.full(len(columns), index_currency, object)
        self.currencies[~market.are_traded(columns)] = list(market.added.values())
        if market.data.has("prices") and market.data.has_field("currency"):
            given = market.text("currency", NEVER, columns)
            self._check_constant(given)
            self.currencies = np.where(is_missing(given), self.currencies, given)
        self.distinct: list[str] = sorted(set(self.currencies.tolist()))
        number = {currency: place for place, currency in enumerate(self.distinct)}
        self._numbers = np.array([number[currency] for currency in self.currencies.tolist()])

    def rates(self, days: Ints, columns: Ints, target: str, places: int | None = None) -> Floats | None:
        """Days × columns, NaN where there is no rate yet; None if nothing needs converting."""
        if self.distinct == [target]:
            return None
        numbers = self._numbers[columns]
        table = np.ones((len(days), len(self.distinct)))
        for number in np.flatnonzero(np.bincount(numbers)).tolist():
            table[:, number] = self._market.rates.at(self.distinct[number], target, days, places)
        return table[:, numbers]

    def _check_constant(self, latest: Values) -> None:
        field = self._market.data.field("currency", "text")
        changed = field.values != latest[field.columns]
        if field.undated is not None:
            undated = field.undated[field.columns]
            changed |= ~is_missing(undated) & (undated != field.values)
        if changed.any():
            first = changed.argmax()
            raise fault(
                f"the currency of `{self._market.ids[field.columns[first]]}` changes over time",
                "give all its closes in one currency, or give the new listing an id of its own",
                place=field.place(int(field.columns[first]), int(field.days[first])),
            )
