"""The seeded workloads, and their invented data."""

from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve, frozen

import idxlang
from benchmarks.plain import Floats

BOOKS = Path(__file__).parent / "books"
SEED = 8


@frozen
class Workload:
    name: str
    rulebook: str
    securities: int
    size: int | None = None  # how many of the largest are held; None for all, at equal weights
    days: int = 5217
    start: str = "2004-12-31"
    cap: float | None = None  # only the workload with corporate actions has one

    def load(self) -> idxlang.Rulebook:
        settings = {"size": self.size, "cap": self.cap and f"{self.cap:.0%}"}
        return idxlang.load(self.rulebook, set={name: value for name, value in settings.items() if value})

    def tiny(self) -> "Workload":
        return evolve(self, securities=60, size=self.size and 20, days=400, cap=self.cap and 0.2)


W1 = Workload("W1", str(BOOKS / "equal.idx"), 500)
W2 = Workload("W2", "large-cap-500", 3000, 500)
W3 = Workload("W3", str(BOOKS / "global.idx"), 3000, 500, cap=0.02)
WIDER = evolve(W2, name="10 × the securities", securities=10 * W2.securities, size=5000)
LONGER = evolve(
    W2, name="10 × the days", rulebook=str(BOOKS / "two-centuries.idx"), days=10 * W2.days, start="1824-12-31"
)


@frozen(eq=False)
class Universe:
    closes: pd.DataFrame  # dates × ids
    shares: Floats

    @property
    def securities(self) -> pd.DataFrame:
        return pd.DataFrame({"id": self.closes.columns, "shares_outstanding": self.shares})


def universe(workload: Workload) -> Universe:
    draws = np.random.default_rng(SEED)
    dates = pd.bdate_range(workload.start, periods=workload.days, name="date")
    closes = random_walks(draws, workload.days, workload.securities, 0.015)
    closes *= draws.uniform(20, 200, workload.securities)
    frame = pd.DataFrame(closes, dates, ids(workload.securities), copy=False)
    return Universe(frame, share_counts(draws, workload.securities))


def random_walks(draws: np.random.Generator, days: int, count: int, volatility: float) -> Floats:
    """Days × count, from 1. Column after column in memory, as pandas keeps what it reads."""
    walks = draws.normal(0, volatility, (count, days))
    # In place, so that making the data does not set the peak of memory.
    np.exp(walks.cumsum(axis=1, out=walks), out=walks)
    return walks.T


def share_counts(draws: np.random.Generator, count: int) -> Floats:
    return draws.lognormal(18, 1, count).round()


def ids(count: int) -> list[str]:
    return [f"S{number:05d}" for number in range(count)]


def long_prices(closes: pd.DataFrame, **others: Floats) -> pd.DataFrame:
    """Day after day, with a row for each close."""
    rows, columns = np.nonzero(closes.notna().to_numpy())
    grids = {"close": closes.to_numpy(), **others}
    keys = {"date": closes.index[rows], "id": closes.columns[columns]}
    return pd.DataFrame(keys | {name: grid[rows, columns] for name, grid in grids.items()}, copy=False)
