"""The `schedule` block, and whether its days fit together."""

from collections.abc import Callable
from datetime import time

from dsl.checker import expressions, types
from dsl.checker.days import check_calendar, check_holidays, check_timing
from dsl.checker.report import Result, checked
from dsl.checker.scope import Scope
from dsl.checker.usage import Site
from dsl.diagnostics import did_you_mean, fault
from dsl.plan.schedule import (
    Anchor,
    DayOfWeek,
    DayRule,
    NthOfMonth,
    Offset,
    Schedule,
    Ticks,
    Timing,
    Trigger,
    Wait,
)
from dsl.syntax.tree import Phrase, Statement


def check_schedule(scope: Scope) -> Schedule:
    def every(check: Callable[[Scope, Statement], Result], kind: str) -> tuple[Result, ...]:
        statements = (statement for statement in scope.draft.under("schedule") if statement.kind == kind)
        return scope.report.passing(lambda statement: check(scope, statement), statements)

    calendar, holidays = (
        scope.entry(check_calendar, "schedule", "calculate"),
        every(check_holidays, "holidays"),
    )
    rebalances, reweights = every(check_timing, "rebalance"), every(check_timing, "reweight")
    selection, weighing, fixing = (
        scope.entry(check_timing, "schedule", kind) for kind in ("select", "weigh", "fix")
    )
    _check_anchors(scope, rebalances, reweights, selection)
    for timing, what in ((selection, "selection"), (weighing, "weighing"), (fixing, "fixing")):
        if timing:
            _check_precedes(scope, timing, what, rebalances)
    triggers, phase, ticks = (
        every(_trigger, "trigger"),
        scope.entry(_phase, "schedule", "phase"),
        scope.entry(_ticks, "schedule", "tick"),
    )
    wait = scope.entry(lambda _, line: Wait("full" in line.words, span=line.span), "schedule", "wait")
    return Schedule(
        checked(calendar), holidays, rebalances, reweights, triggers, selection, weighing, fixing,
        phase or 1, wait, ticks, span=checked(scope.draft.get("schedule")).span,
    )  # fmt: skip


def _trigger(scope: Scope, statement: Statement) -> Trigger:
    test, *later = statement.parts
    condition = types.index_wide(Site(scope, "trigger").condition(test), f"`{statement.words[0]} when`")
    delay = expressions.duration(scope, later[0], "the delay", "days", lowest=0).count if later else 0
    return Trigger(condition, statement.words[0] == "reweight", delay, span=statement.span)


def _phase(scope: Scope, statement: Statement) -> int:
    return expressions.duration(scope, statement.parts[0], "phasing in", "days").count


def _ticks(scope: Scope, statement: Statement) -> Ticks:
    count, interval, opening, closing, zone = statement.parts
    unit = 60 if interval.words[0].startswith("minute") else 1
    seconds = expressions.whole_number(scope, count, "the time between ticks", 1, 24 * 3600 // unit) * unit
    opens, closes = _clock(opening), _clock(closing)
    if opens >= closes:
        raise fault(
            "the ticks end before they begin",
            "use the 24-hour clock, within one day",
            closing.span,
        )
    return Ticks(seconds, opens, closes, _zone(zone), span=statement.span)


def _clock(phrase: Phrase) -> time:
    hour, minute = (part.text for part in phrase.parts)
    try:
        return time.fromisoformat(f"{hour:0>2}:{minute}:00")
    except ValueError:
        raise fault(f"there is no time `{phrase.span.text}`", "write it like `09:30`", phrase.span) from None


def _zone(phrase: Phrase) -> str:
    from importlib.resources import files

    # The list that comes with the product, so that every machine accepts the same zones.
    zones = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    if phrase.text in zones:
        return phrase.text
    city = phrase.text.replace(" ", "_").lower()
    guess = next((zone for zone in zones if zone.lower().endswith(f"/{city}")), phrase.text)
    remedy = did_you_mean(guess, zones) or 'write it like "America/New_York"'
    raise fault(f'there is no time zone "{phrase.text}"', remedy, phrase.span)


def _origin(rule: DayRule) -> tuple[str | None, set[bool]]:
    """The day that a rule counts from, if any, and for each offset whether it goes forward."""
    forward = set()
    while isinstance(rule, Offset):
        forward.add(rule.count > 0)
        rule = rule.base
    return rule.to if isinstance(rule, Anchor) else None, forward


def _check_anchors(
    scope: Scope, rebalances: tuple[Timing, ...], reweights: tuple[Timing, ...], selection: Timing | None
) -> None:
    error, own_days = scope.report.error, "give it days of its own, such as `last day of every quarter`"
    selected_from = _origin(selection.rule)[0] if selection else None
    if selection and selected_from == "selection":
        error("the selection day is counted from itself", "count it from `rebalance`", selection.span)
    for timing in rebalances:
        anchor, forward = _origin(timing.rule)
        if anchor == "rebalance":
            error("the rebalance day is counted from itself", own_days, timing.span)
        elif anchor == "selection" and (selected_from == "rebalance" or not scope.schedules("select")):
            error("the rebalance and the selection are each counted from the other", own_days, timing.span)
        elif anchor == "selection" and forward == {False}:
            error("this rebalance comes before its selection", "write `after`", timing.span)
    for timing in reweights:
        if _origin(timing.rule)[0] in ("rebalance", "selection") and not scope.schedules("rebalance"):
            error("the schedule has no rebalance to count from", own_days, timing.span)


def _check_precedes(scope: Scope, timing: Timing, what: str, rebalances: tuple[Timing, ...]) -> None:
    if _origin(timing.rule) == ("rebalance", {True}):
        scope.report.error(f"the {what} day falls after its rebalance", "write `before`", timing.span)
    elif any(_is_later_in_month(timing.rule, rebalance.rule) for rebalance in rebalances):
        message = f"the {what} day falls later in the month than the rebalance, which uses the one before"
        scope.report.warn(
            "schedule", message, "if that is not meant, write `… days before rebalance`", timing.span
        )


def _is_later_in_month(rule: DayRule, other: DayRule) -> bool:
    if not (isinstance(rule, NthOfMonth) and isinstance(other, NthOfMonth)) or rule.months != other.months:
        return False
    if len(rule.months) == 12:  # the end of one month for the start of the next
        return False
    return _days_of_month(rule)[0] > _days_of_month(other)[1]


def _days_of_month(rule: NthOfMonth) -> tuple[int, int]:
    """About the earliest and the latest date on which the day falls."""
    n = abs(rule.n)
    first, last = (7 * n - 6, 7 * n) if isinstance(rule.counted, DayOfWeek) else (n, n * 7 // 5 + 3)
    return (first, last) if rule.n > 0 else (29 - last, 32 - first)
