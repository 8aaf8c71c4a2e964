"""The geometry of charts. Shapes stretch with the page, and labels are placed over them as text."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from docgen.report.formats import figure, short_date

Floats = NDArray[np.float64]
Dates = NDArray[np.datetime64]

SIZE = 1000  # of the drawing, both ways
_BUCKETS = 300
_MOST_DATES = 8
_FEWEST_DAYS_FOR_MONTHS = 75


@frozen
class Mark:
    at: float  # percent of the way from the left, or from the top
    label: str


@frozen
class Shape:
    path: str
    colour: int
    kind: str  # line, shade or fill


@frozen
class Chart:
    shapes: list[Shape]
    across: list[Mark]
    up: list[Mark]
    zero: float | None = None
    live: float | None = None  # where the back-test ends


def lines(
    dates: Dates,
    series: Sequence[Floats],
    in_percent: bool = False,
    shaded: bool = False,
    live: np.datetime64 | None = None,
) -> Chart | None:
    """None if there is nothing to draw."""
    known = np.concatenate([values[np.isfinite(values)] for values in series])
    if len(dates) < 2 or not len(known):
        return None
    scale, xs = _Scale(np.append(known, 0) if in_percent else known, in_percent), _across(dates, dates)
    shapes = []
    for colour, values in enumerate(series):
        if len(kept := _thinned(values)):
            path = _path(xs[kept], scale.down(values[kept]))
            if shaded and colour == 0:
                floor = scale.down(np.array([0.0])).clip(0, SIZE)[0]
                shapes.append(Shape(f"{path}V{floor:.0f}H{xs[kept[0]]:.1f}Z", colour, "shade"))
            shapes.append(Shape(path, colour, "line"))
    split = None if live is None else float(_across(np.array([live]), dates).clip(0, SIZE)[0]) * 100 / SIZE
    return Chart(shapes[::-1], _date_marks(dates), scale.marks, scale.zero, split)


def stack(dates: Dates, series: Sequence[Floats]) -> Chart | None:
    if len(dates) < 2:
        return None
    tops, xs = np.cumsum(series, axis=0), _across(dates, dates)
    scale = _Scale(np.append(tops[-1].round(9), 0), in_percent=True)
    # Each reaches down to the axis, and the lower ones are drawn over it, so no seams show.
    shapes = [Shape(f"{_path(xs, scale.down(top))}V{SIZE}H0Z", n, "fill") for n, top in enumerate(tops)]
    return Chart(shapes[::-1], _date_marks(dates), scale.marks)


def bars(labels: NDArray[Any], series: Sequence[Floats]) -> Chart | None:
    """Percentages, side by side for each label."""
    if not len(labels):
        return None
    series = [np.nan_to_num(values) for values in series]
    scale, slot = _Scale(np.concatenate([[0], *series]), in_percent=True), SIZE / len(labels)
    width, floor = min(0.72 * slot, 120) / len(series), scale.down(np.array([0.0]))[0]
    middles = (np.arange(len(labels)) + 0.5) * slot
    shapes = []
    for colour, values in enumerate(series):
        lefts = middles + (colour - len(series) / 2) * width
        boxes = zip(lefts, scale.down(values), strict=True)
        path = "".join(f"M{left:.1f} {floor:.0f}V{top:.0f}h{width:.1f}V{floor:.0f}Z" for left, top in boxes)
        shapes.append(Shape(path, colour, "fill"))
    step = math.ceil(len(labels) / _MOST_DATES)
    marks = [
        Mark(middles[n] * 100 / SIZE, str(labels[n]))
        for n in range((len(labels) - 1) % step, len(labels), step)
    ]
    return Chart(shapes, marks, scale.marks, scale.zero)


class _Scale:
    """Round steps that take in all the values."""

    def __init__(self, values: Floats, in_percent: bool) -> None:
        low, high = float(values.min()), float(values.max())
        reach = high - low or abs(high) / 50 or 0.01
        unit = 10.0 ** math.floor(math.log10(reach / 5))
        step = next(unit * times for times in (1, 2, 2.5, 5, 10, 20) if reach / (unit * times) <= 5.5)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        last = max(last, first + 1)
        self._low, self._high = first * step, last * step
        shown = step * 100 if in_percent else step
        places = next((n for n in range(12) if abs(round(shown, n) - shown) < shown * 1e-6), 12)
        self.marks = [
            Mark(100 * (last - n) / (last - first), figure(n * shown, places) + ("%" if in_percent else ""))
            for n in range(first, last + 1)
        ]
        self.zero = 100 * last / (last - first) if first < 0 <= last else None

    def down(self, values: Floats) -> Floats:
        return (self._high - values) / (self._high - self._low) * SIZE


def _across(dates: Dates, within: Dates) -> Floats:
    return np.asarray((dates - within[0]) / (within[-1] - within[0]) * SIZE, float)


def _thinned(values: Floats) -> NDArray[np.int64]:
    """The places to draw: both ends, and each stretch's highest and lowest, so that no peak is lost."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) <= 2 * _BUCKETS:
        return known
    width = math.ceil(len(known) / _BUCKETS)
    places = np.pad(known, (0, -len(known) % width), "edge").reshape(-1, width)
    rows, block = np.arange(len(places)), values[places].round(10)
    return np.unique(
        [*known[[0, -1]], *places[rows, block.argmin(axis=1)], *places[rows, block.argmax(axis=1)]]
    )


def _path(xs: Floats, ys: Floats) -> str:
    return "M" + " ".join(f"{x:.1f} {y:z.0f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True))


def _date_marks(dates: Dates) -> list[Mark]:
    days = int((dates[-1] - dates[0]).astype(int))
    unit = "D" if days < _FEWEST_DAYS_FOR_MONTHS else "M" if days < 3 * 365 else "Y"
    periods = np.arange(dates[0].astype(f"datetime64[{unit}]"), dates[-1].astype(f"datetime64[{unit}]") + 1)
    most = _MOST_DATES if unit == "Y" else _MOST_DATES - 3
    step = next((n for n in ((1, 2, 3, 6) if unit == "M" else range(1, 99)) if len(periods) <= n * most), 12)
    starts = periods[periods.astype(int) % step == 0].astype("datetime64[D]")
    starts = starts[starts >= dates[0]]
    words = {"D": slice(0, 2), "M": slice(1, 3), "Y": slice(2, 3)}[unit]
    return [
        Mark(at * 100 / SIZE, " ".join(short_date(day).split()[words]))
        for at, day in zip(_across(starts, dates).tolist(), starts.tolist(), strict=True)
    ]
