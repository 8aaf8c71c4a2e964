"""The rules of types: what can meet what, and where money is converted."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from attrs import evolve

from dsl.checker.scope import Scope
from dsl.diagnostics import IdxError, fault
from dsl.plan.declarations import FieldInput
from dsl.plan.expressions import (
    LISTING,
    NUMBERS,
    QUANTITIES,
    SCALARS,
    Constant,
    Converted,
    Expression,
    Kind,
    ListOf,
    Name,
    Type,
)
from dsl.source import Span
from dsl.wording import choose_from, figure, listed, quoted

CALLED: dict[Kind, str] = {
    "number": "a number",
    "percent": "a percent",
    "money": "money",
    "text": "text",
    "date": "a date",
    "yes/no": "yes or no",
    "duration": "a duration",
    "list": "a list",
    "index": "an index",
}


def shown(expression: Expression) -> str:
    text = expression.span.text
    return f"`{text}`" if len(text) <= 40 and "\n" not in text else "this"


def expect(expression: Expression, kinds: Collection[Kind], what: str, remedy: str = "") -> Expression:
    """`what` names the place that the expression fills, such as "a condition"."""
    kind = expression.type.kind
    if kind in kinds:
        return expression
    wanted = "a single value" if kinds == SCALARS else listed(CALLED[kind] for kind in kinds)
    if not remedy:
        remedy = (
            "compare it with something" if "yes/no" in kinds and kind in SCALARS else f"write {wanted} here"
        )
    if kind == "money" and "number" in kinds:
        remedy = "divide it by other money, or take its plain amount with `number(…)`"
    raise fault(
        f"{what} must be {wanted}, but {shown(expression)} is {CALLED[kind]}", remedy, expression.span
    )


def index_wide(expression: Expression, what: str) -> Expression:
    if expression.type.per_security:
        summaries = (
            "`any(…)`, `every(…)` or `count(…)`"
            if expression.type.kind == "yes/no"
            else "`sum(…)` or `average(…)`"
        )
        raise fault(
            f"{what} needs one value for the whole index, but {shown(expression)} has one for each security",
            f'sum it up with {summaries}, or pick one security with `value_of(…, "ID")`',
            expression.span,
        )
    return expression


def per_security(expression: Expression, what: str) -> Expression:
    if not expression.type.per_security:
        message = f"{what} needs a value for each security, but {shown(expression)} is the same for all"
        raise fault(message, "use a field, or a definition made from one", expression.span)
    return expression


def written_number(scope: Scope, expression: Expression) -> Decimal | None:
    """The value of a number or percent that is written out or named."""
    written = scope.written(expression)
    if isinstance(written, Constant) and isinstance(written.value, Decimal) and written.type.kind in NUMBERS:
        return written.value
    return None


def as_percent(scope: Scope, expression: Expression, what: str) -> Expression:
    expect(expression, ("percent", "number"), what)
    number = written_number(scope, expression)
    if number and expression.type.kind == "number":
        guesses = [number * 100, number] if abs(number) <= 1 else [number]
        remedy = f"write {quoted(f'{figure(guess)}%' for guess in guesses)}{_where_declared(expression)}"
        raise fault(f"a percent is meant here, but {shown(expression)} has no `%`", remedy, expression.span)
    return expression


def converted(expression: Expression, currency: str) -> Expression:
    if expression.type.kind != "money" or expression.type.currency == currency:
        return expression
    return Converted(evolve(expression.type, currency=currency), expression, span=expression.span)


def comparable(scope: Scope, expression: Expression) -> Expression:
    """Securities can be compared only in one currency."""
    return converted(expression, scope.currency) if expression.type.currency == LISTING else expression


def alike(
    scope: Scope, values: Sequence[Expression], verb: str, span: Span, arithmetic: bool = False
) -> tuple[Type, tuple[Expression, ...]]:
    """The common type of values that must be of one kind, and the values in its currency."""
    kinds = {value.type.kind for value in values}
    differs = any(value.type.per_security for value in values)
    if "money" in kinds:
        return _alike_money(scope, values, verb, span, differs)
    if kinds == set(NUMBERS):
        if not arithmetic:
            values = [as_percent(scope, value, "it") for value in values]
        plain = any(value.type.kind == "number" and written_number(scope, value) != 0 for value in values)
        return Type("number" if plain and arithmetic else "percent", differs), tuple(values)
    if len(kinds) > 1:
        raise _unlike(
            values[0], next(one for one in values if one.type.kind != values[0].type.kind), verb, span
        )
    return Type(kinds.pop(), differs), tuple(values)


def _alike_money(
    scope: Scope, values: Sequence[Expression], verb: str, span: Span, differs: bool
) -> tuple[Type, tuple[Expression, ...]]:
    amounts = [value for value in values if value.type.kind == "money"]
    for value in values:
        number = written_number(scope, value)
        if number and value.type.kind == "number":
            raise _no_currency(value, number, comparable(scope, amounts[0]).type.currency)
        if number != 0 and value.type.kind != "money":
            raise _unlike(amounts[0], value, verb, span)
    currencies = {amount.type.currency for amount in amounts}
    currency = (currencies.pop() if len(currencies) == 1 else None) or scope.currency
    return Type("money", differs, currency), tuple(converted(value, currency) for value in values)


def _no_currency(value: Expression, number: Decimal, currency: str | None) -> IdxError:
    amount = f"{currency} {figure(number) if isinstance(value, Name) else value.span.text}"
    is_small = amount[-1].isdecimal() and number < 10_000
    remedy = f"write `{amount}`" + (f" or `{amount} million`" if is_small else "") + _where_declared(value)
    return fault(f"money is meant here, but {shown(value)} has no currency", remedy, value.span)


def _where_declared(value: Expression) -> str:
    return f" where `{value.name}` is declared" if isinstance(value, Name) else ""


def _unlike(first: Expression, second: Expression, verb: str, span: Span) -> IdxError:
    kinds = {first.type.kind, second.type.kind}
    remedy = "use values of one kind"
    if "money" in kinds and kinds <= set(QUANTITIES):
        remedy = "declare both as money, or take the plain amount with `number(…)`"
    elif "text" in kinds:
        remedy = "only text goes in quotes, and all text does"
    elif "date" in kinds:
        remedy = "write a date like `2013-05-22`"
    return fault(f"{CALLED[first.type.kind]} and {CALLED[second.type.kind]} cannot be {verb}", remedy, span)


def check_choices(scope: Scope, subject: Expression, other: Expression) -> None:
    """A text that a `one of` input is compared with must be one of its choices."""
    declaration, written = scope.declared(scope.meaning(subject)), scope.written(other)
    if isinstance(declaration, FieldInput) and declaration.choices and written:
        for item in written.items if isinstance(written, ListOf) else [written]:
            check_choice(item, declaration.name, declaration.choices)


def check_choice(item: Constant, name: str, choices: Collection[str]) -> None:
    if item.value not in choices:
        raise fault(f'`{name}` is never "{item.value}"', choose_from(str(item.value), choices), item.span)
