"""Exchange rates: direct, inverted, or crossed through a common currency."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from dsl.diagnostics import IdxError, fault
from dsl.source import Span
from interpreter.arrays import Floats, Ints
from interpreter.data.model import History
from interpreter.data.spelling.codes import major
from interpreter.data.spelling.units import MINOR_UNITS
from interpreter.days import iso
from interpreter.market.timeline import as_of
from interpreter.rounding import rounded


class Rates:
    def __init__(self, quoted: Mapping[tuple[str, str], History]) -> None:
        self._quoted = quoted
        self._routes: dict[tuple[str, str], list[tuple[History, ...]]] = {}
        self._histories: dict[tuple[str, str], History] = {}

    def at(self, base: str, quote: str, days: Ints, places: int | None = None) -> Floats:
        """Units of `quote` for one of `base`; NaN where there is no rate yet."""
        if major(base) == major(quote):
            rates = np.ones(days.shape)
        else:
            rates = rounded(as_of(self.history(major(base), major(quote)), days), places)
        return rates / (100 if base in MINOR_UNITS else 1) * (100 if quote in MINOR_UNITS else 1)

    def on(self, base: str, quote: str, day: int) -> float:
        return 1.0 if base == quote else float(self.at(base, quote, np.array([day]))[0])

    def history(self, base: str, quote: str) -> History:
        if (base, quote) not in self._histories:
            routes = self._routes_between(base, quote)
            days = reduce(np.union1d, [leg.days for route in routes for leg in route], np.empty(0, np.int64))
            rates = np.full(len(days), np.nan)
            for route in reversed(routes):
                crossed = (
                    as_of(route[0], days)
                    if len(route) == 1
                    else as_of(route[1], days) / as_of(route[0], days)
                )
                rates = np.where(np.isnan(crossed), rates, crossed)
            known = ~np.isnan(rates)
            self._histories[base, quote] = History(days[known], rates[known])
        return self._histories[base, quote]

    def ages(self, base: str, quote: str, days: Ints) -> Floats:
        """Calendar days since the oldest quotation that goes into each day's rate."""
        ages = np.full(len(days), np.nan)
        for route in reversed(self._routes_between(major(base), major(quote))):
            oldest = np.min([as_of(History(leg.days, leg.days.astype(float)), days) for leg in route], axis=0)
            ages = np.where(np.isnan(oldest), ages, days - oldest)
        return ages

    def _routes_between(self, base: str, quote: str) -> list[tuple[History, ...]]:
        """Best first: the pair itself, then each common currency's prices in `base` and in `quote`."""
        if (base, quote) not in self._routes:
            others = sorted({currency for pair in self._quoted for currency in pair} - {base, quote})
            routes = [
                [self._leg(base, quote)],
                *([self._leg(via, base), self._leg(via, quote)] for via in others),
            ]
            complete = [tuple(route) for route in routes if all(len(leg.days) for leg in route)]
            self._routes[base, quote] = [] if base == quote else complete
        return self._routes[base, quote]

    def _leg(self, base: str, quote: str) -> History:
        nothing = History(np.empty(0, np.int64), np.empty(0))
        direct, inverse = self._quoted.get((base, quote), nothing), self._quoted.get((quote, base), nothing)
        days, first = np.unique(np.concatenate([direct.days, inverse.days]), return_index=True)
        return History(days, np.concatenate([direct.values, 1 / inverse.values])[first])


def no_rate(
    base: str, quote: str, day: int, purpose: str, span: Span | None, place: str | None = None
) -> IdxError:
    base, quote = major(base), major(quote)
    return fault(
        f"there is no exchange rate from {base} to {quote} on or before {iso(day)}, needed for {purpose}",
        f"add {base}/{quote} rates to `fx`, or rates of both against one other currency",
        span,
        place,
    )
