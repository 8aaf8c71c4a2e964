"""A variant's level formula on one day, with any of its inputs given other values for that day."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from dsl.catalogue import FUNCTIONS
from dsl.plan.declarations import Definition, IndexInput, SeriesInput
from dsl.plan.expressions import Call, Expression, Name
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Rules
from interpreter.arrays import Values
from interpreter.context import constant
from interpreter.data.model import History
from interpreter.expressions.frame import Frame
from interpreter.run import Run
from interpreter.series import DailySeries, SeriesEvaluator

BASKET = "basket"


def has_formula(run: Run, code: str) -> bool:
    return any(rules.variant(code).level for rules in run.plan.all_rules)


def parts_of(rules: Rules, formula: Expression | None, look_back: bool = True) -> Iterator[Expression]:
    """Every expression in a formula, then in the definitions that it leads to.

    Without `look_back`, those inside a function over time are left out.
    """
    roots: list[Node | None] = [formula]
    inside: set[int] = set()
    for root in roots:
        for part in (one for one in walk(root) if isinstance(one, Expression) and id(one) not in inside):
            yield part
            if isinstance(part, Call) and not look_back and FUNCTIONS[part.function].family != "each":
                inside.update(map(id, walk(part)))
            declared = rules.declarations.get(part.name) if isinstance(part, Name) else None
            if isinstance(declared, Definition) and all(declared is not one for one in roots):
                roots.append(declared)


def driver_name(rules: Rules, part: Expression) -> str | None:
    """What moves a formula from outside: the basket, a series, another index, or a rate such as `EUR/USD`."""
    if isinstance(part, Call) and part.function == "exchange_rate":
        return "/".join(str(constant(argument, rules)) for argument in part.arguments)
    if not isinstance(part, Name) or part.type.kind == "index":
        return None
    is_input = part.origin == "input" and isinstance(rules.declarations[part.name], SeriesInput | IndexInput)
    return part.name if is_input or (part.origin, part.name) == ("field", BASKET) else None


class Formula(DailySeries):
    """The run's own series, worked out again. The run itself is left as it is."""

    def __init__(self, run: Run, code: str) -> None:
        self.context = run.context
        self._rebalances = run.context.past.rebalance_days
        self.given: Mapping[str, float] = {}
        self.day = 0
        with self._own_past():
            super().__init__(run.composer, run.plan.rules.variant(code), run.days, run.baskets.get(code))
            self.levels()
            self._rebalances = run.context.past.rebalance_days

    def go_on_to(self, day: int, rebalances_basket: bool) -> None:
        """Makes room for one more day, whose inputs must then be given."""
        self.add_day(day)
        if self.basket:
            self._rebalances = [*self._rebalances, *([day] if rebalances_basket else [])]

    def level(self, place: int, given: Mapping[str, float]) -> float:
        """Unscaled, from the earlier days as they were."""
        with self._own_past():
            trial = self._trial(place, given)
            trial.settle_rebalances(place)
            return float(trial.history("level", place, None)[place])

    def value(self, expression: Expression, rules_place: int, place: int) -> float | str | None:
        """Of a part of the formula that is in force at one place in the days, at another."""
        evaluate, day = self.evaluator(int(self.days[rules_place])), int(self.days[place])
        with self._own_past():
            # The level has been worked out: a term that it did not need must not stop the report.
            cell = evaluate(expression, Frame.on(day).lenient())[0, 0]
        return cell if cell is None or isinstance(cell, str) else float(cell)

    def _trial(self, place: int, given: Mapping[str, float]) -> "Formula":
        trial = self.rewound(place, _Supposing)
        trial.day, trial.given = int(self.days[place]), given
        if self.basket and BASKET in given:
            trial.basket = History(
                self.days[: place + 1], np.append(self.basket.values[:place], given[BASKET])
            )
        return trial

    @contextmanager
    def _own_past(self) -> Iterator[None]:
        """With no basket, each variant has rebalance days of its own."""
        past = self.context.past
        kept, past.rebalance_days = past.rebalance_days, list(self._rebalances)
        try:
            yield
        finally:
            past.rebalance_days = kept


class _Supposing(SeriesEvaluator):
    """Takes the given values on the trial's day, and so can use no table of all days."""

    def __init__(self, trial: Formula, like: SeriesEvaluator) -> None:
        vars(self).update(vars(like))
        self._series, self._trial, self._tables = trial, trial, {}

    def __call__(self, expression: Expression, frame: Frame) -> Values:
        values, trial = super().__call__(expression, frame), self._trial
        name = driver_name(self.rules, expression)
        if name is None or name not in trial.given:
            return values
        return np.where(frame.days[:, None] == trial.day, trial.given[name], values)

    def _tabulate(self, expression: Expression) -> None:
        self._tables[id(expression)] = None
