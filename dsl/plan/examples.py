"""Worked examples: a little invented data, and what the rules are expected to make of it."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from attrs import field, frozen

from dsl.plan.declarations import Parameter
from dsl.plan.expressions import Name, Type, Value
from dsl.plan.node import Node
from dsl.plan.prose import Prose

if TYPE_CHECKING:
    from dsl.plan.rulebook import Plan

# What a table is of, if it is none of the data's.
SECURITIES, COMPOSITION, LEVELS = "securities", "composition", "levels"
# The built-in fields that are columns of the data.
RECORDED = ("name", "currency", "exchange", "country", "company", "shares_outstanding")


@frozen
class Cell(Node):
    value: Value
    type: Type
    places: int = 0  # the decimals of the value as written: 3 for 4.5%, and -5 for 2.5 million


@frozen
class Heading(Node):
    name: str
    value: Name | None = None  # where it is a name of the rulebook's or a field


@frozen
class Line(Node):
    cells: tuple[Cell | None, ...]


@frozen
class Grid(Node):
    """A table of an example."""

    subject: str  # one of the three above, or the name of a table of the data
    headings: tuple[Heading, ...]
    lines: tuple[Line, ...]
    wide: bool = False  # the headings after the date are ids
    on: date | None = None  # of a composition
    comments: tuple[Prose, ...] = ()

    @property
    def names(self) -> list[str]:
        return [heading.name for heading in self.headings]

    def column(self, name: str) -> list[Cell | None]:
        """Empty if there is no such column."""
        return [line.cells[self.names.index(name)] for line in self.lines] if name in self.names else []

    @property
    def ids(self) -> list[str]:
        found = self.names[1:] if self.wide else [str(cell.value) for cell in self.column("id") if cell]
        return list(dict.fromkeys(found))

    @property
    def dates(self) -> list[date]:
        return [cell.value for cell in self.column("date") if cell and isinstance(cell.value, date)]


@frozen
class Given(Node):
    """`given name = value`: the same for every security."""

    name: Name
    cell: Cell


@frozen
class Example(Node):
    title: str
    comments: tuple[Prose, ...]
    day: date  # of its one selection, or the last that it runs to
    start: date | None  # None if it is one selection, and has no levels
    start_level: Decimal | None
    parameters: tuple[Parameter, ...]  # those that it sets
    values: tuple[Given, ...]
    given: tuple[Grid, ...]
    expected: tuple[Grid, ...]
    # The rulebook as compiled with those parameters, if there are any.
    plan: Plan | None = field(default=None, eq=False, repr=False)

    def table(self, subject: str) -> Grid | None:
        return next((grid for grid in self.given if grid.subject == subject), None)

    @property
    def ids(self) -> list[str]:
        grid = self.table(SECURITIES) or self.table("prices")
        return grid.ids if grid else []

    def cells(self, name: str) -> dict[str, Cell | None]:
        """What each security is given for a name, for all time. Empty if it is not given."""
        for one in self.values:
            if one.name.name == name:
                return dict.fromkeys(self.ids, one.cell)
        grid = self.table(SECURITIES)
        return dict(zip(grid.ids, grid.column(name), strict=False)) if grid else {}

    @property
    def names(self) -> list[Name]:
        """Those that are given for all time."""
        grid = self.table(SECURITIES)
        columns = [heading.value for heading in grid.headings if heading.value] if grid else []
        return [*(one.name for one in self.values), *columns]
