"""In real data a missing value fails a screen. In an example it is an oversight, unless its cell is empty."""

from functools import partial

from attrs import evolve

from dsl.catalogue import FUNCTIONS
from dsl.plan.examples import Example
from dsl.plan.expressions import Call, Expression, Name
from dsl.plan.rulebook import Rules
from interpreter.arrays import NOTHING, Ints, Values, is_missing
from interpreter.calendars.schedule import Review
from interpreter.composition.composer import Composer, Composition
from interpreter.context import Context
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame

MORE_HISTORY = "add earlier rows to the example, or give the definition that uses this as a column"


class ExampleComposer(Composer):
    def __init__(self, example: Example, context: Context) -> None:
        super().__init__(context)
        facts = example.table("facts")
        dated = set(facts.names if facts else ())
        dated |= {"market_cap"} if "shares_outstanding" in dated else set()
        self._evaluators = {
            id(rules): _StrictEvaluator(self, rules, dated) for rules in context.plan.all_rules
        }

    def compose(self, review: Review, roster: Ints = NOTHING) -> Composition:
        start = self.context.start
        if review.rebalance == start and review.selection < self.context.market.closes.days[0]:
            review = evolve(review, selection=start, weighing=start)
        return super().compose(review, roster)


class _StrictEvaluator(Evaluator):
    def __init__(self, composer: Composer, rules: Rules, dated: set[str]) -> None:
        super().__init__(composer.context, rules, partial(composer.pool_members, rules))
        self._dated = dated  # the fields that are given by date
        self._is_strict = True

    def __call__(self, expression: Expression, frame: Frame) -> Values:
        looks_back = isinstance(expression, Call) and FUNCTIONS[expression.function].family in (
            "over time",
            "reports",
        )
        provides = isinstance(expression, Call) and expression.function in ("if_missing", "is_missing")
        was_strict = self._is_strict
        self._is_strict = was_strict and not (looks_back or provides)
        try:
            values = super().__call__(expression, frame)
        finally:
            self._is_strict = was_strict
        if was_strict and looks_back:
            self.refuse(
                is_missing(values), expression, frame, "the example has too little history", MORE_HISTORY
            )
        if (
            was_strict
            and isinstance(expression, Name)
            and (expression.origin == "input" or expression.name in self._dated)
        ):
            problem = f"the example gives no `{expression.name}`"
            self.refuse(
                is_missing(values), expression, frame, problem, "add a row for that day or an earlier one"
            )
        return values
