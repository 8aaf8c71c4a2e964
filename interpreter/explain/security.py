"""Why a security is in the index on a day, or out of it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from attrs import frozen

from dsl.diagnostics import IdxError, did_you_mean, fault
from dsl.plan import steps
from dsl.plan.rulebook import Rules
from interpreter.basket.reviews import Targets
from interpreter.composition.composer import Composition
from interpreter.data.model import CASH, ENDINGS, Decision
from interpreter.days import iso
from interpreter.explain.steps import Finding, Findings
from interpreter.results.makeup import descriptions
from interpreter.results.proforma import pending
from interpreter.run import Run


@frozen
class Standing:
    id: str
    name: str | None
    day: int
    selection_day: int
    rebalance_day: int
    rules: Rules
    selected: bool
    reason: str | None  # where no step accounts for it: it is no candidate, or the committee decided
    findings: tuple[Finding, ...]
    rank: int | None
    weight: float  # its target
    held_weight: float | None  # after the day's close, in the first variant; None outside the run
    notes: tuple[str, ...]


def standing(run: Run, security: str, day: int) -> Standing:
    if not run.walks:
        raise fault("this index has no components", "leave out `--id` to see its formula's terms")
    market = run.context.market
    if security not in market.closes.column_of:
        raise fault(
            f"`{security}` has no closes in `prices`, so it is never a candidate",
            did_you_mean(security, market.closes.column_of) or "check the id, or add its closes",
        )
    column, reviews = market.closes.column_of[security], list(run.targets)
    with suppress(IdxError):  # the next composition may be waiting for data or for the committee
        reviews += pending(run)
    targets = _governing(reviews, day)
    # A reweighting keeps the components of the selection before it.
    chosen = next(one for one in reviews[reviews.index(targets) :: -1] if _is_selection(one)).composition
    findings: list[Finding] = []
    reason = _reason(run, chosen, column)
    if reason is None:
        findings += Findings(run.composer, chosen, column).of_selection()
    findings += Findings(run.composer, targets.composition, column).of_weighting()
    ranking = chosen.outcome.ranking.tolist() if chosen.outcome else []
    held, weights = run.weights_after(run.first_walk.book.code, day)
    return Standing(
        security,
        descriptions(market, "name", day, np.array([column]))[0],
        day,
        chosen.review.selection,
        targets.day,
        targets.composition.review.rules,
        column in targets.composition.weights.members,
        reason,
        tuple(findings),
        ranking.index(column) + 1 if column in ranking else None,
        float(targets.weights[targets.columns == column].sum()),
        float(weights[held == column].sum()) if run.context.start <= day <= run.context.end else None,
        (*_on_the_date(run, reviews, targets, day), *_since(run, chosen, targets, column, day)),
    )


def _is_selection(targets: Targets) -> bool:
    return bool(targets.composition.outcome or targets.composition.decisions)


def _governing(reviews: list[Targets], day: int) -> Targets:
    """The selection made on that day, or else the composition in force after its close."""
    made = [one for one in reviews if one.composition.review.selection == day and _is_selection(one)]
    in_force = [one for one in reviews if one.day <= day]
    return made[0] if made else in_force[-1] if in_force else reviews[0]


def _reason(run: Run, composition: Composition, column: int) -> str | None:
    outcome, market = composition.outcome, run.context.market
    if outcome is None:
        decided = dict(zip(composition.weights.members.tolist(), composition.decisions, strict=True))
        if column in decided:
            return f"the committee set this composition, and its weight: {_why(decided[column])}"
        return f"the committee set this composition without it: {_why(composition.decisions[0])}"
    if column in outcome.rulings.excluded:
        return f"the committee excluded it: {_why(outcome.rulings.excluded[column])}"
    if column in outcome.candidates:
        return None
    if market.ids[column] == steps.CASH:
        return "it is no candidate: cash only takes what the weighting leaves over"
    if market.events.end_days[column] <= outcome.day:
        endings = map(market.events.__getitem__, market.events.of(*ENDINGS).tolist())
        event = next(one for one in endings if one.column == column)
        return f"it is no candidate: its {event.words} took effect on {iso(event.day)} ({event.place})"
    if market.closes.first_days[column] > outcome.day:
        return "it is no candidate: it has no close on or before the selection day"
    last = market.closes.last_days(outcome.day, np.array([column]))[0]
    allowed = composition.review.rules.calculation.candidate_days
    return f"it is no candidate: its last close, of {iso(last)}, is not within {allowed} days"


def _on_the_date(run: Run, reviews: list[Targets], targets: Targets, day: int) -> Iterator[str]:
    context = run.context
    if day < context.start and day != targets.composition.review.selection:
        yield f"The index starts on {iso(context.start)}, so this is its first selection."
    if day > context.end:
        yield f"The data ends on {iso(context.end)}, so this is the latest selection that it can tell."
    if targets.day > context.end:
        yield "This composition is pro forma: it has yet to take effect."
    if not _is_selection(targets):
        yield f"The components of that selection were weighted anew on {iso(targets.day)}."
    for later in reviews[reviews.index(targets) + 1 :]:
        selection = later.composition.review.selection
        if _is_selection(later) and targets.composition.review.selection < selection <= day:
            yield f"The selection of {iso(selection)} takes effect on {iso(later.day)}, and is not shown."


def _since(run: Run, chosen: Composition, targets: Targets, column: int, day: int) -> Iterator[str]:
    """What has overridden the rules, or changed the holding, apart from cash."""
    if chosen.outcome and (ruling := chosen.outcome.rulings.included.get(column)):
        yield f"The committee included it, whatever the screens say: {_why(ruling)}."
    ended = run.context.market.events.end_days[column]
    if ended <= targets.day and column in chosen.weights.members:
        yield f"It ceased to trade on {iso(ended)}, and has no part in the rebalance."
    for entry in run.first_walk.book.ledger.entries:
        is_told = entry.what in (*CASH, "weight", "include", "exclude", "rebalance")
        is_later = (entry.day, entry.moment == "after close") >= (targets.day, True) or not _is_selection(
            targets
        )
        if (
            entry.column == column
            and chosen.review.rebalance <= entry.day <= day
            and is_later
            and not is_told
        ):
            decided = entry.source if isinstance(entry.source, Decision) else None
            what = f"the committee's `{entry.what}`" if decided else entry.what.replace("_", " ")
            yield f"On {iso(entry.day)}, {what}: {entry.outcome}" + (
                f"; {_why(decided)}." if decided else "."
            )


def _why(decision: Decision) -> str:
    return f"{decision.reason} ({decision.place})"
