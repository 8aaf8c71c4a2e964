"""The type of each operator's result."""

from decimal import Decimal

from attrs import evolve

from dsl.checker.scope import Scope
from dsl.checker.types import alike, check_choices, expect, written_number
from dsl.diagnostics import fault
from dsl.plan.expressions import (
    NUMBERS,
    QUANTITIES,
    SCALARS,
    Binary,
    Conditional,
    Constant,
    Expression,
    Kind,
    ListOf,
    Operator,
    Type,
    Unary,
)
from dsl.source import Span


def unary(operator: str, operand: Expression, span: Span) -> Expression:
    if operator == "not":
        return Unary(expect(operand, ["yes/no"], "what follows `not`").type, "not", operand, span=span)
    expect(operand, QUANTITIES, "what follows `-`")
    if isinstance(operand, Constant) and isinstance(operand.value, Decimal):
        return Constant(operand.type, -operand.value, span=span)
    return Unary(operand.type, "-", operand, span=span)


def conditional(
    scope: Scope, value: Expression, condition: Expression, other: Expression, span: Span
) -> Conditional:
    expect(condition, ["yes/no"], "a condition")
    sides = [expect(side, SCALARS, "each side of `if … else`") for side in (value, other)]
    type_, (value, other) = alike(scope, sides, "the two sides of `if … else`", span)
    type_ = evolve(type_, per_security=type_.per_security or condition.type.per_security)
    return Conditional(type_, value, condition, other, span=span)


def binary(scope: Scope, operator: Operator, left: Expression, right: Expression, span: Span) -> Binary:
    kind: Kind = "yes/no"
    currency = None
    if operator in ("and", "or"):
        for side in (left, right):
            remedy = "repeat the comparison, or use `in` with a list" if isinstance(side, Constant) else ""
            expect(side, ["yes/no"], f"each side of `{operator}`", remedy)
    elif operator in ("in", "not in"):
        _check_membership(scope, left, right, span)
    elif operator in ("+", "-", "*", "/", "^"):
        kind, currency, (left, right) = _arithmetic(scope, operator, left, right, span)
    else:
        left, right = _compared(scope, operator, left, right, span)
    type_ = Type(kind, left.type.per_security or right.type.per_security, currency)
    return Binary(type_, operator, left, right, span=span)


def _check_membership(scope: Scope, left: Expression, right: Expression, span: Span) -> None:
    is_set = right.type.kind == "yes/no" and right.type.per_security
    remedy = (
        "a pool or a table is a condition by itself: leave out what is before it"
        if is_set
        else "put it in `[ ]`"
    )
    items = scope.written(expect(right, ["list"], "what follows `in`", remedy))
    assert isinstance(items, ListOf)
    expect(left, (*NUMBERS, "text", "date"), "what is looked for in a list")
    for item in items.items:
        alike(scope, [left, item], "compared", span)
    check_choices(scope, left, right)


def _compared(
    scope: Scope, operator: str, left: Expression, right: Expression, span: Span
) -> tuple[Expression, ...]:
    kinds = SCALARS if operator in ("==", "!=") else (*QUANTITIES, "date")
    for side in (left, right):
        remedy = {
            "list": "write `in` or `not in` before a list",
            "text": "compare text with `==`, `!=` or `in`",
        }
        expect(side, kinds, f"each side of `{operator}`", remedy.get(side.type.kind, ""))
    _, sides = alike(scope, [left, right], "compared", span)
    check_choices(scope, left, right)
    check_choices(scope, right, left)
    return sides


def _arithmetic(
    scope: Scope, operator: str, left: Expression, right: Expression, span: Span
) -> tuple[Kind, str | None, tuple[Expression, ...]]:
    sides = (left, right)
    remedies = {
        "date": "count the days with `days_between(…, …)`",
        "yes/no": "make it a number with `1 if … else 0`",
    }
    for side in sides:
        kinds = NUMBERS if operator == "^" else QUANTITIES
        expect(side, kinds, f"each side of `{operator}`", remedies.get(side.type.kind, ""))
    if operator in ("+", "-"):
        type_, brought = alike(scope, sides, "added or subtracted", span, arithmetic=True)
        return type_.kind, type_.currency, brought
    if operator == "/" and written_number(scope, right) == 0:
        raise fault("this divides by zero", "divide by something else", right.span)
    amounts = [side for side in sides if side.type.kind == "money"]
    if not amounts:
        return _kind_of_product(scope, operator, left, right), None, sides
    if len(amounts) == 2 and operator == "/":
        return "number", None, alike(scope, sides, "divided", span)[1]
    if len(amounts) == 2 or (operator == "/" and amounts[0] is right):
        message = (
            "money cannot be multiplied by money"
            if operator == "*"
            else "a number cannot be divided by money"
        )
        raise fault(message, "take its plain amount with `number(…)`", right.span)
    return "money", amounts[0].type.currency, sides


def _kind_of_product(scope: Scope, operator: str, left: Expression, right: Expression) -> Kind:
    """A percent of a percent is one, and so is twice a weight; a percent of a count is not."""
    kinds = (left.type.kind, right.type.kind)
    if operator != "*":
        return "percent" if operator == "/" and kinds == ("percent", "number") else "number"
    share, other = (left, right) if kinds[0] == "percent" else (right, left)
    scaled = other.type.kind == "percent" or (scope.written(other) and not scope.written(share))
    return "percent" if share.type.kind == "percent" and scaled else "number"
