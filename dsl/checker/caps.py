"""Caps and floors, and whether they can be met."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, cast

from dsl.checker import types
from dsl.checker.scope import Scope
from dsl.checker.steps import WHOLE, Flow, fraction, groups
from dsl.checker.usage import Site
from dsl.diagnostics import fault
from dsl.plan.expressions import Expression
from dsl.plan.steps import LargeWeightsCap, Limit, Step
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import percent


def check_limit(site: Site, statement: Statement, flow: Flow) -> Limit | LargeWeightsCap:
    head, bound = statement.head, cast(Literal["cap", "floor"], statement.words[0])
    per = next(iter(groups(site, head.find("group"))), None)
    figures = [part for part in head.parts if part.kind not in ("group", "where", "sleeve", "excess")]
    limit = fraction(site, figures[-1], f"a {bound}", zero=True)
    where, sleeve, excess, total = *map(head.find, ("where", "sleeve", "excess")), "total" in head.words
    if excess and (bound == "floor" or per or total):
        raise fault("`excess equally` is only for a cap on each security", "take it out", excess.span)
    _check_alone(statement, flow)
    if statement.kind == "large_weights":
        threshold = types.index_wide(fraction(site, figures[0], "the size of a large weight"), "a threshold")
        return LargeWeightsCap(threshold, types.index_wide(limit, "a cap on a sum"), per, span=statement.span)
    if total and not where:
        raise fault(
            "the total of all weights is always 100%", "say which are meant: add `where …`", statement.span
        )
    if total:
        types.index_wide(limit, f"a {bound} on a total")
    covered = site.condition(where.parts[0]) if where else None
    within = _sleeves(site, sleeve.parts[0], per) if sleeve else None
    step = Limit(bound, limit, per, total, covered, within, bool(excess), span=statement.span)
    _check_count(site.scope, step, flow)
    return step


def _sleeves(site: Site, phrase: Phrase, per: Expression | None) -> Expression:
    within = types.per_security(site.value(phrase, ["text", "yes/no"], "what follows `within`"), "`within`")
    if within == per:
        message = f"each {types.shown(within)} cannot both be limited and keep its weight"
        raise fault(message, "take out `within …`, or the name after `each`", phrase.span)
    return within


def _check_alone(statement: Statement, flow: Flow) -> None:
    """Limits that follow each other are met together, and that is done in proportion."""
    for other in flow.limits:
        if statement.head.find("excess") or other.head.find("excess"):
            message = f"this is met together with line {other.span.line}, so no excess can be shared equally"
            raise fault(message, "take out `excess equally`, or put this step inside an `if`", statement.span)


def _check_count(scope: Scope, step: Limit, flow: Flow) -> None:
    limit = types.written_number(scope, step.limit)
    if limit is None or not flow.most or flow.branched or step.where:
        return
    reach, even = f"{flow.most} securities at {percent(limit)} each", WHOLE / flow.most
    if step.bound == "cap" and flow.most * limit < WHOLE:
        remedy = f"raise the cap to {percent(even.quantize(Decimal('0.0001'), 'ROUND_UP'))}, or select more"
    elif step.bound == "floor" and not step.per and flow.most * limit > WHOLE:
        remedy = (
            f"lower the floor to {percent(even.quantize(Decimal('0.0001'), 'ROUND_DOWN'))}, or select fewer"
        )
    else:
        return
    raise fault(
        f"this {step.bound} cannot be met: {reach} come to {percent(flow.most * limit)}", remedy, step.span
    )


def check_floors(scope: Scope, steps: Sequence[Step]) -> None:
    limits = [step for step in steps if isinstance(step, Limit) and not step.where]
    caps: dict[Expression | None, Decimal] = {}
    written = [
        (step, number) for step in limits if (number := types.written_number(scope, step.limit)) is not None
    ]
    for step, number in written:
        if step.bound == "cap":
            caps[step.per] = min(number, caps.get(step.per, number))
    for step, number in written:
        if step.bound == "floor" and number > caps.get(step.per, WHOLE):
            scope.report.error(
                f"this floor is above the cap of {percent(caps[step.per])}", "lower it", step.span
            )
