"""Finds the few histories in a large grid that deserve a closer look, and the odd steps in one history."""

from collections.abc import Iterator

import numpy as np

from interpreter.arrays import Floats, Ints, Mask

_CACHED_CELLS = 50_000  # examined at a time, so that memory is read once
_FEWEST_ROWS = 16


def uneven_columns(close: Floats, jump: float) -> Mask:
    """Those with a move beyond `jump` times, five equal closes in a row, or a hole."""
    odd = np.zeros(close.shape[1], dtype=bool)
    starts = (close[0] > 0).astype(np.int64)
    for rows, columns in _blocks(close):
        block = close[rows, columns]
        moves = block[1:] / block[:-1]
        if not (moves.min() >= 1 / jump and moves.max() <= jump):
            odd[columns] |= ((moves > jump) | (moves < 1 / jump)).any(axis=0)
            missing = np.isnan(block)
            if (resumed := missing[:-1] > missing[1:]).any():
                starts[columns] += resumed.sum(axis=0)
        if (same := moves == 1).any():
            twice = same[1:] & same[:-1]
            odd[columns] |= (twice[2:] & twice[:-2]).any(axis=0)
    odd[starts > 1] = True
    return odd


def histories(grid: Floats, columns: Ints) -> Iterator[tuple[int, Ints, Floats]]:
    """Each column with the rows on which it has a value, and those values."""
    for start in range(0, len(columns), 32):  # neighbouring columns share their cache lines
        some = columns[start : start + 32]
        for column, values in zip(some.tolist(), np.ascontiguousarray(grid[:, some].T), strict=True):
            rows = np.flatnonzero(values > 0)
            yield column, rows, values[rows]


def equal_runs(values: Floats, shortest: int) -> list[tuple[int, int]]:
    """The first and last position of each run of equal values."""
    if not (values[shortest - 1 :] == values[: max(0, len(values) - shortest + 1)]).any():
        return []
    edges = np.flatnonzero(np.diff(values, prepend=np.nan, append=np.nan))
    return [(int(edges[n]), int(edges[n + 1]) - 1) for n in np.flatnonzero(np.diff(edges) >= shortest)]


def nearest(close: Floats, rows: Ints, columns: Ints, step: int, most: int = 30) -> Ints:
    """The row of each column's first close from `rows` on, going by `step`; -1 if there is none nearby."""
    found, waiting = np.full(len(rows), -1), np.arange(len(rows))
    for distance in range(most):
        at = rows[waiting] + distance * step
        inside = (at >= 0) & (at < len(close))
        waiting, at = waiting[inside], at[inside]
        priced = close[at, columns[waiting]] > 0
        found[waiting[priced]] = at[priced]
        waiting = waiting[~priced]
    return found


def _blocks(close: Floats) -> Iterator[tuple[slice, slice]]:
    """Cut along the grain of memory. Blocks of rows overlap by one."""
    days, width = close.shape
    if days > 1 and close.flags.f_contiguous:
        step = max(1, _CACHED_CELLS // days)
        yield from ((slice(None), slice(start, start + step)) for start in range(0, width, step))
    else:
        step = max(_FEWEST_ROWS, _CACHED_CELLS // width)
        yield from ((slice(start, start + step + 1), slice(None)) for start in range(0, days - 1, step))
