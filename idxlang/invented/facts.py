"""The `securities` and `facts` tables, with a column for each input that a rulebook declares."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from statistics import median

import numpy as np
import pandas as pd
from attrs import frozen
from numpy.random import Generator

from dsl.plan.declarations import FieldInput
from dsl.plan.expressions import LISTING
from idxlang.invented.currencies import per_dollar
from idxlang.invented.draws import dealt, favouring
from idxlang.invented.needs import Needs
from idxlang.invented.prices import Market, as_dates
from idxlang.invented.securities import fitted
from idxlang.invented.venues import PLACES, is_development
from interpreter.arrays import Floats, Ints, Values
from interpreter.days import to_date, to_day

YEAR = 364  # whole weeks, so that a company reports on a weekday every time
OPTIONS = 400
# An amount as a share of the company's market value, by a word of the input's name. The first match counts.
_USUAL_SHARES = (
    (("expense", "cost", "spending", "capex", "interest", "tax"), 0.018),
    (("income", "earnings", "profit", "ebit", "ebitda", "eps", "flow"), 0.08),
    (("sales", "revenue", "revenues", "assets"), 0.7),
    (("cap", "capitalisation", "capitalization", "price", "nav"), 1.0),
)
_PAYOUT_WORDS = {"dividend", "dividends", "distribution", "distributions", "dps"}


def described(market: Market, needs: Needs, random: Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    securities = market.securities
    ids = np.array(securities.ids)
    names = np.array([f"Invented {n + 1:03}" for n in range(len(securities.ids))])
    undated = pd.DataFrame({"id": ids, "name": names, "company": names[securities.companies]})
    for place in PLACES:
        undated[place] = [getattr(venue, place) for venue in securities.venues]
    reports = _reports(market, needs, random)
    dated = pd.DataFrame({"date": as_dates(reports.days).ravel(), "id": np.tile(ids, len(reports.days))})
    dated["shares_outstanding"] = reports.of(market.shares).astype(np.int64).ravel()
    backcast = []
    for field in needs.fields:
        if field.name in undated or field.name in dated:
            continue
        values = reports.values(field)
        if field.backcast_from:
            first = pd.Timestamp(field.backcast_from)
            backcast.append(pd.DataFrame({"date": first, "id": ids, field.name: values[0]}))
            dated[field.name] = pd.Series(values.ravel()).where(dated["date"] > first)
        elif field.type.kind in ("text", "date") and not field.per_report:
            undated[field.name] = values[0]
        else:
            dated[field.name] = values.ravel()
    last_days = market.days[len(market.days) - 1 - market.trades[::-1].argmax(axis=0)]
    facts = pd.concat([dated[(reports.days <= last_days).ravel()], *backcast])
    facts = facts.groupby(["date", "id"], as_index=False).first().convert_dtypes()
    traded = ids[market.trades.any(axis=0)]
    return undated[undated["id"].isin(traded)], facts[facts["id"].isin(traded)].reset_index(drop=True)


def _reports(market: Market, needs: Needs, random: Generator) -> "_Reports":
    """Each security reports once a year, and has done so before the first day."""
    earlier = 1 + needs.reports + 2 * any(field.per_report for field in needs.fields)
    weekdays = needs.first + np.arange(-YEAR, 0)
    first = random.choice(
        weekdays[np.is_busday(weekdays.astype("datetime64[D]"))], len(market.securities.ids)
    )
    years = np.arange(1 - earlier, (needs.last - needs.first) // YEAR + 2)
    return _Reports(market, needs, random, first[market.securities.companies] + YEAR * years[:, None])


@frozen(eq=False)
class _Reports:
    """Values are grids of years × securities."""

    market: Market
    needs: Needs
    random: Generator
    days: Ints

    def of(self, grid: Floats) -> Floats:
        """What a grid of the market held on each report's day."""
        rows = np.maximum(np.searchsorted(self.market.days, self.days, side="right") - 1, 0)
        return np.take_along_axis(grid, rows, axis=0)

    def values(self, field: FieldInput) -> Values:
        securities = self.market.securities
        if is_development(field, self.needs):
            return np.tile([venue.development for venue in securities.venues], (len(self.days), 1))
        match field.type.kind:
            case "money":
                return self._amounts(field)
            case "yes/no":
                return self._drawn(field, [True, False], np.ones(2), 0.03)
            case "text":
                texts = self._texts(field)
                # Groups of unequal size make caps on them bind; but few securities need even groups to fit.
                odds = (1.0 + np.arange(len(texts))) ** (0 if self.needs.small else -0.7)
                return self._drawn(field, texts, odds, 0)[:, securities.companies]
            case "date":
                return self._drawn(field, self._dates(field), np.ones(OPTIONS), 0).astype("datetime64[s]")
        return self._drawn(field, self._numbers(field), np.ones(OPTIONS), 0.25)

    def _drawn(
        self, field: FieldInput, options: Sequence[object], odds: Floats, yearly_change: float
    ) -> Values:
        demand, count = self.needs.demand(field.name), self.days.shape[1]
        odds = favouring(odds, [demand.screens_met(option) for option in options], self.needs.pass_rate)
        picks = [dealt(odds, count, self.random)]
        for _ in self.days[1:]:
            changes = self.random.random(count) < yearly_change
            picks.append(np.where(changes, dealt(odds, count, self.random), picks[-1]))
        return np.array(options)[np.array(picks)]

    def _texts(self, field: FieldInput) -> Sequence[object]:
        demand = self.needs.demand(field.name)
        others = range(max(self.needs.groups - len(demand.mentioned), 1))
        return demand.choices or [
            *demand.mentioned,
            *(f"{field.title or field.name} {n + 1}" for n in others),
        ]

    def _dates(self, field: FieldInput) -> list[date]:
        """Past ones, and some about each date that the rules mention."""
        mentioned = [to_day(day) for day in self.needs.demand(field.name).mentioned if isinstance(day, date)]
        about = self.random.choice([self.needs.first - 10 * YEAR, *mentioned], OPTIONS)
        return [to_date(day) + timedelta(int(self.random.integers(-5 * YEAR, 5 * YEAR))) for day in about]

    def _numbers(self, field: FieldInput) -> list[float]:
        demand = self.needs.demand(field.name)
        mentioned = [float(value) for value in demand.mentioned if isinstance(value, Decimal)]
        low = -np.inf if field.lowest is None else float(field.lowest)
        high = np.inf if field.highest is None else float(field.highest)
        if field.name.endswith(("per_year", "frequency")):
            numbers = np.full(OPTIONS, 4.0)  # as the invented dividends are
        elif np.isfinite(high - low):
            numbers = low + (high - low) * self.random.beta(3, 2, OPTIONS)
            is_score = field.type.kind == "number" and 3 <= high - low <= 10
            numbers = numbers.round(0 if is_score else 4)
        else:
            usual = 0.1 if field.type.kind == "percent" else 10
            centre = median([value for value in mentioned if value] or [usual])
            numbers = (centre * self.random.lognormal(0, 0.5, OPTIONS)).round(4)
        exact = [value for screen in demand.screens if screen.operator == "in" for value in screen.values]
        numbers[: len(exact)] = exact
        return [float(number) for number in np.clip(numbers, low, high)]

    def _amounts(self, field: FieldInput) -> Floats:
        securities, words = self.market.securities, set(field.name.lower().split("_"))
        amounts = (
            self.of(self.market.closes)
            / securities.per_dollar
            * self.random.lognormal(0, 0.1, self.days.shape)
        )
        if not field.per_share:
            amounts *= self.of(self.market.shares)
        if words & _PAYOUT_WORDS:
            amounts *= securities.yields
        else:
            usual = next((share for hints, share in _USUAL_SHARES if words & set(hints)), 0.4)
            amounts *= usual * self.random.lognormal(0, 0.4, self.days.shape[1])
        if middle := float(np.median(amounts)):
            amounts *= fitted(middle, self.needs.demand(field.name).screens, self.needs) / middle
        currency = field.type.currency or LISTING
        amounts *= securities.per_dollar if currency == LISTING else per_dollar(currency)
        return amounts.round(4 if field.per_share else 0)
