"""The value of any expression: operators and names here, fields and functions in their own modules."""

from collections.abc import Callable

import numpy as np

from dsl.diagnostics import fault
from dsl.plan import expressions as nodes
from dsl.plan.declarations import Definition, Parameter
from dsl.plan.expressions import LISTING, Expression, Value
from dsl.plan.rulebook import Rules
from interpreter.arrays import Floats, Ints, Mask, Values, is_missing
from interpreter.context import Context
from interpreter.days import iso
from interpreter.expressions import across, declared, each, fields, operators, over_time
from interpreter.expressions.frame import Frame, as_cell, spread
from interpreter.expressions.reach import Reach
from interpreter.market.rates import no_rate

FUNCTIONS = each.FUNCTIONS | across.FUNCTIONS | over_time.FUNCTIONS


class Evaluator:
    def __init__(self, context: Context, rules: Rules, pool_on: Callable[[str, int], Ints]) -> None:
        self.context: Context = context
        self.rules, self.pool_on = rules, pool_on
        self.reach = Reach(rules)

    def __call__(self, expression: Expression, frame: Frame) -> Values:
        match expression:
            case nodes.Name():
                return self.name(expression, frame)
            case nodes.Constant():
                return as_cell(expression.value)
            case nodes.Binary():
                return operators.binary(self, expression, frame)
            case nodes.Call():
                with np.errstate(all="ignore"):
                    return FUNCTIONS[expression.function](self, expression, frame)
            case nodes.Unary():
                operand = self(expression.operand, frame)
                return -operand if expression.operator == "-" else 1 - operand
            case nodes.Conditional():
                return operators.conditional(self, expression, frame)
            case nodes.Converted():
                amounts, source = self(expression.operand, frame), str(expression.operand.type.currency)
                return self.converted(amounts, source, str(expression.type.currency), expression, frame)
        raise TypeError(expression)

    def row(self, expression: Expression, frame: Frame) -> Values:
        """On a frame of one day: a value for each security."""
        return np.asarray(frame.full(self(expression, frame))[0])

    def number(self, expression: Expression, frame: Frame) -> float:
        """Of an index-wide expression on the frame's first day."""
        return float(self(expression, frame)[0, 0])

    def name(self, name: nodes.Name, frame: Frame) -> Values:
        if name.origin == "field":
            return fields.FIELDS[name.name](self, name, frame)
        if name.origin == "pool":
            return frame.day_by_day(lambda one: self._in_pool(name.name, one))
        if name.origin in ("definition", "parameter"):
            declaration = self.rules.declarations[name.name]
            assert isinstance(declaration, Definition | Parameter)
            return self(declaration.value, frame)
        return declared.value(self, name, frame)

    def items(self, expression: Expression) -> list[Value] | None:
        """Of a list, or of a name that stands for one."""
        expression = self.reach.resolved(expression)
        return [item.value for item in expression.items] if isinstance(expression, nodes.ListOf) else None

    def converted(self, amounts: Floats, source: str, target: str, rule: Expression, frame: Frame) -> Floats:
        context = self.context
        if source == LISTING:
            rates = context.listings.rates(frame.days, frame.columns, target)
        else:
            rates = context.market.rates.at(source, target, frame.days)[:, None]
        if rates is None:
            return amounts
        if cell := self.first_cell(np.isnan(rates) & ~is_missing(amounts) & (amounts != 0), rule, frame):
            day, column = cell
            if source == LISTING and column is not None:
                source = context.listings.currencies[column]
            purpose = "this rule" if column is None else f"`{context.market.ids[column]}`"
            raise no_rate(source, target, day, purpose, rule.span)
        return np.where(amounts == 0, 0.0, amounts * rates)

    def refuse(self, cells: Mask, rule: Expression, frame: Frame, problem: str, remedy: str) -> None:
        """Stops at the first of these cells that is needed."""
        if cell := self.first_cell(cells, rule, frame):
            day, column = cell
            security = "" if column is None else f" for `{self.context.market.ids[column]}`"
            raise fault(f"{problem}{security} on {iso(day)}", remedy, rule.span)

    def first_cell(self, cells: Mask, rule: Expression, frame: Frame) -> tuple[int, int | None] | None:
        if not cells.any():
            return None
        needed = cells & frame.needed
        per_security = rule.type.per_security
        found = np.argwhere(
            frame.full(needed if per_security else np.asarray(needed.any(axis=1))[:, None], per_security)
        )
        if not len(found):
            return None
        return int(frame.days[found[0, 0]]), int(frame.columns[found[0, 1]]) if per_security else None

    def _in_pool(self, name: str, frame: Frame) -> Floats:
        members = self.pool_on(name, int(frame.days[0]))
        return spread(np.ones(len(members)), members, frame.columns, 0.0)
