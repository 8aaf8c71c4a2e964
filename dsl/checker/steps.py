"""Blocks of steps, with their branches. A `Flow` carries what is certain on every path to a step."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from dsl import limits
from dsl.checker import types
from dsl.checker.scope import Scope
from dsl.checker.usage import Site
from dsl.diagnostics import fault
from dsl.plan.expressions import QUANTITIES, SCALARS, Expression
from dsl.plan.steps import Branch, Choice, Refer, Stage, Step, Tier
from dsl.syntax.tree import BROKEN, Phrase, Statement, between

WHOLE = Decimal(1)


@frozen
class Flow:
    started: bool = False  # some step has run
    ordered: bool = False
    weighted: bool = False
    most: int | None = None  # securities, if known
    total: Decimal | None = None  # of the weights, if known
    tiers: tuple[Tier, ...] = ()  # since the last step of another kind
    limits: tuple[Statement, ...] = ()  # each cap or floor that is the step just before on some path
    screened: bool = False  # on some path, no security may be left
    referred: bool = False  # no path goes on from here
    branched: bool = False  # inside a `when` or an `if`


# After a statement that cannot be read, anything may hold.
_UNKNOWN = Flow(ordered=True, weighted=True, screened=True)


@frozen
class Steps:
    """Checks the blocks of a selection or a weighting. `step` checks the statements that have no branches."""

    scope: Scope
    step: Callable[[Site, Statement, Flow], Step]
    after: Callable[[Scope, Statement, Step | None, Flow], Flow]  # the step is None if it failed its check
    review: Callable[[Scope, Sequence[Step]], None]  # a block whose steps all passed

    def block(self, owner: Statement, flow: Flow) -> tuple[tuple[Step, ...], Flow]:
        if not owner.body:
            self.scope.report.error("this block has no steps", "add some, or take it out", owner.head.span)
            return (), _UNKNOWN
        if len(owner.body) > limits.STEPS:
            message = f"this block has more than {limits.STEPS:_} steps"
            self.scope.report.error(message, "put values that differ by security in a table", owner.head.span)
            return (), _UNKNOWN
        steps: list[Step | None] = []
        with self.scope.deeper(owner.head.span):
            for group in _grouped(owner.body):
                if flow.referred:
                    message = "this step is never reached, as the committee has taken over"
                    self.scope.report.error(message, "take it out", group[0].head.span)
                    flow = _UNKNOWN
                step, flow = self._group(group, flow)
                steps.append(step)
        passed = tuple(filter(None, steps))
        if len(passed) == len(steps):
            self.review(self.scope, passed)
        return passed, flow

    def _group(self, group: Sequence[Statement], flow: Flow) -> tuple[Step | None, Flow]:
        statement = group[0]
        if statement.kind in ("when", "if"):  # limits are met before a condition is tested
            flow = evolve(flow, limits=())
        if len(group) > 1 or statement.kind in ("when", "otherwise"):
            return self._choice(group, flow)
        if statement.kind == BROKEN:
            return None, _UNKNOWN
        if statement.kind == "refer":
            return Refer(span=statement.span), evolve(flow, referred=True)
        if statement.kind == "if":
            condition = self._condition(statement, flow)
            steps, inside = self.block(statement, evolve(flow, branched=True))
            return Stage(condition, steps, span=statement.span) if condition else None, _met(
                [flow, inside], flow
            )
        step = self.scope.report.attempt(self.step, self._site(flow), statement, flow)
        return step, evolve(self.after(self.scope, statement, step, flow), started=True)

    def _choice(self, group: Sequence[Statement], flow: Flow) -> tuple[Step | None, Flow]:
        branches, flows = [], []
        steps: tuple[Step, ...] = ()
        for statement in (statement for statement in group if statement.kind != BROKEN):
            condition = self._condition(statement, flow) if statement.kind == "when" else None
            if statement.head.find("refer"):
                steps, inside = (Refer(span=statement.span),), evolve(flow, referred=True)
            else:
                steps, inside = self.block(statement, evolve(flow, branched=True))
            branches += [Branch(condition, steps, span=statement.span)] if condition else []
            flows.append(inside)
        if len(flows) < len(group) or not self._is_whole(group):
            return None, _UNKNOWN
        return Choice(tuple(branches), steps, span=between(group[0].span, group[-1].span)), _met(flows, flow)

    def _is_whole(self, group: Sequence[Statement]) -> bool:
        report = self.scope.report
        if group[0].kind == "otherwise":
            report.error(
                "this `otherwise` follows no `when`", "begin the choice with `when`", group[0].head.span
            )
        elif group[-1].kind == "when":
            remedy = "add `otherwise { … }` or `otherwise refer to committee`, or write `if` for `when`"
            report.missing(
                "otherwise", "nothing says what happens if no `when` holds", remedy, group[-1].head.span
            )
        return (group[0].kind, group[-1].kind) == ("when", "otherwise")

    def _condition(self, statement: Statement, flow: Flow) -> Expression | None:
        site, what = self._site(flow), f"`{statement.kind}`"
        return self.scope.report.attempt(lambda: types.index_wide(site.condition(statement.parts[0]), what))

    def _site(self, flow: Flow) -> Site:
        return Site(self.scope, "step", flow.ordered, flow.weighted)


def _grouped(statements: Sequence[Statement]) -> Iterator[list[Statement]]:
    """Each statement alone, but the branches of one choice together."""
    group: list[Statement] = []
    for statement in statements:
        if group and not (group[-1].kind in ("when", BROKEN) and statement.kind in ("when", "otherwise")):
            yield group
            group = []
        group.append(statement)
    yield group


def _met(flows: Sequence[Flow], before: Flow) -> Flow:
    """What is certain where paths meet."""
    going = [flow for flow in flows if not flow.referred]
    if not going:
        return evolve(before, referred=True)
    counts, totals = [flow.most for flow in going], {flow.total for flow in going}
    return Flow(
        started=any(flow.started for flow in going),
        ordered=all(flow.ordered for flow in going),
        weighted=all(flow.weighted for flow in going),
        most=None if None in counts else max(count or 0 for count in counts),
        total=totals.pop() if len(totals) == 1 else None,
        limits=tuple(limit for flow in going for limit in flow.limits),
        screened=any(flow.screened for flow in going),
        branched=before.branched,
    )


def groups(site: Site, per: Phrase | None) -> tuple[Expression, ...]:
    values = (site.value(part, SCALARS, "a group") for part in (per.parts if per else ()))
    return tuple(types.comparable(site.scope, types.per_security(value, "a group")) for value in values)


def measure(site: Site, phrase: Phrase, what: str) -> Expression:
    """A quantity by which securities are set against each other."""
    value = site.value(phrase, QUANTITIES, f"what follows {what}")
    return types.comparable(site.scope, types.per_security(value, what))


def fraction(site: Site, phrase: Phrase, what: str, zero: bool = False) -> Expression:
    """A percent which, if written out, is at most 100%."""
    value = site.percent(phrase, what)
    number = types.written_number(site.scope, value)
    if number is not None and not (0 < number <= 1 or (zero and number == 0)):
        lowest = "from 0% to" if zero else "above 0%, up to"
        raise fault(f"{what} cannot be {number:%}", f"write a percent {lowest} 100%", phrase.span)
    return value


def require_ordering(flow: Flow, statement: Statement, remedy: str) -> None:
    if not flow.ordered:
        raise fault(
            f"`{statement.words[0]}` needs an ordering, and none is certain here", remedy, statement.head.span
        )
