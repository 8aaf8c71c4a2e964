"""Running the steps of a pool or a selection on one day."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from dsl.diagnostics import did_you_mean, fault
from dsl.plan.declarations import Table
from dsl.plan.expressions import Expression, Name
from dsl.plan.steps import Cover, Cut, Fill, From, Key, Order, Require, Step
from interpreter.arrays import NOTHING, Ints, Mask
from interpreter.composition.branches import steps_taken
from interpreter.composition.committee import Rulings
from interpreter.composition.cuts import Cutter
from interpreter.composition.ordering import Ordering
from interpreter.days import iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known


@frozen(eq=False)
class Verdict:
    """One step: who faced it, and who remained."""

    step: Step
    frame: Frame
    remaining: Ints


@frozen(eq=False)
class Outcome:
    day: int
    candidates: Ints
    members: Ints
    ordering: Ordering | None  # of the members
    ranking: Ints  # the last ordering, before anything was cut from it
    verdicts: tuple[Verdict, ...]
    rulings: Rulings


class Selector:
    def __init__(self, evaluate: Evaluator, day: int, rulings: Rulings, is_pool: bool) -> None:
        self._evaluate, self._context, self._day = evaluate, evaluate.context, day
        self._rulings, self._is_pool = rulings, is_pool
        self._candidates = self._context.candidates(day, evaluate.rules)
        self._included = (
            np.intersect1d(self._candidates, list(rulings.included)).astype(np.int64)
            if rulings.included
            else NOTHING
        )
        self._ordering: Ordering | None = None
        self._ranking = NOTHING
        self._pool = self._admitted(self._candidates)

    def run(self, steps: Sequence[Step]) -> Outcome:
        verdicts = []
        for step in steps_taken(steps, self._holds, self._day):
            if len(self._pool) or isinstance(step, From):
                frame = self._frame()
                self._pool = self._apply(step, frame)
                if self._ordering and len(self._pool) < len(self._ordering.columns):
                    self._ordering = self._ordering.within(self._mask(self._pool))
                verdicts.append(Verdict(step, frame, self._pool))
        members = (
            np.union1d(self._pool, self._included) if self._is_pool and len(self._included) else self._pool
        )
        return Outcome(
            self._day,
            self._candidates,
            members,
            self._ordering,
            self._ranking,
            tuple(verdicts),
            self._rulings,
        )

    def _apply(self, step: Step, frame: Frame) -> Ints:
        match step:
            case From():
                return self._admitted(self._source(step, frame))
            case Require():
                passed = self._passes(step, frame)
                return self._pool[
                    passed | np.isin(self._pool, self._included) if len(self._included) else passed
                ]
            case Order():
                self._order(step.keys, frame)
                return self._pool
            case Cut() | Cover() | Fill():
                ordering = self._ordering_for(step, frame)
                return np.sort(ordering.columns[Cutter(self._evaluate, frame, ordering).kept(step)])
        raise TypeError(step)

    def _passes(self, step: Require, frame: Frame) -> Mask:
        if step.only_if is None:
            return np.asarray(self._evaluate.row(step.condition, frame) == 1)
        applies = self._evaluate.row(step.only_if, frame)
        holds = self._evaluate.row(step.condition, frame.only(applies[None, :] != 0))
        return np.asarray((applies == 0) | (holds == 1))

    def _source(self, step: From, frame: Frame) -> Ints:
        source = self._evaluate.reach.resolved(step.source)
        if isinstance(source, Name) and (source.origin, source.name) == ("field", "all"):
            return self._pool
        if isinstance(source, Name) and source.origin == "pool":
            # Its own list may have brought in one whose last close is too old for a candidate.
            members = self._evaluate.pool_on(source.name, self._day)
            if not self._mask(self._candidates)[members].all():
                self._candidates = np.union1d(self._candidates, members)
            return members
        if (ids := self._listed_ids(source)) is None:
            return np.asarray(self._pool[self._evaluate.row(step.source, frame) == 1])
        closes, events = self._context.market.closes, self._context.market.events
        for security in ids if not step.available_only else ():
            if security not in closes.column_of or closes.first_days[closes.column_of[security]] > self._day:
                similar = None if security in closes.column_of else did_you_mean(security, closes.column_of)
                raise fault(
                    f"`{security}` has no close on or before the selection day {iso(self._day)}",
                    similar or "add its closes to `prices`, or write `from available …` to go on without it",
                    step.source.span,
                )
        listed = np.array(sorted({closes.column_of[one] for one in ids if one in closes.column_of}), np.int64)
        listed = listed[(closes.first_days[listed] <= self._day) & (events.end_days[listed] > self._day)]
        self._candidates = np.union1d(self._candidates, listed)
        return np.asarray(listed)

    def _listed_ids(self, source: Expression) -> list[str] | None:
        if isinstance(source, Name) and source.origin == "table":
            table = self._evaluate.rules.declarations[source.name]
            if isinstance(table, Table) and isinstance(table.key, Name) and table.key.name == "id":
                return [str(row[0]) for row in table.rows]
        items = self._evaluate.items(source)
        return None if items is None else list(map(str, items))

    def _admitted(self, columns: Ints) -> Ints:
        """With the committee's rulings. In a pool, those it includes stand aside until the end."""
        if not self._rulings:
            return columns
        others = np.setdiff1d(columns, [*self._rulings.excluded, *self._included])
        return others if self._is_pool else np.union1d(others, self._included)

    def _ordering_for(self, step: Cut | Cover | Fill, frame: Frame) -> Ordering:
        keys = () if isinstance(step, Fill) else step.by
        if isinstance(step, Cover) and not keys:
            return Ordering.by([Key(step.measure, span=step.span)], self._evaluate, frame)
        if keys and not isinstance(step, Fill) and step.per:
            return Ordering.by(keys, self._evaluate, frame)
        if keys:
            self._order(keys, frame)
        assert self._ordering
        return self._ordering

    def _order(self, keys: Sequence[Key], frame: Frame) -> None:
        self._ordering = Ordering.by(keys, self._evaluate, frame)
        self._ranking = self._ordering.columns

    def _holds(self, condition: Expression) -> bool:
        return bool(known(self._evaluate, condition, self._frame(), "the condition")[0])

    def _frame(self) -> Frame:
        return Frame.on(self._day, self._pool, self._ordering.columns if self._ordering else None)

    def _mask(self, columns: Ints) -> Mask:
        mask = np.zeros(len(self._context.market.closes.ids), bool)
        mask[columns] = True
        return mask
