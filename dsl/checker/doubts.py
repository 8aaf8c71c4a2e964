"""Warnings of what is allowed, but is seldom meant."""

from collections.abc import Sequence

from dsl.checker.draft import name_of
from dsl.checker.scope import Scope
from dsl.checker.traits import LEVEL
from dsl.diagnostics import did_you_mean
from dsl.exchanges import EXCHANGES
from dsl.plan.calculation import Variant
from dsl.plan.node import walk
from dsl.plan.rulebook import Rules
from dsl.plan.schedule import Schedule, Sessions
from dsl.syntax.tree import Statement


def warn_of_doubts(scope: Scope, rules: Rules) -> None:
    _new_exchanges(scope, rules.schedule)
    for variant in rules.variants:
        _loose_formula(scope, variant)
    treatment, kept = (
        scope.draft.get("actions", "dividend"),
        (variant.dividends for variant in rules.variants),
    )
    if (
        treatment
        and scope.is_own(treatment)
        and all(one and not (one.regular or one.special) for one in kept)
    ):
        message = "this has no effect, as every variant has `dividends none`"
        scope.report.warn("idle settings", message, "take it out, or change a variant", treatment.span)
    start = scope.draft.get("index", "start")
    has_own = (scope.draft.get("variant", variant.code, "start_at") for variant in rules.variants)
    if start and scope.is_own(start) and len(start.parts) > 1 and rules.variants and all(has_own):
        message = "this start level has no effect, as every variant has its own"
        scope.report.warn("idle settings", message, "take it out", start.parts[1].span)


def _new_exchanges(scope: Scope, schedule: Schedule) -> None:
    counted = {code for node in walk(schedule) if isinstance(node, Sessions) for code in node.exchanges}
    for holidays in schedule.holidays:
        code = holidays.exchange
        if (
            code
            and code not in counted
            and code not in EXCHANGES
            and (guess := did_you_mean(code, EXCHANGES))
        ):
            scope.report.warn(
                "schedule", f"these are the holidays of a new exchange `{code}`", guess, holidays.span
            )


def _loose_formula(scope: Scope, variant: Variant) -> None:
    traits = scope.traits_of(variant.level) if variant.level else None
    if not variant.level or not traits or "basket" in traits.fields or traits.series - {LEVEL}:
        return
    if scope.has_basket:
        message = f"the level of `{variant.code}` makes no use of the basket"
        scope.report.warn("levels", message, "use `basket` in it", variant.level.span)
    elif variant.start_level and not traits.series and "at_start" not in scope.vocabulary:
        message = f"the level of `{variant.code}` does not build on its start level, and may jump from it"
        remedy = "use `previous(level)` in it, or leave out the start level"
        scope.report.warn("levels", message, remedy, variant.level.span)


def warn_of_unused(scopes: Sequence[Scope]) -> None:
    """A name counts as used if the rules of any time use it. An include may well offer more than is used."""
    used = set().union(*(scope.used for scope in scopes))
    first: dict[str, Statement] = {}
    for scope in scopes:
        for statement in filter(scope.is_own, scope.draft.under("name")):
            first.setdefault(name_of(statement).text, statement)
    for name, statement in first.items():
        if name not in used:
            message = (
                f"the {'definition' if statement.kind == 'define' else statement.kind} `{name}` is never used"
            )
            scopes[0].report.warn("unused names", message, "use it, or take it out", name_of(statement).span)
