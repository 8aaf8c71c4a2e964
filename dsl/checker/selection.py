"""The steps of pools and of the selection."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, cast

from attrs import evolve

from dsl.checker import types
from dsl.checker.expressions import expression, whole_number
from dsl.checker.report import both, each
from dsl.checker.scope import Scope
from dsl.checker.steps import Flow, Steps, fraction, groups, measure, require_ordering
from dsl.checker.usage import Site, subject
from dsl.diagnostics import IdxError, fault
from dsl.plan.declarations import Table
from dsl.plan.expressions import NUMBERS, SCALARS, Binary, Expression, ListOf, Name, Type
from dsl.plan.node import walk
from dsl.plan.steps import Cover, Cut, Fill, From, Key, Order, Pool, Quota, Require, Step, Take
from dsl.syntax.tree import BROKEN, Phrase, Statement


def check_selection(scope: Scope, statement: Statement) -> tuple[tuple[Step, ...], Flow]:
    return Steps(scope, _step, _after, _review).block(statement, Flow())


def _step(site: Site, statement: Statement, flow: Flow) -> Step:
    head, span = statement.head, statement.span
    match statement.kind:
        case "from":
            return _from(site, statement, flow)
        case "require":
            condition, *only_if = each(site.condition, head.parts)
            return Require(condition, only_if[0] if only_if else None, span=span)
        case "order":
            return Order(_keys(site, head), span=span)
        case "fill":
            return _fill(site, statement, flow)
    per, by = both(lambda: groups(site, head.find("per")), lambda: _keys(site, head))
    if statement.kind == "cover":
        share = _one_for_each(fraction(site, head.parts[0], "the share to cover"), bool(per))
        return Cover(share, measure(site, head.parts[1], "`cover … of`"), per, by, span=span)
    amount = _amount(site, head.parts[0], bool(per))
    if not by:
        require_ordering(flow, statement, "add `by` and a value, or put `order by …` before it")
    action, end = cast(Literal["keep", "drop"], head.words[0]), cast(Literal["top", "bottom"], head.words[1])
    return Cut(action, end, amount, per, by, span=span)


def _from(site: Site, statement: Statement, flow: Flow) -> From:
    source = site.admit(expression(site.scope, statement.parts[0]))
    if flow.started:
        raise fault(
            "`from` would undo the steps before it", "put it first, or write `require`", statement.span
        )
    ids = site.scope.written(source)
    if not (isinstance(ids, ListOf) and ids.items[0].type.kind == "text"):
        remedy = 'name a pool or a table, or write a list of ids such as `["ABC", "XYZ"]`'
        if source.type != Type("yes/no", per_security=True):
            raise fault(f"{types.shown(source)} is not a set of securities", remedy, source.span)
    if "available" in statement.words and _listed(site.scope, source) is None:
        message = "`available` is only for a list of ids, or a table with an `id` column"
        raise fault(
            message, "take it out: other securities are candidates only while they trade", statement.span
        )
    return From(source, "available" in statement.words, span=statement.span)


def _listed(scope: Scope, source: Expression) -> int | None:
    """How many ids a list or a table names."""
    table, ids = scope.declared(source), scope.written(source)
    if isinstance(table, Table) and isinstance(table.key, Name) and table.key.name == "id":
        return len(table.rows)
    return len(set(ids.items)) if isinstance(ids, ListOf) else None


def _keys(site: Site, head: Phrase) -> tuple[Key, ...]:
    def key(phrase: Phrase) -> Key:
        value = types.per_security(site.value(phrase.parts[0], SCALARS, "an ordering"), "an ordering")
        return Key(types.comparable(site.scope, value), "ascending" not in phrase.words, span=phrase.span)

    by = head.find("by")
    return each(key, by.parts) if by else ()


def _amount(site: Site, phrase: Phrase, grouped: bool) -> Expression:
    amount = site.scope.meaning(expression(site.scope, phrase))
    if isinstance(amount, Binary) and {amount.left.type.kind, amount.right.type.kind} == set(NUMBERS):
        remedy = "for a count, put it in `round_down(…)`; for a share, write it as one percent"
        raise fault("this could be a count of securities or a share of them", remedy, phrase.span)
    if amount.type.kind == "percent":
        return _one_for_each(fraction(site, phrase, "a share of the securities"), grouped)
    return _count(site, phrase, grouped)


def _count(site: Site, phrase: Phrase, grouped: bool) -> Expression:
    count = _one_for_each(site.value(phrase, ["number"], "a count"), grouped)
    if site.scope.written(count):
        whole_number(site.scope, phrase, "a count")
    return count


def _one_for_each(amount: Expression, grouped: bool) -> Expression:
    """With `per`, it can differ by group, as a column of a table does."""
    return amount if grouped else types.index_wide(amount, "without `per`, this step")


def _fill(site: Site, statement: Statement, flow: Flow) -> Fill:
    site = evolve(site, ordered=True)

    def rule(line: Statement) -> Take | Quota:
        if line.kind == BROKEN:
            raise IdxError
        if line.kind == "take":
            return Take(site.condition(line.parts[0]), span=line.span)
        return Quota(_count(site, line.parts[0], True), groups(site, line.head.find("per")), span=line.span)

    count, rules = both(lambda: _count(site, statement.parts[0], False), lambda: each(rule, statement.body))
    require_ordering(flow, statement, "put `order by …` before it")
    passes = tuple(one for one in rules if isinstance(one, Take))
    return Fill(count, passes, tuple(one for one in rules if isinstance(one, Quota)), span=statement.span)


def _after(scope: Scope, statement: Statement, step: Step | None, flow: Flow) -> Flow:
    # A step that failed for want of an ordering is reported once, not again at each later step.
    by_all = statement.head.find("by") and not statement.head.find("per")
    ordered = flow.ordered or bool(by_all) or (step is None and statement.kind in ("cut", "fill"))
    counts = [count for count in (flow.most, _most(scope, step)) if count is not None]
    screened = flow.screened or not _leaves_some(scope, step)
    return evolve(flow, ordered=ordered, most=min(counts, default=None), screened=screened)


def _leaves_some(scope: Scope, step: Step | None) -> bool:
    if isinstance(step, From):
        return step.source.span.text == "all"
    return isinstance(step, Order | Cover) or (isinstance(step, Cut) and _most(scope, step) is not None)


def _most(scope: Scope, step: Step | None) -> int | None:
    match step:
        case From(source=source):
            pool = scope.declared(source)
            return scope.pool_sizes[pool.name] if isinstance(pool, Pool) else _listed(scope, source)
        case Cut(action="keep", amount=count, per=()) | Fill(count=count) if count.type.kind == "number":
            number = types.written_number(scope, count)
            return int(number) if number else None
    return None


def _review(scope: Scope, steps: Sequence[Step]) -> None:
    for first, second in pairwise(steps):
        if isinstance(first, Order) and isinstance(second, Order):
            uses = (scope.traits_of(key.value).fields for key in second.keys)
            if not any("position" in fields for fields in uses):
                remedy = "join them: `order by …, then …`"
                scope.report.error(
                    "the next line replaces this ordering before it is used", remedy, first.span
                )


def orders(steps: tuple[Step, ...]) -> bool:
    """Whether they put all the securities in order on some path."""
    return any(
        isinstance(step, Order) or (isinstance(step, Cut | Cover) and step.by and not step.per)
        for step in walk(steps)
    )


def refuse_previous_position(scope: Scope, part: object, reason: str) -> None:
    for name in (node for node in walk(part) if isinstance(node, Name)):
        if "previous_position" in scope.traits_of(name).fields:
            message = f"{subject(name, 'previous_position')} is a place in the selection's ordering, {reason}"
            raise fault(message, "for an earlier rank, write `lag(rank(…), 1 selection day)`", name.span)
