"""Invented corporate actions, each with the price move that its terms imply."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from attrs import asdict, frozen
from numpy.random import Generator

from idxlang.invented.needs import Needs
from idxlang.invented.prices import TYPICAL_PRICE, Market, as_dates
from idxlang.invented.securities import YEARLY_CHURN
from interpreter.arrays import Ints, Mask

QUARTER = 91.3
NOTICE = 20  # days of trading between the news of a merger or delisting and its ex-date


@frozen
class _Terms:
    type: str
    amount: float = np.nan
    ratio: float = np.nan
    price: float = np.nan
    other_id: str | None = None


def corporate_actions(market: Market, needs: Needs, random: Generator) -> pd.DataFrame:
    """Changes the market's prices, share counts and days of trading to match."""
    ids, pays = np.array(market.securities.ids), _ex_dividend_days(market, random)
    payouts = pays * market.securities.yields / 4
    market.closes[:] *= np.cumprod(1 - payouts, axis=0)
    events = _Events(market, pays, random).throughout(needs)
    has_traded = np.arange(len(market.days))[:, None] > market.trades.argmax(axis=0)
    rows, columns = np.nonzero(pays & market.trades & has_traded)
    amounts = (market.closes[rows - 1, columns] * payouts[rows, columns]).round(4)
    dividends = {"ex_date": market.days[rows], "id": ids[columns], "type": "dividend", "amount": amounts}
    others = [
        {"ex_date": market.days[row], "id": ids[column], **asdict(terms)} for row, column, terms in events
    ]
    table = pd.concat([pd.DataFrame(dividends)[amounts > 0], *([pd.DataFrame(others)] if others else [])])
    table["ex_date"] = as_dates(table["ex_date"].to_numpy())
    return table.sort_values(["ex_date", "id"], ignore_index=True)


def _ex_dividend_days(market: Market, random: Generator) -> Mask:
    pays = np.zeros_like(market.trades)
    for column in np.flatnonzero(market.securities.yields):
        sessions = np.flatnonzero(market.trades[:, column])
        due = np.arange(market.days[0] + random.uniform(7, QUARTER), market.days[sessions[-1]], QUARTER)
        pays[sessions[np.searchsorted(market.days[sessions], due)], column] = True
    return pays


class _Events:
    """Applies events in order of their days. A security takes part in at most one event at a time."""

    def __init__(self, market: Market, pays: Mask, random: Generator) -> None:
        self.market, self.pays, self.random = market, pays, random
        securities = market.securities
        self.waiting, self.sessions = securities.is_newcomer.copy(), market.trades.copy()
        market.trades[:, self.waiting] = False
        self.last_event = np.full(len(securities.ids), -NOTICE)
        self.venues = np.array([securities.venues.index(venue) for venue in securities.venues])
        self.may_leave = ~securities.is_named & (np.bincount(securities.companies)[securities.companies] == 1)

    def throughout(self, needs: Needs) -> list[tuple[int, int, _Terms]]:
        market = self.market
        first = max(int(np.searchsorted(market.days, needs.start)), NOTICE) + 1
        security_years = len(self.venues) * (len(market.days) - first) / 252
        yearly_rates: list[tuple[Callable[[int, Ints], tuple[int, _Terms] | None], float]] = [
            (self.split, 0.03)
        ]
        if not needs.small:
            yearly_rates += [
                (self.special_dividend, 0.03),
                (self.rights, 0.01),
                (self.spin_off, YEARLY_CHURN / 3),
            ]
            yearly_rates += [(self.merger, YEARLY_CHURN * 0.6), (self.delisting, YEARLY_CHURN * 0.3)]
        kinds = [kind for kind, rate in yearly_rates for _ in range(1 + round(rate * security_years))]
        kinds += [self.listing] * (self.waiting.sum() - kinds.count(self.spin_off))
        rows = np.sort(self.random.integers(first, len(market.days), len(kinds))).tolist()
        found = []
        for row, kind in zip(rows, self.random.permutation(len(kinds)), strict=True):
            trading = market.trades[row - 1] & market.trades[row] & ~self.pays[row]
            free = self.random.permutation(np.flatnonzero(trading & (self.last_event + NOTICE < row)))
            if free.size and (event := kinds[kind](row, free)):
                self.last_event[event[0]] = row
                found.append((row, *event))
        return found

    def split(self, row: int, free: Ints) -> tuple[int, _Terms]:
        """Of a few securities, the one whose price has strayed furthest."""
        few = free[:10]
        stray = np.log(
            self.market.closes[row - 1, few] / self.market.securities.per_dollar[few] / TYPICAL_PRICE
        )
        is_low = stray.min() < -2
        column, ratio = (
            (few[stray.argmin()], 0.2) if is_low else (few[stray.argmax()], 2 + (stray.max() > 1.5))
        )
        self._reprice(row, column, 1 / ratio, ratio)
        return column, _Terms("split", ratio=float(ratio))

    def special_dividend(self, row: int, free: Ints) -> tuple[int, _Terms]:
        close = self._close(row, free[0])
        amount = round(close * self.random.uniform(0.02, 0.08), 4)
        self._reprice(row, free[0], 1 - amount / close)
        return free[0], _Terms("special_dividend", amount=amount)

    def rights(self, row: int, free: Ints) -> tuple[int, _Terms]:
        close, ratio = self._close(row, free[0]), float(self.random.choice([0.1, 0.2, 0.25]))
        price = round(close * self.random.uniform(0.7, 0.9), 4)
        self._reprice(row, free[0], (1 + ratio * price / close) / (1 + ratio), 1 + ratio)
        return free[0], _Terms("rights", ratio=ratio, price=price)

    def spin_off(self, row: int, free: Ints) -> tuple[int, _Terms] | None:
        parents = free[np.isin(self.venues[free], self.venues[self.waiting]) & self.may_leave[free]]
        if not parents.size:
            return None
        market, parent, ratio, part = self.market, parents[0], 0.5, self.random.uniform(0.1, 0.3)
        child = int(np.argmax(self.waiting & (self.venues == self.venues[parent])))
        market.closes[:, child] *= part * self._close(row, parent) / ratio / market.closes[row - 1, child]
        market.shares[:, child] = ratio * market.shares[row, parent]
        self._reprice(row, parent, 1 - part)
        self._list(row - 1, child)  # it trades when issued, so that any treatment can value it
        return parent, _Terms("spin_off", ratio=ratio, other_id=market.securities.ids[child])

    def listing(self, row: int, free: Ints) -> None:
        if self.waiting.any():
            self._list(row, int(np.argmax(self.waiting)))

    def merger(self, row: int, free: Ints) -> tuple[int, _Terms] | None:
        """The smaller of two neighbours is bought at a premium, half in cash and half in shares."""
        market, free = self.market, free[self.may_leave[free]]
        pair = free[np.isin(self.venues[free], self.venues[free[:1]])][:2]
        if len(pair) < 2:
            return None
        target, acquirer = pair[np.argsort(market.closes[row, pair] * market.shares[row, pair])]
        self._reprice(row - NOTICE, target, 1.2)
        half = self._close(row, target) / 2
        ratio = float(f"{half / self._close(row, acquirer):.4g}")
        market.shares[row:, acquirer] += ratio * market.shares[row, target]
        market.trades[row:, target], self.last_event[acquirer] = False, row
        return target, _Terms("merger", round(half, 4), ratio, other_id=market.securities.ids[acquirer])

    def delisting(self, row: int, free: Ints) -> tuple[int, _Terms] | None:
        for column in free[self.may_leave[free]][:1]:
            self._reprice(row - NOTICE, column, 0.8)
            self.market.trades[row:, column] = False
            return column, _Terms("delisting")
        return None

    def _close(self, row: int, column: int) -> float:
        """The last one before the ex-date."""
        return float(self.market.quoted(row - 1, column))

    def _reprice(self, row: int, column: int, price_factor: float, share_factor: float = 1) -> None:
        self.market.closes[row:, column] *= price_factor
        self.market.shares[row:, column] *= share_factor

    def _list(self, row: int, column: int) -> None:
        self.market.trades[row:, column] = self.sessions[row:, column]
        self.waiting[column], self.last_event[column] = False, row
