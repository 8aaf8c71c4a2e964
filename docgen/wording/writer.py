"""The one object through which chapters and steps put expressions into words."""

from collections.abc import Iterator
from contextlib import contextmanager

from docgen.maths import Symbol, equation, qualified
from docgen.outline import Block, Formula, Provision, formula, provision
from docgen.wording import arithmetic, conditions, nouns
from docgen.wording.nouns import Owner
from docgen.wording.vocabulary import Vocabulary
from dsl.plan.expressions import Expression
from dsl.plan.node import Node
from dsl.plan.rulebook import Rules


class Writer(Vocabulary):
    """Arithmetic that is too deep for a sentence gets a symbol, and its formula follows that sentence."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self._displayed: list[Expression] = []
        self._waiting: list[Expression] = []  # referred to, and not yet shown
        self._stand_ins: list[Expression] = []
        self._depth = 0

    @contextmanager
    def one_step(self) -> Iterator[None]:
        """Within a step, and the steps inside it, no symbol stands for two things."""
        self._depth += 1
        yield
        self._depth -= 1
        if not self._depth:
            self._displayed.clear()
            self._stand_ins.clear()

    def stand_in_number(self, value: Expression) -> int:
        if value not in self._stand_ins:
            self._stand_ins.append(value)
        return self._stand_ins.index(value)

    def noun(self, value: Expression, owner: Owner = "its", nested: bool = False) -> str:
        """Such as "its Closing Price". A `nested` phrase has a clear end, and so fits inside another."""
        return nouns.noun(self, value, owner, nested)

    def clause(self, condition: Expression) -> str:
        """Such as "its Liquidity is at least USD 5,000,000"."""
        return conditions.clause(self, condition)

    def relative(self, condition: Expression, plural: bool = False) -> str:
        """Such as "whose Liquidity is at least USD 5,000,000"."""
        return conditions.relative(self, condition, plural)

    def formula(self, left: Symbol, value: Expression) -> Formula:
        return formula(equation(left, arithmetic.typeset(self, value, daily="t" in left.subscript)))

    def displayed(self, value: Expression) -> str:
        """Words that point to the formula which will follow."""
        if value not in self._displayed:
            self._displayed.append(value)
        if value not in self._waiting:
            self._waiting.append(value)
        if value.type.kind == "yes/no":
            return f"condition {self._label(value)} below"
        return f"the value {self._stand_in(value)} below"

    def provision(self, node: Node, *parts: Block | str | None) -> Provision:
        """What a statement becomes: these parts, and the formulas that they refer to."""
        with self.one_step():
            displays = [self._display(value) for value in self._waiting]  # a legend can lengthen the list
            self._waiting.clear()
        return provision(*parts, *displays, origin=(node.span,))

    def _display(self, value: Expression) -> Formula:
        if value.type.kind != "yes/no":
            return self.formula(self._stand_in(value), value)
        return formula(qualified(arithmetic.typeset(self, value, daily=False), self._label(value)))

    def _label(self, condition: Expression) -> str:
        return f"({self._displayed.index(condition) + 1})"

    def _stand_in(self, value: Expression) -> Symbol:
        place = self._displayed.index(value)
        return Symbol("V", ",".join([str(place + 1)] * (place > 0) + ["i"] * value.type.per_security))
