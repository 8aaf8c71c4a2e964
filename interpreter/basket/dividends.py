"""How much of a distribution a variant reinvests."""

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.calculation import Dividends
from interpreter.days import iso
from interpreter.market.events import Event
from interpreter.market.market import Market


def recognised(market: Market, event: Event, dividends: Dividends) -> float | None:
    """The fraction of the gross amount; None if the variant leaves this kind out."""
    if not (dividends.regular if event.type == "dividend" else dividends.special):
        return None
    if not dividends.net or event.type == "return_of_capital":
        return 1.0
    if dividends.withholding is not None:
        return 1 - float(dividends.withholding)
    rate = float(market.withholding_rates[event.number])
    if rate != rate:
        country = market.text("country", event.day, np.array([event.column]))[0]
        raise fault(
            f"there is no withholding tax rate for the {event.words} of `{market.ids[event.column]}` "
            f"on {iso(event.day)}",
            f"add the rate for `{country}` to `taxes`" if country else "give its `country` in `securities`",
            dividends.span,
            event.place,
        )
    return 1 - rate
