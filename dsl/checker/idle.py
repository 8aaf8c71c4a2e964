"""Settings that would be accepted and then ignored.

An include serves many rulebooks, so its idle settings are left out of the plan without a word.
"""

from dsl.catalogue import FUNCTIONS
from dsl.checker.calculation import rounded
from dsl.checker.draft import Key
from dsl.checker.scope import Scope
from dsl.checker.usage import NO_BASKET

_AT_REBALANCE = ("weigh", "fix", "phase", "wait", "charge")
_OF_BASKET = (
    *_AT_REBALANCE, "reweight", "action", "dividends", "formula", "missing_price",
    "round shares", "round prices", "round fx", "round divisor",
)  # fmt: skip
_ALWAYS_IN_PLAN = ("action", "formula", "missing_price", "candidates")
_OF_REBALANCE_DAYS = {
    "at_last_rebalance", "is_rebalance_day", "next_rebalance_date", "rebalance days", "selection days",
}  # fmt: skip
_OF_CANDIDATES = {"all", *(key for key, function in FUNCTIONS.items() if function.family == "across")}
_WITHOUT_BASKET = (NO_BASKET, "take it out, or add them")


def idle_settings(scope: Scope) -> list[Key]:
    """Reports the rulebook's own, and gives those to leave out. All expressions must be checked by now."""
    idle = []
    for key, statements in scope.draft.entries.items():
        kind = key[-1] if statements[0].kind == "round" else statements[0].kind
        if reason := _why_idle(scope, kind, key):
            idle += [key] if kind not in _ALWAYS_IN_PLAN else []
            for statement in filter(scope.is_own, statements):
                phrase = rounded(statement, kind.split()[1]) if statement.kind == "round" else statement.head
                scope.report.error(f"this has no effect, as {reason[0]}", reason[1], phrase.span)
    return idle


def _why_idle(scope: Scope, kind: str, key: Key) -> tuple[str, str] | None:
    if kind in _OF_BASKET or key == ("schedule", "trigger", "reweight"):
        if scope.lacks_basket:
            return _WITHOUT_BASKET
        if kind in _AT_REBALANCE and not scope.schedules("rebalance", "reweight", "trigger"):
            return "the index is never rebalanced", "add `rebalance on …` to the schedule, or take this out"
    if kind == "select" and not scope.schedules("rebalance"):
        return "the schedule has no `rebalance on …`", "add one, or take this out"
    weighting = scope.draft.get("weighting")
    if kind == "fix" and weighting and any(step.kind == "hold" for step in weighting.body):
        return "`hold` states the shares", "take it out, or write `weight by price` for `hold`"
    formula = scope.draft.get("calculation", "formula")
    if kind == "round divisor" and formula and "shares" in formula.words:
        return "`formula shares` has no divisor", "take it out, or write `formula divisor`"
    if kind == "carry" and not (
        scope.draft.get("calculation", "round level") or scope.report.may_hide_keyword("round")
    ):
        return "the level is not rounded", "add `round level to …`, or take this out"
    # What failed its check may be the very formula that needs the setting.
    return _why_no_formula_needs(scope, kind) if not scope.has_basket and not scope.report.failed else None


def _why_no_formula_needs(scope: Scope, kind: str) -> tuple[str, str] | None:
    if kind in ("rebalance", "trigger") and not scope.vocabulary & _OF_REBALANCE_DAYS:
        reason = "there is no basket, and no formula asks for a rebalance day"
        return reason, "use `at_last_rebalance(…)`, or take it out"
    if kind == "candidates" and not scope.vocabulary & _OF_CANDIDATES and not scope.pool_sizes:
        return _WITHOUT_BASKET
    if kind == "select" and "selection days" not in scope.vocabulary:
        rebalances = (word for rule in scope.draft.all("schedule", "rebalance") for word in rule.head.walk())
        return None if any(word.text == "selection" for word in rebalances) else _WITHOUT_BASKET
    return None
