"""What a rulebook names: inputs, parameters, definitions and tables."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from attrs import frozen

from dsl.plan.expressions import Constant, Expression, Type, Value
from dsl.plan.node import Node

if TYPE_CHECKING:
    from dsl.plan.rulebook import Plan


@frozen
class Declaration(Node):
    name: str
    title: str | None  # the defined term, if the writer gave one


@frozen
class FieldInput(Declaration):
    """A column of `securities` or `facts`."""

    type: Type
    lowest: Decimal | None = None
    highest: Decimal | None = None
    choices: tuple[str, ...] = ()
    per_share: bool = False
    per_report: bool = False
    if_missing: Constant | None = None
    backcast_from: date | None = None


@frozen
class SeriesInput(Declaration):
    """An id of the `series` table."""

    id: str
    in_percent: bool = False  # the table holds 3.5 for 3.5%
    security: str | None = None  # `as security "…"`: a basket can hold it under this id


@frozen
class IndexInput(Declaration):
    """A variant of another rulebook. As a value, its published level."""

    plan: Plan
    variant: str
    security: str | None = None


Input = FieldInput | SeriesInput | IndexInput


@frozen
class Parameter(Declaration):
    value: Expression  # a Constant or a ListOf
    assumed: bool = False


@frozen
class Definition(Declaration):
    value: Expression
    start: Expression | None = None  # makes it a daily series, with this value on the start day


@frozen
class Column(Declaration):
    type: Type


@frozen
class Table(Declaration):
    """Rows are looked up by `key`, the first column: a per-security text or whole number, such as `id`."""

    key: Expression
    columns: tuple[Column, ...]  # after the key
    rows: tuple[tuple[Value | None, ...], ...]  # the key first
