"""Columns as days."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from dsl.limits import FIRST_YEAR, LAST_YEAR
from interpreter.arrays import Ints, Mask
from interpreter.data.columns import Coded, coded
from interpreter.data.spelling import dates
from interpreter.data.spelling.dates import Dated
from interpreter.data.spelling.text import Cell, is_missing, text_of
from interpreter.data.values.cells import CellReader
from interpreter.days import iso, weekday

NO_DAY = int(np.iinfo(np.int64).min)
FRIDAY, SUNDAY = 4, 6


class DayReader(CellReader):
    @cached_property
    def _days(self) -> dict[int, Ints]:
        """The columns of a wide file share their dates."""
        return {}

    def days(self, n: int) -> Ints:
        if n not in self._days:
            column = self.sheet.columns[n]
            if isinstance(column, Coded) or column.dtype.kind != "M":
                days = self._written_days(n, coded(column))
            else:
                days = column.view(np.int64)
                self.source.note(date_format=self.sheet.date_format)
            if len(days) and (days.min() < dates.FIRST_DAY or days.max() > dates.LAST_DAY):
                absurd = (days != NO_DAY) & ((days < dates.FIRST_DAY) | (days > dates.LAST_DAY))
                limits = f"{FIRST_YEAR} to {LAST_YEAR}"
                self._refuse(n, absurd, f"is outside the years {limits}", "correct the year")
                days = np.where(absurd, NO_DAY, days)
            self._days[n] = days
        return self._days[n]

    def _written_days(self, n: int, column: Coded[Cell]) -> Ints:
        parsed = [dates.parse_date(cell) for cell in column.labels]
        order = self._order(n, parsed)
        days = [(x.day if x.day is not None else x.by_order.get(order or "")) if x else None for x in parsed]
        odd = [
            day is None and not is_missing(text_of(cell))
            for day, cell in zip(days, column.labels, strict=True)
        ]
        complaint = f"is not a date in the order {dates.ORDERS[order]}" if order else "is not a date"
        self._refuse(n, np.array(odd, dtype=bool)[column.codes], complaint, "write it as YYYY-MM-DD")
        by_label = np.array([NO_DAY if day is None else day for day in days], dtype=np.int64)
        styles = sorted({x.style if x.day is not None else dates.ORDERS[order or "DMY"] for x in parsed if x})
        self.source.note(date_format=", ".join(styles) or None)
        self._check_utc(n, by_label, np.array([bool(x and x.utc_time) for x in parsed], dtype=bool))
        return by_label[column.codes]

    def _check_utc(self, n: int, days: Ints, timed: Mask) -> None:
        """Midnight east of Greenwich is the evening before in UTC, which moves Mondays to Sundays."""
        sundays, fridays = (timed & (weekday(days) == day) for day in (SUNDAY, FRIDAY))
        if sundays.sum() > fridays.sum() + (1 if fridays.any() else 0):
            example, row = self._example(n, int(np.argmax(sundays)))
            message = f"{example} is a Sunday in UTC, so these may not be the exchange's own dates"
            raise self.source.fault(
                message, "convert the times to the exchange's time zone, or to dates", row
            )

    def _order(self, n: int, parsed: list[Dated | None]) -> str | None:
        """The one order of day, month and year that fits all the column's dates."""
        written = {code: x for code, x in enumerate(parsed) if x and x.day is None}
        if not written:
            return None
        typed = next(
            (code for code, x in enumerate(parsed) if x and x.style in (dates.DATE_CELLS, dates.SERIAL)), None
        )
        if typed is not None:
            remedy = (
                "a spreadsheet may have swapped day and month in those that it converted; import them as text"
            )
            raise self._clash(n, typed, next(iter(written)), "mixes real dates with text", remedy)
        if self.source.options.date_format:
            return dates.order_of(self.source.options.date_format)
        orders = [order for order in dates.ORDERS if all(order in x.by_order for x in written.values())]
        if not orders:
            one, other = (min(c for c, x in written.items() if o not in x.by_order) for o in ("MDY", "DMY"))
            raise self._clash(
                n, one, other, "mixes the order of day and month", "write the dates as YYYY-MM-DD"
            )
        if "YMD" in orders[1:] and _span(written.values(), "YMD") >= _span(written.values(), orders[0]):
            orders.remove("YMD")  # days read as years would scatter the dates over decades
        differing = [code for code, x in written.items() if len({x.by_order[order] for order in orders}) > 1]
        if not differing:
            return orders[0]
        example, row = self._example(n, differing[0])
        meanings = " or ".join(sorted({iso(written[differing[0]].by_order[order]) for order in orders}))
        stated = self.source.or_state(*(f'date_format = "{dates.ORDERS[order]}"' for order in orders))
        message = f"{example} may be {meanings}, and no other date in {self._title(n)} tells"
        raise self.source.fault(message, "write the dates as YYYY-MM-DD" + stated, row)


def _span(written: Iterable[Dated], order: str) -> int:
    days = [dated.by_order[order] for dated in written]
    return max(days) - min(days)
