"""Typed expressions."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from dsl.plan.node import Node

Kind = Literal["number", "percent", "money", "text", "date", "yes/no", "duration", "list", "index"]
NUMBERS: tuple[Kind, ...] = ("number", "percent")
QUANTITIES: tuple[Kind, ...] = (*NUMBERS, "money")
SCALARS: tuple[Kind, ...] = (*QUANTITIES, "text", "date", "yes/no")
Unit = Literal[
    "days",  # calculation days
    "calendar days",
    "weeks",
    "months",
    "years",
    "selection days",
    "rebalance days",
    "reports",
]
Origin = Literal["field", "input", "definition", "parameter", "column", "table", "pool"]
Operator = Literal["+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "and", "or", "in", "not in"]

# Stands for a currency code where each security's own applies.
LISTING = "listing"


@frozen
class Type:
    kind: Kind
    per_security: bool = False
    currency: str | None = None  # money only: a code, or LISTING


@frozen
class Duration:
    count: int
    unit: Unit


# 4% is Decimal("0.04"); USD 1 billion is Decimal("1000000000").
Value = Decimal | str | bool | date | Duration


@frozen
class Expression(Node):
    type: Type


@frozen
class Constant(Expression):
    value: Value


@frozen
class ListOf(Expression):
    items: tuple[Constant, ...]


@frozen
class Name(Expression):
    """A table or a pool, as a value, is yes for the securities in it."""

    name: str
    origin: Origin


@frozen
class Unary(Expression):
    operator: Literal["-", "not"]
    operand: Expression


@frozen
class Binary(Expression):
    operator: Operator
    left: Expression
    right: Expression


@frozen
class Conditional(Expression):
    value: Expression
    condition: Expression
    otherwise: Expression


@frozen
class Converted(Expression):
    """Money in `type.currency` at the day's rate. The checker adds one wherever currencies would mix."""

    operand: Expression


@frozen
class Call(Expression):
    function: str  # a key of `dsl.catalogue.FUNCTIONS`
    arguments: tuple[Expression, ...]  # without the window
    window: Duration | None = None
    per: tuple[Expression, ...] = ()
    among: Expression | None = None
    options: tuple[str, ...] = ()
    every: Duration | None = None  # the step between a window's observations, counted back from the day
