"""An example's tables as market data, read and checked like any other."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import pandas as pd
from attrs import evolve, frozen

from dsl.diagnostics import Diagnostic
from dsl.plan.examples import RECORDED, SECURITIES, Cell, Example, Grid
from dsl.plan.expressions import Value
from dsl.source import Span
from interpreter.data import open_data


@frozen
class _Row:
    values: dict[str, Value | None]
    span: Span


class Tables:
    def __init__(self, example: Example) -> None:
        self._rows = {grid.subject: list(_rows(grid)) for grid in example.given if grid.subject != SECURITIES}
        if example.ids:
            self._rows[SECURITIES] = list(_securities(example))
            self._rows.setdefault("prices", list(_one_day(example)))
        self.data = open_data({name: _frame(rows) for name, rows in self._rows.items()})

    def located(self, diagnostic: Diagnostic) -> Diagnostic:
        """Points at the row in the rulebook, where the reader names a row of its table."""
        place = re.fullmatch(r"(\w+), row (\d+)", diagnostic.place or "")
        if not place or place[1] not in self._rows:
            return diagnostic
        return evolve(diagnostic, place=None, span=self._rows[place[1]][int(place[2]) - 1].span)


def _rows(grid: Grid) -> Iterator[_Row]:
    quoted = "close" if grid.subject == "prices" else "value"
    for line in grid.lines:
        values = dict(zip(grid.names, map(_value, line.cells), strict=True))
        if not grid.wide:
            yield _Row(values, line.span)
            continue
        for heading, cell in zip(grid.headings[1:], line.cells[1:], strict=True):
            if cell:
                yield _Row({"date": _value(line.cells[0]), "id": heading.name, quoted: cell.value}, cell.span)


def _securities(example: Example) -> Iterator[_Row]:
    columns = {name: cells for name in RECORDED if (cells := example.cells(name))}
    grid = example.table(SECURITIES)
    for at, security in enumerate(example.ids):
        values = {name: _value(cells[security]) for name, cells in columns.items()}
        yield _Row({"id": security, **values}, grid.lines[at].span if grid else example.span)


def _one_day(example: Example) -> Iterator[_Row]:
    """A candidate needs a close. Where none is given, `needs` sees to it that no rule reads this one."""
    closes = example.cells("close")
    for security in example.ids:
        cell = closes.get(security)
        values: dict[str, Value | None] = {
            "date": example.day,
            "id": security,
            "close": cell.value if cell else Decimal(1),
        }
        yield _Row(values, cell.span if cell else example.span)


def _value(cell: Cell | None) -> Value | None:
    return cell.value if cell else None


def _frame(rows: list[_Row]) -> pd.DataFrame:
    return pd.DataFrame([{name: _plain(value) for name, value in row.values.items()} for row in rows])


def _plain(value: Value | None) -> object:
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value
