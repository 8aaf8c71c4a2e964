"""Closes and volumes as date × security arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import fault
from interpreter.arrays import Floats, Ints
from interpreter.data.columns import Codes, Texts
from interpreter.data.model import Prices
from interpreter.data.table import Origin, Table, is_empty
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso

MOST_CELLS = 400_000_000  # days × securities: 3.2 GB of closes
_CACHED_CELLS = 60_000  # checked at a time, so that the second look at them finds them in the cache
_BATCH = 2**16


@frozen(eq=False, slots=False)
class LongPlace:
    origin: Origin
    days: Ints
    width: int
    cells: Codes  # for each of the table's rows, its cell of the flattened grid; past the end if it has none

    @cached_property
    def _rows(self) -> Codes:
        rows = np.full(len(self.days) * self.width + 1, -1, dtype=np.int32)
        rows[self.cells] = np.arange(len(self.cells), dtype=np.int32)
        return rows

    def __call__(self, day: int, column: int) -> str:
        row = int(np.searchsorted(self.days, day))
        if row < len(self.days) and self.days[row] == day and self._rows[row * self.width + column] >= 0:
            return self.origin(self._rows[row * self.width + column])
        return self.origin(int(self._rows[column : -1 : self.width].max())).rpartition(", row ")[0]


@frozen(eq=False)
class WidePlace:
    origin: Origin
    days: Ints  # in the order of the sheet

    def __call__(self, day: int, column: int) -> str:
        rows = np.flatnonzero(self.days == day)
        return self.origin(rows[0]) if len(rows) else self.origin.labels[0]


def wide_grid(table: Table) -> Prices | None:
    """The quick way, for one wide sheet with nothing wrong. Otherwise None, and `long_grid` says what is."""
    reader = table.parts[0].reader
    if any(part.reader is not reader or len(part.columns) != 2 for part in table.parts) or not len(table):
        return None
    ids = [part.stated.get("id", "") for part in table.parts]
    days = reader.days(table.parts[0].columns["date"])
    rows = np.argsort(days, kind="stable")
    if not all(ids) or len(set(ids)) < len(ids) or days[rows[0]] == NO_DAY or not np.diff(days[rows]).all():
        return None
    _check_size(table, days[rows], len(ids))
    close = reader.sheet.matrix
    if close is None or close.shape[1] != len(ids):
        close = np.stack([reader.numbers(part.columns["close"], "amount") for part in table.parts]).T
    table.problems.raise_any()
    is_complete = _all_possible(close)
    extremes = (close[:, 0], close[0]) if is_complete else _extremes(close)
    if extremes is None:
        return None
    rows = rows[~np.isnan(extremes[0][rows])]
    columns = sorted(np.flatnonzero(~np.isnan(extremes[1])).tolist(), key=ids.__getitem__)
    if not columns:
        return None
    if len(rows) < len(days) or (np.diff(rows) != 1).any():
        close = close[rows]
    if columns != list(range(len(ids))):
        close = close[:, columns]
    place = WidePlace(table.place, days)
    return Prices(days[rows], tuple(ids[n] for n in columns), close, None, place, is_complete)


def long_grid(table: Table, days: Ints, ids: Texts) -> Prices:
    close = table.numbers("close")
    volume = table.numbers("volume") if table.has("volume") else None
    complete = _check_rows(table, days, ids, close, volume)
    priced = None if complete else ~np.isnan(close) & (days != NO_DAY)
    if priced is not None:
        days, ids = days[priced], ids.take(priced)
    if not len(days):
        table.problems.raise_any()
        raise fault("there are no closes", "add a row for each security and day", place=table.place.labels[0])
    grid_days, grid_ids, cells = _cells(table, days, ids)
    shape = (len(grid_days), len(grid_ids))
    if priced is not None:
        cells, some = np.full(len(priced), shape[0] * shape[1], dtype=np.int32), cells
        cells[priced] = some
    prices = Prices(
        grid_days,
        tuple(grid_ids),
        _scatter(shape, cells, close),
        None,
        LongPlace(table.place, grid_days, shape[1], cells),
    )
    if prices.close.size - np.count_nonzero(np.isnan(prices.close)) < len(days):
        volume = _settle_repeats(table, prices, cells, close, volume)
    table.problems.raise_any()
    return prices if volume is None else evolve(prices, volume=_scatter(shape, cells, volume))


def _check_rows(table: Table, days: Ints, ids: Texts, close: Floats, volume: Floats | None) -> bool:
    """Whether every row has a close and a date."""
    complete = bool(len(close) and close.min() > 0 and days.min() != NO_DAY)
    if not complete:
        table.need("date", (days == NO_DAY) & ~np.isnan(close))
        remedy = "correct it, or leave the cell empty; a worthless security takes an `insolvency` action"
        table.refuse(
            close <= 0,
            lambda row: f"the close of `{ids[row]}` is {table.cell('close', row)}, not above zero",
            remedy,
        )
    if "" in ids.labels:
        table.need("id", ids.where(is_empty) & ~np.isnan(close))
    if volume is not None:
        table.refuse(
            volume < 0,
            lambda row: f"the volume of `{ids[row]}` is {table.cell('volume', row)}",
            "correct it, or leave the cell empty",
        )
    return complete


def _cells(table: Table, days: Ints, ids: Texts) -> tuple[Ints, Sequence[str], Codes]:
    """The grid's days and ids, and each row's cell. In batches, which keeps the temporaries in the cache."""
    first, batches = days.min(), [slice(n, n + _BATCH) for n in range(0, len(days), _BATCH)]
    dated, named = np.zeros(days.max() - first + 1, dtype=bool), np.zeros(len(ids.labels), dtype=bool)
    for batch in batches:
        dated[days[batch] - first] = True
        if not named.all():
            named[ids.codes[batch]] = True
    grid_days = np.flatnonzero(dated) + first
    grid_ids = [ids.labels[n] for n in np.flatnonzero(named).tolist()]
    _check_size(table, grid_days, len(grid_ids))
    starts, columns = (np.cumsum(dated) - 1) * len(grid_ids), np.cumsum(named) - 1
    cells = np.empty(len(days), dtype=np.int32)
    for batch in batches:
        codes = ids.codes[batch]
        cells[batch] = starts.take(days[batch] - first) + (codes if named.all() else columns.take(codes))
    return grid_days, grid_ids, cells


def _scatter(shape: tuple[int, int], cells: Codes, values: Floats) -> Floats:
    flat = np.full(shape[0] * shape[1] + 1, np.nan)  # the spare cell takes the rows that have no close
    for start in range(0, len(cells), _BATCH):
        flat[cells[start : start + _BATCH].astype(np.intp)] = values[start : start + _BATCH]
    return flat[:-1].reshape(shape)


def _settle_repeats(
    table: Table, prices: Prices, cells: Codes, close: Floats, volume: Floats | None
) -> Floats | None:
    """Rows for one security and day must agree. Returns the volumes, with each repeat given its twin's."""
    size, keys = prices.close.size, [cells.astype(np.int64)]
    rows = np.flatnonzero((np.bincount(cells)[cells] > 1) & (cells < size))

    def about(row: int) -> str:
        day, column = divmod(int(cells[row]), len(prices.ids))
        return f"of `{prices.ids[column]}` on {iso(prices.days[day])}"

    table.distinct(rows, keys, close, "close", lambda row: f"the close {about(row)}")
    if volume is None or table.problems.found:
        return None
    kept = table.distinct(
        rows[~np.isnan(volume[rows])], keys, volume, "volume", lambda row: f"the volume {about(row)}"
    )
    agreed = np.full(size + 1, np.nan)
    agreed[cells[kept]] = volume[kept]
    volume = volume.copy()
    volume[rows] = agreed[cells[rows]]
    return volume


def _all_possible(close: Floats) -> bool:
    """Whether every cell holds a close that could be real."""
    flat = close.ravel("K")
    blocks = (flat[start : start + _CACHED_CELLS] for start in range(0, len(flat), _CACHED_CELLS))
    return all(block.min() > 0 and block.max() < np.inf for block in blocks)


def _extremes(close: Floats) -> tuple[Floats, Floats] | None:
    """A close from each row and each column, NaN where there is none. None if any close is impossible."""
    lowest, highest = np.fmin.reduce(close, axis=1), np.fmax.reduce(close, axis=0)
    return None if (lowest <= 0).any() or np.isinf(highest).any() else (lowest, highest)


def _check_size(table: Table, days: Ints, securities: int) -> None:
    if len(days) * securities > MOST_CELLS:
        message = (
            f"{len(days):,} days ({iso(days[0])} to {iso(days[-1])}) by {securities:,} securities "
            f"is more than the limit of {MOST_CELLS:,} closes"
        )
        remedy = "check that the date and id columns are the right ones, or leave out what no index needs"
        raise fault(message, remedy, place=table.place.labels[0])
