"""Settings that would be accepted and then ignored, and names that nothing uses.

An include serves many rulebooks, so only the rulebook's own statements are held to this.
"""

from collections.abc import Sequence

from dsl.checker.calculation import rounded
from dsl.checker.draft import Key, name_of
from dsl.checker.scope import Scope
from dsl.checker.usage import NO_BASKET
from dsl.diagnostics import did_you_mean
from dsl.exchanges import EXCHANGES
from dsl.plan.node import walk
from dsl.plan.rulebook import Rules
from dsl.plan.schedule import Sessions
from dsl.syntax.tree import Statement

_AT_REBALANCE = ("weigh", "fix", "phase", "wait", "charge")
_OF_BASKET = (
    *_AT_REBALANCE, "reweight", "action", "dividends", "formula", "missing_price",
    "round shares", "round prices", "round fx", "round divisor",
)  # fmt: skip
_OF_REBALANCE_DAYS = {"at_last_rebalance", "is_rebalance_day", "rebalance days", "selection days"}
_CALLED = {"define": "definition"}


def idle_settings(scope: Scope) -> list[Key]:
    """Reports the rulebook's own, and gives the keys of all. It is for after everything else is checked."""
    idle = []
    for key, statements in scope.draft.entries.items():
        kind = key[-1] if statements[0].kind == "round" else statements[0].kind
        if reason := _why_idle(scope, kind, key):
            idle.append(key)
            for statement in filter(scope.is_own, statements):
                span = (
                    rounded(statement, kind.split()[1]).span
                    if statement.kind == "round"
                    else statement.head.span
                )
                scope.report.error(f"this has no effect, as {reason[0]}", reason[1], span)
    return idle


def _why_idle(scope: Scope, kind: str, key: Key) -> tuple[str, str] | None:
    if scope.lacks_basket and (kind in _OF_BASKET or key == ("schedule", "trigger", "reweight")):
        return NO_BASKET, "take it out, or add them"
    if kind == "select" and not scope.schedules("rebalance"):
        return "the schedule has no `rebalance on …`", "add one, or take this out"
    if kind in _AT_REBALANCE and not scope.schedules("rebalance", "reweight", "trigger"):
        return "the index is never rebalanced", "add `rebalance on …` to the schedule, or take this out"
    formula = scope.draft.get("calculation", "formula")
    if kind == "round divisor" and formula and "shares" in formula.words:
        return "`formula shares` has no divisor", "take it out, or write `formula divisor`"
    if (
        kind == "carry"
        and not scope.draft.get("calculation", "round level")
        and not scope.report.may_hide_keyword("round")
    ):
        return "the level is not rounded", "add `round level to …`, or take this out"
    if scope.lacks_basket and not scope.report.failed:
        if kind in ("rebalance", "trigger") and not scope.vocabulary & _OF_REBALANCE_DAYS:
            return (
                "there is no basket, and no formula asks for a rebalance day",
                "use `at_last_rebalance(…)`, or take it out",
            )
        if kind == "select" and "selection days" not in scope.vocabulary and not _is_anchor(scope):
            return NO_BASKET, "take it out, or add them"
    return None


def _is_anchor(scope: Scope) -> bool:
    return any(
        word.text == "selection"
        for rule in scope.draft.all("schedule", "rebalance")
        for word in rule.head.walk()
    )


def warn_of_doubtful(scope: Scope, rules: Rules) -> None:
    report, counted = (
        scope.report,
        {code for node in walk(rules.schedule) if isinstance(node, Sessions) for code in node.exchanges},
    )
    for holidays in rules.schedule.holidays:
        code = holidays.exchange
        guess = (
            did_you_mean(code, EXCHANGES) if code and code not in counted and code not in EXCHANGES else None
        )
        if guess:
            report.warn(
                "schedule", f"these are the holidays of a new exchange `{code}`", guess, holidays.span
            )
    for variant in rules.variants:
        if variant.level is None:
            continue
        traits = scope.traits_of(variant.level)
        if rules.selection and "basket" not in traits.fields and not traits.series - {"level"}:
            message = f"the level of `{variant.code}` makes no use of the basket"
            report.warn("levels", message, "use `basket` in it", variant.level.span)
        elif (
            variant.start_level
            and not traits.series
            and "basket" not in traits.fields
            and "at_start" not in scope.vocabulary
        ):
            message = f"the level of `{variant.code}` does not build on its start level, and may jump on the second day"
            report.warn(
                "levels",
                message,
                "use `previous(level)` in it, or leave out the start level",
                variant.level.span,
            )


def warn_of_unused(scopes: Sequence[Scope]) -> None:
    used = set().union(*(scope.used for scope in scopes))
    first: dict[str, Statement] = {}
    for scope in scopes:
        for statement in filter(scope.is_own, scope.draft.under("name")):
            first.setdefault(name_of(statement).text, statement)
    for name, statement in first.items():
        if name not in used:
            message = f"the {_CALLED.get(statement.kind, statement.kind)} `{name}` is never used"
            scopes[0].report.warn("unused names", message, "use it, or take it out", name_of(statement).span)
