"""Reads a rulebook's expressions for what they ask of the data."""

import operator
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import Any, TypeVar

from attrs import frozen

from dsl.plan.declarations import Definition, Parameter, Table
from dsl.plan.expressions import (
    Binary,
    Call,
    Constant,
    Converted,
    Duration,
    Expression,
    ListOf,
    Name,
    Unary,
    Value,
)
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Rules
from dsl.plan.schedule import DayOfWeek, DayRule, Every, NthOfMonth, Offset
from dsl.plan.steps import From, Require

AnyNode = TypeVar("AnyNode", bound=Node)

_ORDERINGS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_MIRRORED = {">": "<", ">=": "<=", "<": ">", "<=": ">="}
_NEGATED = {">": "<=", ">=": "<", "<": ">=", "<=": ">", "in": "not in", "not in": "in"}
_AS_MEMBERSHIP = {"==": "in", "!=": "not in"}
# In calendar days, generously.
_LENGTHS = {"days": 1.5, "calendar days": 1, "weeks": 7, "months": 31, "years": 366, "reports": 0}
_TO_END_OF = {"at_month_end": 31, "at_year_end": 366}


@frozen
class Comparison:
    """An expression against written values."""

    subject: Expression
    reads: frozenset[str]  # every name that the subject depends on
    operator: str  # an ordering, "in" or "not in"
    values: tuple[Value, ...]
    currency: str | None = None

    def is_of(self, name: str) -> bool:
        return isinstance(self.subject, Name) and self.subject.name == name

    def holds(self, value: Any) -> bool:
        written = [float(each) if isinstance(each, Decimal) else each for each in self.values]
        if self.operator in _ORDERINGS:
            return bool(_ORDERINGS[self.operator](value, written[0]))
        return (value in written) == (self.operator == "in")


@frozen
class Reading:
    rules: Rules

    @cached_property
    def _nodes(self) -> list[Node]:
        return list(walk(self.rules))

    def every(self, kind: type[AnyNode]) -> list[AnyNode]:
        return [node for node in self._nodes if isinstance(node, kind)]

    def resolved(self, expression: Expression) -> Expression:
        """What a name stands for, in its own currency."""
        if isinstance(expression, Converted):
            return self.resolved(expression.operand)
        named = self.rules.declarations.get(expression.name) if isinstance(expression, Name) else None
        if isinstance(named, Parameter) or (isinstance(named, Definition) and named.start is None):
            return self.resolved(named.value)
        return expression

    def written(self, expression: Expression) -> tuple[Value, ...]:
        """The value or the list of values, if it is written out."""
        match self.resolved(expression):
            case Constant(value=value):
                return (value,)
            case ListOf(items=items):
                return tuple(item.value for item in items)
        return ()

    def expanded(self, part: object, seen: frozenset[str] = frozenset()) -> Iterator[Node]:
        """Like `walk`, but goes on into what each name stands for."""
        for node in walk(part):
            yield node
            if isinstance(node, Name) and node.name not in seen:
                yield from self.expanded(self.rules.declarations.get(node.name), seen | {node.name})

    def names(self, part: object) -> frozenset[str]:
        return frozenset(node.name for node in self.expanded(part) if isinstance(node, Name))

    def figures(self, expression: Expression, kind: str) -> list[float]:
        """The written figures of one kind, above zero, anywhere in an expression."""
        found = (
            n.value for n in self.expanded(expression) if isinstance(n, Constant) and n.type.kind == kind
        )
        return [float(value) for value in found if isinstance(value, Decimal) and value > 0]

    def comparisons(self) -> list[Comparison]:
        return [found for node in self.every(Binary) for found in self._compared(node, True)]

    def screens(self) -> list[Comparison]:
        """The comparisons that a security should meet to be selected."""
        conditions = [step.condition for step in self.every(Require)] + [
            step.source for step in self.every(From)
        ]
        return [found for condition in conditions for found in self._asked(condition, True)]

    def _asked(self, condition: Expression, holds: bool) -> list[Comparison]:
        match self.resolved(condition):
            case Unary(operator="not", operand=operand):
                return self._asked(operand, not holds)
            case Binary(operator="and" | "or", left=left, right=right):
                return self._asked(left, holds) + self._asked(right, holds)
            case Binary() as binary:
                return self._compared(binary, holds)
            case Name(origin="input") as name:
                return [Comparison(name, self.names(name), "in", (holds,))]
            case Name(name=name) if isinstance(table := self.rules.declarations.get(name), Table):
                return [
                    Comparison(table.key, self.names(table.key), "in" if holds else "not in", keys(table))
                ]
        return []

    def _compared(self, binary: Binary, holds: bool) -> list[Comparison]:
        sign, subject, other = _AS_MEMBERSHIP.get(binary.operator, binary.operator), binary.left, binary.right
        if self.written(subject):
            sign, subject, other = _MIRRORED.get(sign, sign), other, subject
        if sign not in _NEGATED or not (values := self.written(other)):
            return []
        sign, currency = sign if holds else _NEGATED[sign], self.resolved(other).type.currency
        return [Comparison(self.resolved(subject), self.names(subject), sign, values, currency)]

    def look_back(self, part: object, ignoring: frozenset[str] = frozenset()) -> int:
        """How many calendar days of history `part` reads, the names and functions ignored aside."""
        longest = 0
        for node in walk(part):
            if isinstance(node, Name) and node.name not in ignoring:
                named = self.rules.declarations.get(node.name)
                longest = max(longest, self.look_back(named, ignoring | {node.name}))
            elif isinstance(node, Call) and node.function not in ignoring and (reach := self._reach(node)):
                reads = self.names(node.arguments)
                if not (reads and reads <= ignoring):
                    longest = max(longest, reach + self.look_back(node.arguments, ignoring))
        return longest

    def cycle(self) -> int:
        """The longest time, in calendar days, that a selection can lie before a day it is in force on."""
        schedule = self.rules.schedule
        selection = self._period(schedule.selection.rule) if schedule.selection else 0
        return selection + max((self._period(timing.rule) for timing in schedule.rebalances), default=0)

    def _period(self, rule: DayRule) -> int:
        match rule:
            case NthOfMonth(months=months):
                return 31 * max(min((later - month - 1) % 12 + 1 for later in months) for month in months)
            case Every():
                return 7
            case Offset(count=count, counted=counted, base=base):
                step = 31 if counted == "months" else 7 if counted == "weeks" else 2
                return abs(count) * (7 if isinstance(counted, DayOfWeek) else step) + self._period(base)
        return 0

    def _reach(self, call: Call) -> int:
        lengths = (self._length(duration) for duration in (call.window, call.every) if duration)
        return sum(lengths) + _TO_END_OF.get(call.function, 0)

    def _length(self, window: Duration) -> int:
        return ceil(window.count * _LENGTHS.get(window.unit, self.cycle() or 31))


def keys(table: Table) -> tuple[Value, ...]:
    return tuple(row[0] for row in table.rows if row[0] is not None)
