"""How levels are calculated: formula, rounding, corporate actions and variants."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from dsl.plan.expressions import Expression
from dsl.plan.node import Node

REINVESTMENTS = (
    "reinvest in payer at open",
    "reinvest in payer at close",
    "reinvest across basket at open",
    "reinvest across basket at close",
)
SHARE_COUNT_EVENTS = ("split", "par_value_change", "capital_reduction", "stock_dividend")

# What a rulebook may say after `on EVENT:`. The defaults are in rulebooks/common/defaults.idx.
TREATMENTS: dict[str, tuple[str, ...]] = {
    "dividend": REINVESTMENTS,
    "special_dividend": ("as dividend", *REINVESTMENTS),  # returns of capital too
    "stock_distribution": ("as special dividend",),
    **dict.fromkeys(SHARE_COUNT_EVENTS, ("adjust shares", "adjust divisor")),
    "rights": ("subscribe", "reinvest in payer", "adjust divisor"),
    "repurchase": ("tender", "ignore"),
    "spin_off": ("keep", "delete", "cash", "adjust divisor"),
    "merger": ("exchange", "remove", "at terms", "freeze"),
    "delisting": ("remove", "freeze"),
    "nationalisation": ("remove", "freeze"),
    "insolvency": ("write off", "keep or zero"),
    "takeover": ("ignore", "freeze"),
    "halt": ("hold last price", "postpone"),
}


@frozen
class Treatment(Node):
    event: str
    treatment: str


@frozen
class Rounding:
    """Decimal places; None is unrounded."""

    level: int | None = None
    shares: int | None = None
    prices: int | None = None
    fx: int | None = None
    divisor: int | None = None


@frozen
class Outage(Node):
    """`no level for 8 days, then use last prices`. `use last prices` alone has 0 days; `no level`, None."""

    days_without_level: int | None
    then: Literal["use last prices", "refer to committee"] = "use last prices"


@frozen
class Calculation(Node):
    formula: Literal["divisor", "shares"]
    rounding: Rounding
    carry_rounded: bool
    on_disruption: Outage
    on_missing_price: Outage
    candidate_days: int
    treatments: tuple[Treatment, ...]  # one for each event of TREATMENTS, in that order
    fee: Expression | None = None  # of turnover

    def treatment(self, event: str) -> Treatment:
        return next(rule for rule in self.treatments if rule.event == event)


@frozen
class Dividends(Node):
    regular: bool
    special: bool
    net: bool
    withholding: Decimal | None = None  # `net of 15%`; None takes the country's rate from the data


@frozen
class Scaling(Node):
    level: Decimal
    on: date


@frozen
class Variant(Node):
    code: str
    title: str | None
    identifiers: tuple[tuple[str, str], ...]  # ("isin", "…"); also name, wkn, ric, bloomberg, ticker, figi
    currency: str
    start_level: Decimal | None  # None: the formula gives it
    dividends: Dividends | None  # None where there is no basket
    level: Expression | None = None  # None: the basket itself
    scaling: Scaling | None = None
