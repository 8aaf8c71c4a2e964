"""The figures of one run, and each target as a ratio between two of them."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

import rulebooks
from benchmarks.contenders import IDXLANG, NUMPY, VECTORBT, Contender
from benchmarks.measuring import Command, Measurement, apart, measure, wall_seconds
from benchmarks.plain import Floats
from benchmarks.workloads import LONGER, W1, W2, W3, WIDER, Workload, long_prices, universe

Figures = dict[tuple[Workload, Contender], Measurement]
VARIATIONS = 100
_HALF_A_CENT = 0.005 + 1e-7  # idxlang's levels are rounded to two places, and the others' are not


@frozen
class Target:
    name: str
    figure: float | None  # None if what it needs is not installed
    against: float
    unit: str
    bound: float
    at_least: bool = False

    @property
    def ratio(self) -> float | None:
        return None if self.figure is None else self.figure / self.against

    @property
    def verdict(self) -> str:
        if self.ratio is None:
            return "skipped"
        return (
            "holds" if (self.ratio >= self.bound if self.at_least else self.ratio <= self.bound) else "MISSED"
        )


def disagreement(levels: Floats, reference: Floats) -> float:
    """The largest on any day. One that is more than rounding stops the benchmark."""
    largest = float(np.abs(levels - reference).max())
    if not largest <= _HALF_A_CENT:
        raise SystemExit(f"the levels differ from plain numpy's by {largest:g}")
    return largest


def against_vectorbt(figures: Figures) -> Iterator[Target]:
    for theirs, ours, times in ((W1, W1, 40), (W2, W2, 40), (W2, W3, 1)):
        peer, name = (
            figures.get((theirs, VECTORBT)),
            f"Time: vectorbt on {theirs.name} / idxlang on {ours.name}",
        )
        yield Target(name, peer.seconds if peer else None, figures[ours, IDXLANG].seconds, "s", times, True)
    peer, name = figures.get((W2, VECTORBT)), "Memory: vectorbt / idxlang on W2"
    yield Target(name, peer.peak if peer else None, figures[W2, IDXLANG].peak, "MB", 3, True)


def scaling(figures: Figures) -> Iterator[Target]:
    base = figures[W2, IDXLANG]
    for workload in (WIDER, LONGER):
        scaled = measure(IDXLANG, workload)
        disagreement(scaled.levels, measure(NUMPY, workload).levels)
        yield Target(f"Time: {workload.name} / W2", scaled.seconds, base.seconds, "s", 12)
        yield Target(f"Memory: {workload.name} / W2", scaled.growth, base.growth, "MB", 12)


def checking() -> Iterator[Target]:
    largest = max(rulebooks.bundled().values(), key=lambda path: path.stat().st_size)
    ours, pandas = wall_seconds([lambda _: _idx("check", largest), lambda _: ("-c", "import pandas")], 9)
    yield Target(f"idx check {largest.stem} / import pandas", ours, pandas, "s", 1)


def whole_process(layout: str) -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data, bare_levels = folder / "data", folder / "bare.csv"
        apart(write_parquet, W2, layout, data)

        def run(out: str, *options: object) -> Command:
            return _idx("run", W2.rulebook, "--data", data, "--out", folder / out, *options)

        ours, bare = wall_seconds(
            [lambda n: run(f"run-{n}"), lambda _: ("-m", "benchmarks.bare", data, W2.size, bare_levels)], 5
        )
        disagreement(read_levels(folder / "run-0" / "levels.csv"), read_levels(bare_levels))
        yield Target(f"idx run / bare script, {layout} Parquet", ours, bare, "s", 3)
        sizes = ",".join(map(str, range(450, 450 + VARIATIONS)))
        (sweep,) = wall_seconds([lambda n: run(f"sweep-{n}", "--set", f"size={sizes}", "--jobs", 2)], 3)
        yield Target(f"{VARIATIONS} variations / one idx run, {layout} Parquet", sweep, ours, "s", 10)


def write_parquet(workload: Workload, layout: str, folder: Path) -> None:
    data = universe(workload)
    folder.mkdir()
    prices = long_prices(data.closes) if layout == "long" else data.closes.reset_index()
    prices.to_parquet(folder / "prices.parquet", index=False)
    data.securities.to_parquet(folder / "securities.parquet", index=False)


def read_levels(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=1, encoding="utf-8")


def _idx(*arguments: object) -> Sequence[object]:
    return ("-m", "idxlang", *arguments)
