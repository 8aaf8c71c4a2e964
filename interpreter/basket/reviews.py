"""When each review reaches a basket: on schedule or by a trigger, after waiting, and in steps."""

from collections import deque

import numpy as np
from attrs import frozen

from dsl.diagnostics import IdxError, fault
from dsl.plan.schedule import Wait
from interpreter.arrays import NOTHING, Floats, Ints
from interpreter.basket import rebalance
from interpreter.basket.book import Book
from interpreter.calendars.schedule import Review
from interpreter.composition.composer import Composer, Composition
from interpreter.days import NEVER, iso
from interpreter.rounding import round_number


@frozen(eq=False)
class Targets:
    """A composition as it took effect, without those that had ceased to trade by then."""

    composition: Composition
    day: int
    columns: Ints
    weights: Floats


class Reviews:
    def __init__(self, composer: Composer, book: Book) -> None:
        self._composer, self._book, self._context = composer, book, composer.context
        self._has_triggers = any(rules.schedule.triggers for rules in self._context.plan.all_rules)
        self.upcoming = deque(self._context.schedule.between(self._context.start + 1, NEVER))
        self.triggered: Review | None = None
        self.waiting: Composition | None = None
        self.done: list[Targets] = []
        self._steps_left = 0

    @property
    def next_day(self) -> int:
        return self.upcoming[0].rebalance if self.upcoming else NEVER

    @property
    def are_restless(self) -> bool:
        """Whether any close may bring a change."""
        return self._has_triggers or self._steps_left > 0 or self.waiting is not None

    def start(self, level: float) -> None:
        worth = self._aim(self._composer.compose(self._context.schedule.opening()))
        rebalance.step(self._book, level, 1, None, worth)

    def after_close(self, level: float) -> None:
        book, context = self._book, self._context
        if review := self._due():
            roster = np.flatnonzero(book.roster) if review.reweight_only else NOTHING
            self.waiting = self._composer.compose(
                review if review.rebalance == book.day else review.moved_to(book.day), roster
            )
        worth = None
        if self.waiting and self._exchanges_are_open(self.waiting):
            composition, self.waiting = self.waiting, None
            worth, self._steps_left = self._aim(composition), composition.review.rules.schedule.phase_days
            if context.past.rebalance_days[-1] < book.day:
                context.past.rebalance_days.append(book.day)
        elif self._steps_left:
            self._drop_ended()
        if self._steps_left:
            rules = self.done[-1].composition.review.rules
            evaluate = self._composer.evaluator(rules)
            rebalance.step(book, self._carried(level), self._steps_left, evaluate, worth)
            self._steps_left -= 1

    def _carried(self, level: float) -> float:
        """Under a level formula it is that which is carried rounded, and not the basket."""
        book, rules = self._book, self._context.rules_on(self._book.day)
        if not rules.calculation.carry_rounded or rules.variant(book.code).level is not None:
            return level
        if not (carried := round_number(level, book.rounding.level)):
            message = f"the level of {book.code} rounds to 0 on {iso(book.day)}"
            raise fault(message, "round it to more places", rules.calculation.span)
        return carried

    def _due(self) -> Review | None:
        """Of several that are due at once, the one selected last, unless it would only reweight."""
        day, due = self._book.day, []
        if self._has_triggers and (self.triggered or self.waiting or self._steps_left):
            self._composer.pass_over_triggers(day)
        elif self._has_triggers:
            self.triggered = self._composer.triggered(day)
        if self.triggered and self.triggered.rebalance <= day:
            due, self.triggered = [self.triggered], None
        while self.next_day <= day:
            due.append(self.upcoming.popleft())
        if self.waiting and not self.waiting.review.reweight_only:
            due = [review for review in due if not review.reweight_only]
        return max(reversed(due), key=lambda one: (not one.reweight_only, one.selection)) if due else None

    def _exchanges_are_open(self, composition: Composition) -> bool:
        wait, book = composition.review.rules.schedule.wait, self._book
        if wait is None:
            return True
        columns = np.union1d(book.columns, self.targets(composition, book.day).columns)
        return all(self._is_open(code, wait) for code in self._exchanges_of(columns, wait))

    def _exchanges_of(self, columns: Ints, wait: Wait) -> list[str]:
        market, day = self._context.market, self._book.day
        columns = columns[market.are_traded(columns)]
        codes = market.text("exchange", day, columns).tolist()
        if None in codes:
            raise fault(
                f"the rebalance of {iso(day)} waits for the exchange of "
                f"`{market.ids[columns[codes.index(None)]]}`, which is not known",
                "give its `exchange` in `securities`, as a code such as XNYS",
                wait.span,
            )
        return sorted(set(codes))

    def _is_open(self, code: str, wait: Wait) -> bool:
        exchange, day = self._context.calendar.exchanges[code], self._book.day
        exchange.require(day, day, wait.span)
        return day in (exchange.full_sessions if wait.full else exchange.sessions)

    def targets(self, composition: Composition, day: int) -> Targets:
        members, weights = composition.weights.members, composition.weights.weights
        alive = self._context.market.events.end_days[members] > day
        kept = alive & (weights > 0)
        if kept.all() and len(kept):
            return Targets(composition, day, members, weights)
        if not kept.any():
            raise self._nothing_left(composition, day)
        scale = 1.0 if alive.all() else weights[kept].sum()
        return Targets(composition, day, members[kept], weights[kept] / scale)

    def _aim(self, composition: Composition) -> float | None:
        """Sets the book's targets. Gives the basket's worth, if the weighting says what shares to hold."""
        book, events = self._book, self._context.market.events
        review, weights = composition.review, composition.weights
        targets = self.targets(composition, book.day)
        self.done.append(targets)
        alive = events.end_days > book.day
        book.roster[:] = False
        book.roster[composition.selected] = alive[composition.selected]
        weighted = weights.members[weights.weights > 0]
        for column in weighted[~alive[weighted]].tolist():
            book.note(
                book.entry(column, "rebalance", None, None),
                "dropped from the targets: it has ceased to trade",
            )
        for decision, column in zip(composition.decisions, map(int, weights.members), strict=False):
            book.note(
                book.entry(column, "weight", None, decision), f"its target is set to {decision.value:.10g}"
            )
        if composition.outcome and composition.outcome.rulings:
            for column, decision in (
                composition.outcome.rulings.included | composition.outcome.rulings.excluded
            ).items():
                book.note(
                    book.entry(column, decision.decision, None, decision),
                    "selected" if book.roster[column] else "not selected",
                )
        if weights.shares is not None:
            shares = weights.shares[weights.members.searchsorted(targets.columns)]
            if review.rules.calculation.treatment("split").treatment == "adjust shares":
                shares = shares * events.growth(
                    np.array([review.weighing]), np.array([book.day]), targets.columns
                )
            return rebalance.aim_at_shares(book, targets.columns, shares)
        if review.fixing is not None and review.fixing < book.day:
            rebalance.aim_at_shares(
                book, *rebalance.fixed_shares(book, targets.columns, targets.weights, review.fixing)
            )
        else:
            rebalance.aim(book, targets.columns, targets.weights)
        return None

    def _drop_ended(self) -> None:
        """Between the steps of a rebalance, the other targets take up what has left."""
        book = self._book
        book.targets[self._context.market.events.end_days <= book.day] = 0.0
        if not book.targets.any():
            raise self._nothing_left(self.done[-1].composition, book.day)
        book.targets /= book.targets.sum()

    def _nothing_left(self, composition: Composition, day: int) -> IdxError:
        review = composition.review
        return fault(
            f"every security selected on {iso(review.selection)} has ceased to trade by {iso(day)}",
            "record the committee's weights in `decisions`",
            review.rules.schedule.span,
        )
