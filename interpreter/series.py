"""A variant's level formula, and the daily series that it uses, worked out day after day."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Self

import numpy as np

from dsl.diagnostics import IdxError, fault
from dsl.plan.calculation import Variant
from dsl.plan.declarations import Definition
from dsl.plan.expressions import Constant, Expression, Name
from dsl.plan.rulebook import Rules
from interpreter.arrays import Ints, Values
from interpreter.composition.composer import Composer
from interpreter.data.model import History
from interpreter.days import NEVER, iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import missing_value
from interpreter.expressions.operators import without
from interpreter.market.timeline import as_of
from interpreter.rounding import round_number

# With no basket, a trigger can depend on the level, so the rebalance days are known only as they come.
_REBALANCE_WORDS = frozenset({"is_rebalance_day", "at_last_rebalance", "rebalance days"})


class DailySeries:
    def __init__(self, composer: Composer, variant: Variant, days: Ints, basket: History | None) -> None:
        self.context, self.days, self.basket = composer.context, days, basket
        self._variant = variant
        self._evaluators = {
            id(rules): SeriesEvaluator(self, composer, rules) for rules in self.context.plan.all_rules
        }
        self._values: dict[str, Values] = {}
        self._worked_out: dict[str, int] = {}  # how many days of each
        self._in_progress: set[str] = set()
        self._scheduled = deque(
            one.rebalance for one in self.context.schedule.between(self.context.start + 1, NEVER)
        )
        self._triggered: int | None = None
        self._rebalances_known = 1 if basket is None else len(days)
        if basket is None:  # each variant's own level may trigger rebalances of its own
            past = self.context.past
            past.rebalance_days = [day for day in past.rebalance_days if day <= self.context.start]

    def levels(self) -> History:
        follow_levels = any(
            _is_stateful(evaluate.reach.words(trigger.condition) - _REBALANCE_WORDS)
            for evaluate in self._evaluators.values()
            for trigger in evaluate.rules.schedule.triggers
        )
        for place in range(len(self.days)):
            if not follow_levels:  # so that a window of rebalance days includes the day
                self.settle_rebalances(place)
            self.history("level", place, None)
            self.settle_rebalances(place)
        return History(self.days, self._values["level"])

    def history(self, name: str, place: int, rule: Expression | None) -> Values:
        """A series, worked out as far as that place in the days."""
        if name not in self._values:
            self._values[name] = np.full(
                len(self.days), None, object if rule and rule.type.kind == "text" else float
            )
        values = self._values[name]
        while (following := self._worked_out.get(name, 0)) <= place:
            if name in self._in_progress:
                raise self._circular(name, following, rule)
            self._in_progress.add(name)
            values[following] = self._level(following) if name == "level" else self._defined(name, following)
            self._in_progress.remove(name)
            self._worked_out[name] = following + 1
        return values

    def settle_rebalances(self, place: int, rule: Expression | None = None) -> None:
        """Finds out, up to that place, which days are rebalance days."""
        while self._rebalances_known <= place:
            day = int(self.days[self._rebalances_known])
            if "is_rebalance_day" in self._in_progress:
                raise self._circular("is_rebalance_day", self._rebalances_known, rule)
            self._in_progress.add("is_rebalance_day")
            evaluate = self.evaluator(day)
            for trigger in evaluate.rules.schedule.triggers:
                if self._triggered is None and evaluate.number(trigger.condition, Frame.on(day)) == 1:
                    self._triggered = (
                        self.context.calendar.after(day, trigger.delay) if trigger.delay else day
                    )
            due = self._triggered is not None and self._triggered <= day
            if due:
                self._triggered = None
            while self._scheduled and self._scheduled[0] <= day:
                self._scheduled.popleft()
                due = True
            if due:
                self.context.past.rebalance_days.append(day)
            self._in_progress.remove("is_rebalance_day")
            self._rebalances_known += 1

    def add_day(self, day: int) -> None:
        """After the last. With a basket, the caller records whether it is a rebalance day."""
        self.days = np.append(self.days, day)
        self._values = {name: np.append(values, values[-1]) for name, values in self._values.items()}
        if self.basket:
            self._rebalances_known += 1

    def rewound(self, place: int, evaluator: Callable[[Self, "SeriesEvaluator"], "SeriesEvaluator"]) -> Self:
        """A copy that has yet to work out that place. `evaluator` makes each of its own from one of ours."""
        twin = copy(self)
        twin._values = {name: values.copy() for name, values in self._values.items()}
        twin._worked_out = {name: min(count, place) for name, count in self._worked_out.items()}
        twin._in_progress, twin._scheduled = set(), deque(self._scheduled)
        twin._evaluators = {key: evaluator(twin, one) for key, one in self._evaluators.items()}
        return twin

    def evaluator(self, day: int) -> Evaluator:
        return self._evaluators[id(self.context.rules_on(day))]

    def _level(self, place: int) -> float:
        day = int(self.days[place])
        evaluate, frame = self.evaluator(day), Frame.on(day)
        formula, calculation = evaluate.rules.variant(self._variant.code).level, evaluate.rules.calculation
        if place == 0 and self._variant.start_level is not None:
            self._check_start(evaluate, formula, frame)
            return float(self._variant.start_level)
        if formula is None:
            assert self.basket
            return float(
                self._values["level"][place - 1] * self.basket.values[place] / self.basket.values[place - 1]
            )
        level = evaluate.number(formula, frame)
        if level != level:
            raise missing_value(evaluate, formula, frame, f"the level of {self._variant.code}")
        return round_number(level, calculation.rounding.level) if calculation.carry_rounded else level

    def _check_start(self, evaluate: Evaluator, formula: Expression | None, frame: Frame) -> None:
        """A formula that does not start from the start level would jump away from it on the second day."""
        if formula is None or evaluate.reach.uses_level(formula):
            return
        own, stated = evaluate.number(formula, frame), float(self._variant.start_level or 0)
        places = evaluate.rules.calculation.rounding.level
        if abs(own - stated) > 1e-6 * stated + (0 if places is None else 10.0**-places):
            raise fault(
                f"this formula gives {own:.10g} on the start day, but the start level is {stated:.10g}",
                "leave the start level out, or use `scale to … on …` to set the level on a day",
                formula.span,
            )

    def _defined(self, name: str, place: int) -> object:
        day = int(self.days[place])
        evaluate = self.evaluator(day)
        definition = evaluate.rules.declarations.get(name)
        if not isinstance(definition, Definition):
            return None
        is_new = place == 0 or name not in self.evaluator(int(self.days[place - 1])).rules.declarations
        rule = definition.start if is_new and definition.start else definition.value
        return evaluate(rule, Frame.on(day))[0, 0]

    def _circular(self, name: str, place: int, rule: Expression | None) -> IdxError:
        message = f"`{name}` is needed to work itself out on {iso(self.days[place])}"
        return fault(message, "use the day before's value, with `previous(…)`", rule.span if rule else None)


class SeriesEvaluator(Evaluator):
    """What does not depend on the series' own past is worked out once, for all days together."""

    def __init__(self, series: DailySeries, composer: Composer, rules: Rules) -> None:
        super().__init__(series.context, rules, partial(composer.pool_members, rules))
        self._series = series
        self._places = {day: place for place, day in enumerate(series.days.tolist())}
        self._tables: dict[int, Values | None] = {}

    def __call__(self, expression: Expression, frame: Frame) -> Values:
        if len(frame.days) == 1 and frame.pool is None and frame.days[0] == frame.anchors[0]:
            if id(expression) not in self._tables:
                self._tabulate(expression)
            table, place = self._tables[id(expression)], self._places.get(frame.days[0])
            if table is not None and place is not None:
                return table[place : place + 1]
        return super().__call__(expression, frame)

    def name(self, name: Name, frame: Frame) -> Values:
        series, declared = self._series, self.rules.declarations.get(name.name)
        if name.origin == "field" and name.name == "basket":
            assert series.basket
            return as_of(series.basket, frame.days)[:, None]
        if name.origin == "field" and name.name == "is_rebalance_day":
            series.settle_rebalances(int(series.days.searchsorted(frame.days.max(), "right")) - 1, name)
        is_series = (
            name.origin == "definition" and isinstance(declared, Definition) and declared.start is not None
        )
        if not is_series and (name.origin, name.name) != ("field", "level"):
            return super().name(name, frame)
        places = series.days.searchsorted(frame.days, "right") - 1
        values = series.history(name.name, int(places.max()), name)
        return without(values[places], places < 0)[:, None]

    def _tabulate(self, expression: Expression) -> None:
        self._tables[id(expression)] = None
        if (
            expression.type.per_security
            or isinstance(expression, Constant)
            or _is_stateful(self.reach.words(expression))
        ):
            return
        frame = Frame(self._series.days, self._series.days)
        # A fault may lie on a day that never needs the value, so each day then finds out for itself.
        with suppress(IdxError):
            self._tables[id(expression)] = frame.full(super().__call__(expression, frame), False)


def _is_stateful(words: frozenset[str]) -> bool:
    return any(word == "level" or word in _REBALANCE_WORDS or word.startswith("series ") for word in words)
