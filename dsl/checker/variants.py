"""The variants: their identifiers, start levels, dividends and formulas."""

import re
from datetime import date
from decimal import Decimal

from dsl.checker import expressions, types
from dsl.checker.literals import currency_code
from dsl.checker.report import checked
from dsl.checker.scope import Scope
from dsl.checker.steps import fraction
from dsl.checker.traits import LEVEL
from dsl.checker.usage import Site
from dsl.diagnostics import fault
from dsl.plan.calculation import Dividends, Scaling, Variant
from dsl.plan.expressions import NUMBERS, Expression
from dsl.syntax.tree import Phrase, Statement

# In tables that have a column for each variant.
_HEADINGS = ("date", "time", "year", "period", "measure")


def check_variants(scope: Scope) -> tuple[Variant, ...]:
    variants = scope.report.passing(lambda code: _variant(scope, code), scope.draft.keys_after("variant"))
    codes: dict[str, Variant] = {}
    isins: dict[str, Variant] = {}
    for variant in variants:
        if variant.code.lower() in _HEADINGS:
            message = f"`{variant.code}` heads another column of the results"
            scope.report.error(message, "choose another code, such as PR or TR", variant.span)
        if (first := codes.setdefault(variant.code.lower(), variant)) is not variant:
            scope.report.error(
                f"there is already a variant `{first.code}`", "choose another code", variant.span
            )
        isin = dict(variant.identifiers).get("isin")
        if isin and (first := isins.setdefault(isin, variant)) is not variant:
            span = checked(scope.draft.get("variant", variant.code, "isin")).span
            scope.report.error(f"variant `{first.code}` has the same ISIN", "give each variant its own", span)
    return variants


def check_scaling_days(scope: Scope, variants: tuple[Variant, ...], start: date) -> None:
    for scaling in filter(None, (variant.scaling for variant in variants)):
        if scaling.on < start:
            message = f"there is no level to scale before the start on {start}"
            scope.report.error(message, "choose a later day", scaling.span)


def _variant(scope: Scope, code: str) -> Variant:
    headings = scope.draft.all("variant", code)
    named = [statement for statement in scope.draft.under("variant", code) if statement.kind == "identifier"]
    start = start_of(scope, code)
    variant = Variant(
        code,
        next(filter(None, (heading.title for heading in reversed(headings))), None),
        scope.report.passing(_identifier, named),
        scope.entry(lambda _, statement: currency_code(statement.parts[0]), "variant", code, "currency")
        or scope.currency,
        scope.report.attempt(_level, scope, start) if start else None,
        scope.entry(_dividends, "variant", code, "dividends") if scope.has_basket else None,
        scope.entry(_formula, "variant", code, "level"),
        scope.entry(_scaling, "variant", code, "scale"),
        span=headings[-1].span,
    )
    _check_complete(scope, variant, headings[-1].head, start)
    return variant


def start_of(scope: Scope, code: str) -> Phrase | None:
    """Where the variant's start level is written."""
    own, index = scope.draft.get("variant", code, "start_at"), scope.draft.get("index", "start")
    if own:
        return own.parts[0]
    return index.parts[1] if index and len(index.parts) > 1 else None


def _check_complete(scope: Scope, variant: Variant, heading: Phrase, start: Phrase | None) -> None:
    code, missing = variant.code, scope.report.missing
    if scope.has_basket and not scope.draft.get("variant", code, "dividends"):
        remedy = "add `dividends all gross`, `dividends all net` or `dividends none`"
        missing("dividends", f"variant `{code}` does not say what happens to dividends", remedy, heading.span)
    if scope.lacks_basket and not scope.draft.get("variant", code, "level"):
        remedy = "add `level = …` to it, or add a `selection` and a `weighting`"
        missing("level", f"nothing says how variant `{code}` is calculated", remedy, heading.span)
    traits = scope.traits_of(variant.level) if variant.level else None
    if (
        start is None
        and scope.draft.get("index", "start")
        and (scope.has_basket or (traits and LEVEL in traits.series))
    ):
        why = "" if scope.has_basket else "builds on its own earlier level, but "
        remedy = "add `at 100` to the index's `start`, or `start at 100` to the variant"
        missing("start", f"variant `{code}` {why}has no start level", remedy, heading.span)


def _identifier(statement: Statement) -> tuple[str, str]:
    scheme, text = statement.words[0], statement.parts[0]
    if not text.text.strip():
        raise fault(f"this `{scheme}` is empty", "fill it in, or take it out", text.span)
    if scheme == "isin":
        if not re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", text.text):
            raise fault(
                "this is not an ISIN",
                "write 2 capital letters, 9 capitals or digits, and a check digit",
                text.span,
            )
        if (digit := _check_digit(text.text[:-1])) != text.text[-1]:
            remedy = f"look for a slip in it: the rest would give the check digit {digit}"
            raise fault("the last digit of this ISIN does not fit the others", remedy, text.span)
    return scheme, text.text


def _check_digit(body: str) -> str:
    """Luhn's, with A as 10 up to Z as 35."""
    digits = "".join(str(int(character, 36)) for character in body)
    total = sum(sum(divmod(int(digit) * (2 - at % 2), 10)) for at, digit in enumerate(reversed(digits)))
    return str(-total % 10)


def _level(scope: Scope, phrase: Phrase) -> Decimal:
    level = expressions.number(scope, phrase, "a level")
    if level <= 0:
        raise fault("a level must be above 0", "write one such as `100`", phrase.span)
    return level


def _dividends(scope: Scope, statement: Statement) -> Dividends:
    which, rate = statement.words[1], None
    if statement.parts:
        what = "a rate of withholding tax"
        expressions.written(scope, statement.parts[0], what)
        rate = types.written_number(scope, fraction(Site(scope, "step"), statement.parts[0], what, zero=True))
    regular, special = which in ("all", "regular"), which in ("all", "special")
    return Dividends(regular, special, "net" in statement.words, rate, span=statement.span)


def _formula(scope: Scope, statement: Statement) -> Expression:
    value = Site(scope, "daily series").value(statement.parts[0], NUMBERS, "a level")
    return types.index_wide(value, "a level")


def _scaling(scope: Scope, statement: Statement) -> Scaling:
    level, on = statement.parts
    return Scaling(
        _level(scope, level), expressions.day(scope, on, "the day to scale on"), span=statement.span
    )
