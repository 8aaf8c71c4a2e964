"""The files of a sweep: one row of figures, and one column of levels, for each variant of each run."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from idxlang.family.harvests import Calculated
from idxlang.family.members import Member
from interpreter.arrays import Values
from interpreter.results.table import Table

_RATIOS = ("annual_return", "volatility", "drawdown", "turnover")


def comparison_files(runs: Sequence[tuple[Member, Calculated]]) -> dict[str, bytes]:
    return {"comparison.csv": _figures(runs).to_csv(), "comparison_levels.csv": _levels(runs).to_csv()}


def _figures(runs: Sequence[tuple[Member, Calculated]]) -> Table:
    rows = [(member, figures) for member, calculated in runs for figures in calculated.figures]
    own = ("variant", "first_day", "last_day", "level")
    columns: dict[str, Values] = {"rulebook": np.array([member.name for member, _ in rows], object)}
    for place, (name, _) in enumerate(runs[0][0].swept):
        heading = f"{name} (parameter)" if name in ("rulebook", *own, *_RATIOS) else name
        columns[heading] = np.array([member.swept[place][1] for member, _ in rows], object)
    for name in (*own, *_RATIOS):
        columns[name] = np.array(
            [getattr(figures, name) for _, figures in rows], object if name in own else float
        )
    return Table(columns, dict.fromkeys(_RATIOS, 6))


def _levels(runs: Sequence[tuple[Member, Calculated]]) -> Table:
    dates = reduce(np.union1d, (calculated.levels.columns["date"] for _, calculated in runs))
    table = Table({"date": dates})
    for member, calculated in runs:
        rows = dates.searchsorted(calculated.levels.columns["date"])
        for code, places in calculated.levels.places.items():
            name = f"{member.label} {code}"
            table.columns[name], table.places[name] = np.full(len(dates), np.nan), places
            table.columns[name][rows] = calculated.levels.columns[code]
    return table
