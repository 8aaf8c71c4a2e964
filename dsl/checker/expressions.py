"""Phrases to typed expressions, and to the plain values that the plan holds outside expressions."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import cast

from attrs import evolve

from dsl import limits
from dsl.checker import calls, literals, operators
from dsl.checker.report import each
from dsl.checker.scope import Scope
from dsl.checker.types import alike, expect, shown
from dsl.diagnostics import fault
from dsl.plan.expressions import NUMBERS, Constant, Duration, Expression, Kind, ListOf, Operator, Type, Unit
from dsl.syntax.tree import Phrase
from dsl.wording import listed


def expression(scope: Scope, phrase: Phrase) -> Expression:
    if phrase.kind in ("text", "date", "number", "amount", "money"):
        return literals.literal(phrase)
    with scope.deeper(phrase.span):
        check, span = partial(expression, scope), phrase.span
        match phrase.kind:
            case "name":
                return scope.lookup(phrase)
            case "brackets":
                return evolve(check(phrase.parts[0]), span=span)
            case "duration":
                length = literals.duration(
                    whole_number(scope, phrase.parts[0], "a duration", 0), phrase.words, span
                )
                return Constant(Type("duration"), length, span=span)
            case "list":
                return _list(scope, phrase)
            case "call":
                return calls.call(scope, phrase, check)
            case "unary":
                return operators.unary(phrase.words[0], check(phrase.parts[0]), span)
            case "binary":
                left, right = each(check, phrase.parts)
                return operators.binary(scope, cast(Operator, " ".join(phrase.words)), left, right, span)
        value, condition, otherwise = each(check, phrase.parts)
        return operators.conditional(scope, value, condition, otherwise, span)


def _list(scope: Scope, phrase: Phrase) -> ListOf:
    items = each(
        lambda item: constant(scope, item, (*NUMBERS, "text", "date"), "an item of a list"), phrase.parts
    )
    alike(scope, items, "in one list", phrase.span)
    return ListOf(Type("list"), items, span=phrase.span)


def written(scope: Scope, phrase: Phrase, what: str) -> Constant | ListOf:
    """A value that is written out, or a parameter's."""
    value = expression(scope, phrase)
    if found := scope.written(value):
        return evolve(found, span=phrase.span)
    raise fault(
        f"{what} cannot be worked out from {shown(value)}",
        "write the value itself, or name a parameter",
        phrase.span,
    )


def constant(scope: Scope, phrase: Phrase, kinds: tuple[Kind, ...], what: str) -> Constant:
    value = expect(written(scope, phrase, what), kinds, what)
    assert isinstance(value, Constant)
    return value


def number(scope: Scope, phrase: Phrase, what: str) -> Decimal:
    return cast(Decimal, constant(scope, phrase, ("number",), what).value)


def whole_number(
    scope: Scope, phrase: Phrase, what: str, lowest: int = 1, highest: int = limits.COUNT
) -> int:
    value = number(scope, phrase, what)
    if not lowest <= value <= highest or value != int(value):
        raise fault(
            f"{what} cannot be {value:f}", f"write a whole number from {lowest} to {highest:_}", phrase.span
        )
    return int(value)


def day(scope: Scope, phrase: Phrase, what: str) -> date:
    value = written(scope, phrase, what)
    expect(value, ["date"], what, "write it like `2013-05-22`, without quotes")
    return cast(date, cast(Constant, value).value)


def duration(scope: Scope, phrase: Phrase, what: str, *units: Unit, lowest: int = 1) -> Duration:
    value = written(scope, phrase, what)
    expect(value, ["duration"], what, f"write it like `2 {units[0]}`")
    length = cast(Duration, cast(Constant, value).value)
    if length.unit not in units:
        raise fault(f"{what} is counted in {listed(units)}", f"write it like `2 {units[0]}`", phrase.span)
    if length.count < lowest:
        raise fault(f"{what} cannot be 0 {length.unit}", "write 1 or more", phrase.span)
    return length
