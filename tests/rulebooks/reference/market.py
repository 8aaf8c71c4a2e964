"""The gallery's invented data, as frames of weekdays × securities."""

from functools import cache

import numpy as np
import pandas as pd

from dsl import compile_file
from idxlang.invented import invent
from rulebooks import bundled, guidelines


@cache
def tables():
    return invent([compile_file(path) for name, path in bundled().items() if name not in guidelines()])


@cache
def market():
    return Market(tables())


class Market:
    def __init__(self, tables):
        self.securities = tables["securities"].set_index("id").sort_index()
        self.ids, self.actions, self._facts = self.securities.index, tables["actions"], tables["facts"]
        prices = tables["prices"].pivot(index="date", columns="id")
        self.days = pd.bdate_range(prices.index[0], prices.index[-1])
        # What follows relies on these: no close falls between the weekdays, and none is stale on an ex-date.
        assert prices.index.isin(self.days).all()
        self.traded = self._grid(prices["close"])
        staying = self.actions[~self.actions["type"].isin(["merger", "delisting"])]
        assert not np.isnan(self.traded.to_numpy()[self.cells(staying)]).any()

        self.close = self.traded.ffill()
        self.rates = (
            tables["fx"].pivot(index="date", columns="quote", values="rate").reindex(self.days).ffill()
        )
        per_dollar = self.rates.assign(USD=1.0, GBp=100 * self.rates["GBP"])
        self.fx = 1 / per_dollar[self.securities["currency"]].set_axis(self.ids, axis=1)
        self.price = self.close * self.fx
        self.value_traded = (self._grid(prices["volume"]) * self.price).fillna(0)
        self.splits = self.terms("split", "ratio").replace(0, 1).cumprod()
        self.adjusted = self.close * self.splits
        shares = (
            (self._dated("shares_outstanding") / self._dated_splits())
            .ffill()
            .reindex(self.days, method="ffill")
        )
        self.market_cap = shares * self.splits * self.price
        self.tax = self.securities["country"].map(tables["taxes"].set_index("country")["rate"])
        self.series = tables["series"].pivot(index="date", columns="id", values="value")

    def _grid(self, frame):
        return frame.reindex(index=self.days, columns=self.ids).astype(float)

    def _dated(self, name):
        return (
            self._facts.pivot(index="date", columns="id", values=name).reindex(columns=self.ids).astype(float)
        )

    def _dated_splits(self):
        return self.splits.reindex(self._facts["date"].unique(), method="ffill").fillna(1).sort_index()

    def cells(self, actions):
        return self.days.get_indexer(actions["ex_date"]), self.ids.get_indexer(actions["id"])

    def terms(self, kind, column):
        actions = self.actions[self.actions["type"] == kind]
        return self._grid(actions.pivot(index="ex_date", columns="id", values=column)).fillna(0)

    def fact(self, name):
        return self._dated(name).ffill().reindex(self.days, method="ffill")

    def gone_by(self, day):
        leaving = self.actions[self.actions["type"].isin(["merger", "delisting"])]
        return pd.Index(leaving.loc[leaving["ex_date"] <= day, "id"])

    def candidates(self, day):
        recent = self.traded.loc[day - pd.Timedelta(days=29) : day].notna().any()
        return self.ids[recent].difference(self.gone_by(day))

    def month_ends(self, months):
        ends = pd.date_range(self.days[0], self.days[-1], freq="BME")
        return ends[ends.month.isin(months)]

    def third_fridays(self, months):
        fridays = pd.date_range(self.days[0], self.days[-1], freq="WOM-3FRI")
        return fridays[fridays.month.isin(months)]


def months_up_to(frame, day, months):
    return frame.loc[day - pd.DateOffset(months=months) + pd.Timedelta(days=1) : day]
