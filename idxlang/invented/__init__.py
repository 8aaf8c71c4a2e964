"""Invented market data on which given rulebooks run. All that it holds is derived from their plans."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dsl.plan.rulebook import Plan
from idxlang.invented.actions import corporate_actions
from idxlang.invented.facts import described
from idxlang.invented.files import write_tables
from idxlang.invented.needs import needs_of
from idxlang.invented.prices import trading
from idxlang.invented.rates import exchange_rates, series, taxes
from idxlang.invented.securities import universe
from idxlang.invented.venues import calendars

__all__ = ["invent", "write_tables"]


def invent(plans: Sequence[Plan], *, seed: int = 1, small: bool = False) -> dict[str, pd.DataFrame]:
    """The data tables by name. With `small`, few securities over a short time, all of them eligible."""
    random = np.random.default_rng(seed)
    needs = needs_of(plans, small)
    tables = {"series": series(needs, random)}
    currencies = set(needs.currencies)
    if needs.unlisted or needs.ids:
        securities = universe(needs, random)
        sessions, tables["holidays"] = calendars(securities.venues, needs)
        market = trading(securities, sessions, needs, random)
        tables["actions"] = corporate_actions(market, needs, random)
        tables["prices"] = market.table(random)
        tables["securities"], tables["facts"] = described(market, needs, random)
        if needs.taxes:
            tables["taxes"] = taxes(securities.venues, random)
        currencies |= {venue.currency for venue in securities.venues}
    tables["fx"] = exchange_rates(currencies, needs, random)
    return {name: table for name, table in sorted(tables.items()) if len(table)}
