"""The steps of the weighting, and whether they can come to 100%."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import Literal, cast

from attrs import evolve

from dsl.checker import types
from dsl.checker.caps import check_floors, check_limit
from dsl.checker.expressions import constant, whole_number
from dsl.checker.scope import Scope
from dsl.checker.steps import WHOLE, Flow, Steps, fraction, groups, measure, require_ordering
from dsl.checker.usage import Site
from dsl.diagnostics import fault
from dsl.plan.expressions import QUANTITIES, Conditional, Expression
from dsl.plan.node import walk
from dsl.plan.steps import (
    CASH,
    Equal,
    Hold,
    LargeWeightsCap,
    Limit,
    Refer,
    Remainder,
    Step,
    Tier,
    Weigh,
    Weighting,
)
from dsl.source import Span
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import percent

_FIRST_WEIGHT = "put a step such as `equal` or `weight by …` before it"


def check_weighting(scope: Scope, statement: Statement, selected: Flow) -> Weighting:
    start = Flow(ordered=selected.ordered or selected.referred, most=selected.most, total=Decimal(0))
    # The statement that becomes `Weighting.refuge` has a use even if the step before it gives out 100%.
    refuges = [one.span for one in statement.body if selected.screened and one.words == ["remainder", "to"]]
    steps, flow = Steps(scope, _step, _after, partial(_review, refuges[:1])).block(statement, start)
    if not flow.referred:
        if not flow.weighted:
            remedy = "begin with a step that always runs, or use `when` and `otherwise`"
            scope.report.error("on some days this weighting gives no weights", remedy, statement.head.span)
        scope.report.attempt(_require_whole, flow, statement.head.span)
    return Weighting(steps, span=statement.span)


def _step(site: Site, statement: Statement, flow: Flow) -> Step:
    head, span = statement.head, statement.span
    match statement.kind:
        case "equal":
            return Equal(groups(site, head.find("per")), span=span)
        case "weight" if "by" in head.words:
            return Weigh(
                _not_negative(site.scope, measure(site, head.parts[0], "`weight by`")), True, span=span
            )
        case "weight":
            value = site.value(head.parts[0], QUANTITIES, "a weight")
            if value.type.kind == "money":
                raise fault(
                    "a weight cannot be money",
                    "write `weight by` for weights in proportion to it",
                    value.span,
                )
            return Weigh(
                _not_negative(site.scope, types.as_percent(site.scope, value, "a weight")), False, span=span
            )
        case "hold":
            shares = site.value(head.parts[0], ["number"], "a number of shares")
            if (number := types.written_number(site.scope, shares)) is not None and number <= 0:
                raise fault("the number of shares must be above 0", "write `hold 1 share`", shares.span)
            return Hold(shares, span=span)
        case "tier":
            return _tier(site, statement, flow)
        case "remainder":
            return _remainder(site, statement, flow)
    if not flow.weighted:
        raise fault(f"there are no weights to {head.words[0]} yet", _FIRST_WEIGHT, span)
    _require_whole(flow, span)
    return check_limit(site, statement, flow)


def _not_negative(scope: Scope, weight: Expression) -> Expression:
    if isinstance(meant := scope.meaning(weight), Conditional):
        _not_negative(scope, meant.value)
        _not_negative(scope, meant.otherwise)
    elif (types.written_number(scope, weight) or 0) < 0:
        remedy = (
            "hold the short side in a rulebook of its own, and take off its return in a variant's `level`"
        )
        raise fault("a weight cannot be negative", remedy, weight.span)
    return weight


def _tier(site: Site, statement: Statement, flow: Flow) -> Tier:
    *ends, weight = statement.parts
    first, last = (whole_number(site.scope, end, "a rank") for end in (ends[0], ends[-1]))
    if first > last:
        raise fault("these ranks run backwards", f"write `ranks {last} to {first}`", statement.span)
    value = fraction(evolve(site, ordered=True), weight, "a weight", zero=True)
    require_ordering(flow, statement, "end the selection with `order by …` or `keep top … by …`")
    if flow.most is not None and last > flow.most:
        message = f"there is no rank {last}, as the selection has at most {flow.most} securities"
        raise fault(message, "change the ranks, or the count in the selection", statement.span)
    return Tier(first, last, value, span=statement.span)


def _remainder(site: Site, statement: Statement, flow: Flow) -> Remainder:
    how = cast(Literal["pro rata", "equally", "by", "to"], " ".join(statement.words[1:]))
    if how == "pro rata" and not flow.weighted:
        raise fault("there are no weights to scale yet", _FIRST_WEIGHT, statement.span)
    by = measure(site, statement.parts[0], "`remainder by`") if how == "by" else None
    to = _recipient(site.scope, statement.parts[0]) if how == "to" else None
    if flow.total is not None and flow.total > WHOLE:
        raise fault(f"the weights already come to {percent(flow.total)}", "lower them", statement.span)
    return Remainder(how, by, to, span=statement.span)


def _recipient(scope: Scope, phrase: Phrase) -> str:
    if (phrase.kind, phrase.text) == ("name", "cash") and not scope.knows("cash"):
        return CASH
    return str(constant(scope, phrase, ("text",), "an id").value)


def _require_whole(flow: Flow, span: Span) -> None:
    if flow.weighted and flow.total is not None and flow.total != WHOLE:
        remedy = (
            "raise them, or add `remainder pro rata` or `remainder equally`"
            if flow.total < WHOLE
            else "lower them"
        )
        raise fault(f"the weights come to {percent(flow.total)}, not 100%", remedy, span)


def _after(scope: Scope, statement: Statement, step: Step | None, flow: Flow) -> Flow:
    flow = evolve(flow, limits=(statement,) if isinstance(step, Limit | LargeWeightsCap) else ())
    if isinstance(step, Tier):
        return evolve(flow, weighted=True, total=_total_with(scope, step, flow), tiers=(*flow.tiers, step))
    if flow.most and statement.words[:2] == ["remainder", "to"]:
        flow = evolve(flow, most=flow.most + 1)
    total = WHOLE if step and _leaves_nothing(step) else None
    return evolve(flow, weighted=True, total=total, tiers=())


def _total_with(scope: Scope, tier: Tier, flow: Flow) -> Decimal | None:
    for other in flow.tiers:
        if other.first <= tier.last and tier.first <= other.last:
            message = f"rank {max(tier.first, other.first)} already has a weight, from line {other.span.line}"
            scope.report.error(message, "give each rank one weight", tier.span)
            return None
    weight = types.written_number(scope, tier.weight)
    replaces_some = flow.weighted and not flow.tiers
    if weight is None or flow.total is None or replaces_some:
        return None
    return flow.total + weight * (tier.last - tier.first + 1)


def _review(refuges: Sequence[Span], scope: Scope, steps: Sequence[Step]) -> None:
    for before, step in pairwise(steps):
        if isinstance(step, Remainder) and _leaves_nothing(before) and step.span not in refuges:
            message, remedy = "there is no remainder, as the step before gives out 100%", "take this step out"
            if step.to and isinstance(before, Limit) and before.bound == "cap":
                remedy += ", or leave one by writing the cap like `weight min(weight, 8%)`"
            scope.report.error(message, remedy, step.span)
    _check_overwritten(scope, steps)
    check_floors(scope, steps)


def _check_overwritten(scope: Scope, steps: Sequence[Step]) -> None:
    unread: Step | None = None
    for step in steps:
        if _reads_weight(scope, step):
            unread = None
        if unread and isinstance(step, Equal | Weigh | Hold):
            message = f"this step has no effect, as line {step.span.line} sets every weight anew"
            remedy = "take one of them out, or build on it with `weight by weight * …`"
            scope.report.error(message, remedy, unread.span)
        # Limits stay in force, and a referral ends the weighting, so neither is ever lost.
        if not any(isinstance(node, Limit | LargeWeightsCap | Refer) for node in walk(step)):
            unread = step


def _leaves_nothing(step: Step) -> bool:
    return isinstance(step, Equal | Hold | Remainder | Limit | LargeWeightsCap) or (
        isinstance(step, Weigh) and step.proportional
    )


def _reads_weight(scope: Scope, step: Step) -> bool:
    return any(
        "weight" in scope.traits_of(node).fields for node in walk(step) if isinstance(node, Expression)
    )
