"""Securities that a rulebook adds to the market: cash, and series or other indices that a basket holds."""

from collections.abc import Callable

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.declarations import IndexInput, SeriesInput
from dsl.plan.rulebook import Plan
from dsl.plan.steps import CASH
from interpreter.arrays import NOTHING
from interpreter.data.model import History, Prices
from interpreter.days import NEVER, iso
from interpreter.market.closes import Closes, widened
from interpreter.market.market import Market

_NO_PRICES = Prices(NOTHING, (), np.empty((0, 0)), None, lambda day, column: "prices")


def with_additions(
    market: Market, plan: Plan, history: Callable[[SeriesInput | IndexInput], History]
) -> Market:
    """The same market, unless the plan adds to it."""
    held, has_cash = plan.rules.held_inputs, any(rules.holds_cash for rules in plan.all_rules)
    if not held and not has_cash:
        return market
    extended = Market(market.data)
    extended.added = {security: _currency(held[security], plan) for security in sorted(held)}
    extended.added |= {CASH: plan.index.currency} if has_cash else {}

    traded = market.closes.prices if market.data.has("prices") or not held else _NO_PRICES
    histories = {security: _as_closes(one, history(one), traded) for security, one in held.items()}
    days = np.concatenate([NOTHING, *(closes.days for closes in histories.values())])
    prices = widened(traded, days, list(extended.added))
    for security, closes in histories.items():
        prices.close[prices.days.searchsorted(closes.days), prices.ids.index(security)] = closes.values
    if has_cash:
        prices.close[:, -1] = 1.0
    extended.closes = Closes(prices, ())
    return extended


def _currency(declared: SeriesInput | IndexInput, plan: Plan) -> str:
    if isinstance(declared, IndexInput):
        return declared.plan.rules.variant(declared.variant).currency
    return plan.index.currency


def _as_closes(declared: SeriesInput | IndexInput, history: History, traded: Prices) -> History:
    """Up to the last day of the prices, on which the index ends."""
    if declared.security in traded.ids:
        raise fault(
            f"`{declared.security}` is an id in `prices` too", "choose another id here", declared.span
        )
    kept = history.days <= (traded.days[-1] if len(traded.days) else NEVER)
    days, values = history.days[kept], history.values[kept]
    if (values <= 0).any():
        message = f"`{declared.name}` is {values.min():g} on {iso(days[values.argmin()])}"
        raise fault(message, "only a value that stays above zero can be held as a security", declared.span)
    return History(days, values)
