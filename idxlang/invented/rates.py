"""The `fx`, `series` and `taxes` tables."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from statistics import median

import numpy as np
import pandas as pd
from numpy.random import Generator

from dsl.plan.declarations import SeriesInput
from idxlang.invented.currencies import per_dollar
from idxlang.invented.draws import drifting
from idxlang.invented.needs import Needs
from idxlang.invented.prices import as_dates
from idxlang.invented.venues import Venue
from interpreter.arrays import Floats
from interpreter.data.spelling.codes import major


def exchange_rates(currencies: Iterable[str], needs: Needs, random: Generator) -> pd.DataFrame:
    """All against the dollar, through which any other pair is crossed."""
    codes = {major(currency) for currency in currencies}
    quotes = sorted(codes - {"USD"}) if len(codes) > 1 else []
    moves = 0.1 * drifting((len(needs.weekdays), len(quotes)), 0.999, random)
    rates = {quote: (per_dollar(quote) * np.exp(moves[:, n])).round(5) for n, quote in enumerate(quotes)}
    return _daily(rates, "quote", "rate", needs).assign(base="USD")[["date", "base", "quote", "rate"]]


def series(needs: Needs, random: Generator) -> pd.DataFrame:
    return _daily({each.id: _path(each, needs, random) for each in needs.series}, "id", "value", needs)


def taxes(venues: Iterable[Venue], random: Generator) -> pd.DataFrame:
    countries = sorted({venue.country for venue in venues})
    return pd.DataFrame({"country": countries, "rate": random.choice([0.1, 0.15, 0.25, 0.3], len(countries))})


def _path(wanted: SeriesInput, needs: Needs, random: Generator) -> Floats:
    """A rate, or anything that is compared with figures, wanders about a level; all else is like an index."""
    days, scale = len(needs.weekdays), 100 if wanted.in_percent else 1
    mentioned = needs.demand(wanted.name).mentioned
    figures = [scale * float(value) for value in mentioned if isinstance(value, Decimal) and value]
    if figures and not wanted.security:
        return (median(figures) * np.exp(0.3 * drifting((days,), 0.97, random))).round(3)
    if wanted.in_percent:
        return (2 + drifting((days,), 0.9995, random)).round(3)
    return (1000 * np.exp(np.cumsum(random.normal(0.05 / 252, 0.16 / 252**0.5, days)))).round(2)


def _daily(paths: Mapping[str, Floats], key: str, value: str, needs: Needs) -> pd.DataFrame:
    wide = pd.DataFrame(paths, index=pd.Index(as_dates(needs.weekdays), name="date"))
    long = wide.reset_index().melt("date", var_name=key, value_name=value)
    return long.sort_values(["date", key], ignore_index=True)
