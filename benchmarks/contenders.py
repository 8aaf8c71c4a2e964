"""Each way of calculating a workload: it prepares fresh inputs, and gives the call that is timed."""

import logging
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd
from attrs import frozen

from benchmarks import plain, plain_world
from benchmarks.plain import START_LEVEL, Floats
from benchmarks.workloads import Universe, Workload, long_prices, universe
from benchmarks.world import world

Timed = Callable[[], object]  # gives the levels
_CAPITAL = 1e6


@frozen
class Contender:
    name: str
    module: str
    prepare: Callable[[Workload], Timed]
    fewest_runs: int = 3

    @property
    def is_installed(self) -> bool:
        return find_spec(self.module) is not None


def _idxlang(workload: Workload, with_warnings: bool = False) -> Timed:
    if workload.cap:
        frames = world(workload).frames()
    else:
        data = universe(workload)
        frames = {"prices": data.closes} | ({"securities": data.securities} if workload.size else {})
    book = workload.load()

    def run() -> pd.DataFrame:
        results = book.run(frames)
        _ = results.targets, with_warnings and results.warnings
        return results.levels

    return run


def _numpy(workload: Workload) -> Timed:
    if workload.cap and workload.size:
        return partial(plain_world.levels, world(workload), workload.size, workload.cap)
    data = universe(workload)
    return lambda: plain.levels(
        data.closes.index.to_numpy(), data.closes.to_numpy(), data.shares, workload.size
    )


def _targets(data: Universe, workload: Workload) -> pd.DataFrame:
    """The peers are handed the selection, which idxlang has to work out."""
    closes = data.closes.iloc[plain.rebalance_rows(data.closes.index.to_numpy())]
    weights = plain.target_weights(closes.to_numpy(), data.shares, workload.size)
    return pd.DataFrame(weights, closes.index, closes.columns)


def _vectorbt(workload: Workload) -> Timed:
    import vectorbt

    data = universe(workload)
    targets = _targets(data, workload)
    sizes, order = targets.reindex(data.closes.index), _sales_first(data.closes, targets)

    def run() -> object:
        portfolio = vectorbt.Portfolio.from_orders(
            data.closes, sizes, size_type="targetpercent", group_by=True, cash_sharing=True,
            call_seq=order, init_cash=_CAPITAL,
        )  # fmt: skip
        return portfolio.value() * (START_LEVEL / _CAPITAL)

    return run


def _sales_first(closes: pd.DataFrame, targets: pd.DataFrame) -> plain.Ints:
    """What `call_seq="auto"` would find, far more slowly."""
    prices = closes.loc[targets.index]
    drifted = (targets / prices).shift() * prices
    trades: Floats = (targets - drifted.div(drifted.sum(axis=1), axis=0).fillna(0)).to_numpy()
    order = np.tile(np.arange(closes.shape[1]), (len(closes), 1))
    order[closes.index.get_indexer(targets.index)] = trades.argsort(axis=1)
    return order


def _bt(workload: Workload) -> Timed:
    import bt

    data = universe(workload)
    targets = _targets(data, workload)
    held = targets.where(targets > 0)

    def run() -> object:
        strategy = bt.Strategy("index", [bt.algos.WeighTarget(held), bt.algos.Rebalance()])
        test = bt.Backtest(strategy, data.closes, initial_capital=_CAPITAL, integer_positions=False)
        test.run()
        return test.strategy.prices.iloc[1:]  # it adds a day before the first

    return run


def _beacon(workload: Workload) -> Timed:
    from beacon import index
    from beacon.data import DataFetcher, MarketData, ReferenceData

    logging.getLogger("beacon").setLevel(logging.ERROR)
    data = universe(workload)
    names, last = data.closes.columns.tolist(), str(data.closes.index[-1].date())
    chosen = {day: set(row.index[row > 0]) for day, row in _targets(data, workload).iterrows()}

    class Largest(index.EligibilityRuleBase):  # type: ignore[misc]
        def is_eligible(
            self, asset: index.IndexAssetView, day: pd.Timestamp, *_: object, **__: object
        ) -> bool:
            return asset.asset_id in chosen.get(day, names)

    prices = long_prices(data.closes, shares_outstanding=np.broadcast_to(data.shares, data.closes.shape))
    prices = prices.rename(columns=str.upper).rename(columns={"ID": "IDENTIFIER"})
    listings = {"IDENTIFIER": names, "NAME": names, "CURRENCY": "USD", "EXCHANGE": "XNYS"}
    reference = ReferenceData.from_dataframe(pd.DataFrame(listings | {"DATE_FROM": workload.start}))
    fetcher = DataFetcher(MarketData.from_dataframe(prices), reference)
    definition = index.IndexDefinition(
        workload.name, workload.name, workload.start, START_LEVEL, "USD",
        [Largest("largest")] if workload.size else [],
        index.MarketCapWeighted() if workload.size else index.EqualWeighted(),
        "QUARTERLY", "24/5", universe_identifiers=names, rebalance_day_rule="LAST_BUSINESS_DAY",
    )  # fmt: skip
    return lambda: index.IndexCalculator(definition, fetcher).run(end_date=last).index_levels


IDXLANG = Contender("idxlang", "idxlang", _idxlang)
VETTED = Contender("idxlang, with warnings", "idxlang", partial(_idxlang, with_warnings=True))
NUMPY = Contender("plain numpy", "numpy", _numpy)
VECTORBT = Contender("vectorbt", "vectorbt", _vectorbt)
BEACON = Contender("py-beacon-kit", "beacon", _beacon, 1)
BT = Contender("bt", "bt", _bt, 1)
