"""The `inputs` block: columns of the data, series and other rulebooks."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

from attrs import evolve

from dsl.checker import types
from dsl.checker.expressions import day, written
from dsl.checker.literals import currency_code
from dsl.checker.scope import Scope
from dsl.checker.usage import NO_BASKET
from dsl.diagnostics import fault
from dsl.plan.declarations import FieldInput, IndexInput, Input, SeriesInput
from dsl.plan.expressions import LISTING, NUMBERS, Constant, Kind, ListOf, Type
from dsl.plan.steps import CASH
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import choose_from, quoted


def check_input(scope: Scope, statement: Statement, title: str | None) -> Input:
    name, form, *traits = (part for part in statement.parts if part.kind != "text")
    if form.kind == "column":
        column = _column(scope, FieldInput(name.text, title, _type(form), span=statement.span), form)
        for at, trait in enumerate(traits):
            if any(trait.kind == earlier.kind for earlier in traits[:at]):
                raise fault("this is said twice of one input", "keep only one", trait.span)
            column = _with_trait(scope, column, trait)
        return column
    if traits:
        raise fault(
            f"`{traits[0].span.text}` is only for a column of the data", "take it out", traits[0].span
        )
    security = _security(scope, statement, form)
    scope.used |= {name.text} if security else set()
    if form.kind == "series":
        in_percent = "percent" in form.words
        return SeriesInput(name.text, title, form.parts[0].text, in_percent, security, span=statement.span)
    plan = scope.compile_input(form.parts[0])
    variant = _variant(form, [variant.code for variant in plan.rules.variants])
    return IndexInput(name.text, title, plan, variant, security, span=statement.span)


def _security(scope: Scope, statement: Statement, form: Phrase) -> str | None:
    held = form.find("security")
    if held is None or (scope.lacks_basket and not scope.is_own(statement)):
        return None
    if scope.lacks_basket:
        raise fault(f"this has no effect, as {NO_BASKET}", "take it out, or add them", held.span)
    if "percent" in form.words:
        remedy = "let a rulebook with a `level` formula earn the rate, and hold that `index` instead"
        raise fault("a rate is no price, so it cannot be held as a security", remedy, held.span)
    security = held.parts[0]
    if security.text != security.text.strip() or security.text in ("", CASH):
        raise fault(f'"{security.text}" cannot be an id', 'choose another, such as "BONDS"', security.span)
    return security.text


def check_securities(inputs: Sequence[Input]) -> None:
    first: dict[str, Input] = {}
    for one in inputs:
        if isinstance(one, FieldInput) or not one.security:
            continue
        if (other := first.setdefault(one.security, one)) is not one:
            message = f'`{other.name}` is already the security "{one.security}"'
            raise fault(message, "give each its own id", one.span)


def _variant(form: Phrase, codes: list[str]) -> str:
    rulebook, code = form.parts[0].text, form.find("name")
    if code is None and len(codes) > 1:
        raise fault(
            f'"{rulebook}" has several variants',
            f"add {quoted(f'variant {one}' for one in codes)}",
            form.span,
        )
    if code and code.text not in codes:
        raise fault(f'"{rulebook}" has no variant `{code.text}`', choose_from(code.text, codes), code.span)
    return code.text if code else codes[0]


def _type(form: Phrase) -> Type:
    word = form.words[0]
    if word == "money":
        return Type("money", True, currency_code(form.parts[0]) if form.parts else LISTING)
    return Type(cast(Kind, {"yes": "yes/no", "one": "text"}.get(word, word)), per_security=True)


def _column(scope: Scope, column: FieldInput, form: Phrase) -> FieldInput:
    if bounds := form.find("range"):
        lowest, highest = (cast(Decimal, _of_type(scope, column, bound).value) for bound in bounds.parts)
        if lowest >= highest:
            raise fault("this range is empty", "write the lower end first", bounds.span)
        return evolve(column, lowest=lowest, highest=highest)
    if form.words[0] == "one":
        choices = written(scope, form.parts[0], "the choices")
        if not isinstance(choices, ListOf) or choices.items[0].type.kind != "text":
            raise fault("`one of` takes a list of texts", 'write it like `one of ["a", "b"]`', choices.span)
        return evolve(column, choices=tuple(dict.fromkeys(str(item.value) for item in choices.items)))
    return column


def _with_trait(scope: Scope, column: FieldInput, trait: Phrase) -> FieldInput:
    if trait.kind == "per_report":
        return evolve(column, per_report=True)
    if trait.kind == "backcast":
        return evolve(column, backcast_from=day(scope, trait.parts[0], "the day to backcast from"))
    if trait.kind == "per_share":
        if column.type.kind not in ("number", "money"):
            raise fault("only a number or money can be restated `per share`", "take it out", trait.span)
        return evolve(column, per_share=True)
    fallback = _of_type(scope, column, trait.parts[0])
    if column.choices:
        types.check_choice(fallback, column.name, column.choices)
    return evolve(column, if_missing=fallback)


def _of_type(scope: Scope, column: FieldInput, phrase: Phrase) -> Constant:
    """A written value, typed as the column is."""
    what, wanted = f"a value of `{column.name}`", evolve(column.type, per_security=False)
    value = written(scope, phrase, what)
    if wanted.kind == "percent":
        types.as_percent(scope, value, what)
    elif wanted.kind == "money":
        if value.type != wanted and types.written_number(scope, value) != 0:
            unit = "each listing's currency" if wanted.currency == LISTING else wanted.currency
            remedy = "write `0`" if wanted.currency == LISTING else f"write `0`, or an amount in {unit}"
            raise fault(f"`{column.name}` is money in {unit}", remedy, phrase.span)
    else:
        types.expect(value, NUMBERS if wanted.kind == "number" else [wanted.kind], what)
    return evolve(cast(Constant, value), type=wanted)
