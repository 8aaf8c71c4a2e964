"""Tables from their rows, or from blocks of rows. With none, a table still has its columns."""

from collections.abc import Sequence

import numpy as np

from interpreter.arrays import Values
from interpreter.results.table import Table, as_dates


def stacked(
    names: Sequence[str], blocks: Sequence[tuple[Values, ...]], places: dict[str, int | None]
) -> Table:
    columns = [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
    return Table(dict(zip(names, columns or [np.empty(0, object)] * len(names), strict=True)), places)


def from_rows(names: Sequence[str], rows: Sequence[tuple[object, ...]]) -> Table:
    """A `date` is given as a day's number."""
    columns: dict[str, Values] = {
        name: np.fromiter((row[place] for row in rows), object, len(rows)) for place, name in enumerate(names)
    }
    return Table(columns | ({"date": as_dates(columns["date"])} if "date" in columns else {}))
