"""Expressions as formulas. What mathematics has no sign for gets a symbol, and words in the legend."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from docgen import maths
from docgen.marks import plain
from docgen.maths import Cases, Fence, Math, Root, Symbol, Word
from docgen.wording import nouns
from docgen.wording.periods import earlier
from dsl.plan.declarations import IndexInput
from dsl.plan.expressions import QUANTITIES, Binary, Call, Conditional, Constant, Expression, Name, Unary
from dsl.plan.node import walk

if TYPE_CHECKING:
    from docgen.wording.writer import Writer

_NAMED = {"lower of": "min", "higher of": "max", "ln": "ln", "exp": "exp"}
_FENCED = {"abs": "||", "round_down": "⌊⌋", "round_up": "⌈⌉"}
_RELATIONS = {">=": "≥", ">": ">", "<=": "≤", "<": "<", "==": "=", "!=": "≠"}
_SPARE_LETTERS = "abcdeghkmnqsuvyz"
_ITS = re.compile(r"\bit(s)?\b(?! stood| \w+ (not )?the case)")


def typeset(writer: Writer, value: Expression, daily: bool) -> Math:
    typesetter = _Typesetter(writer, daily or looks_back(value))
    return typesetter.condition(value) if value.type.kind == "yes/no" else typesetter.math(value)


def is_mathematical(value: Expression) -> bool:
    """Whether a definition reads better as a formula than as a sentence."""
    if isinstance(value, Call) and value.function in nouns.TYPESET:
        return value.function == "clip" or any(
            isinstance(argument, Binary | Unary | Conditional) or is_mathematical(argument)
            for argument in value.arguments
        )
    return value.type.kind in QUANTITIES and nouns.needs_formula(value)


def looks_back(value: Expression) -> bool:
    return any(isinstance(node, Call) and _day_index(node) for node in walk(value))


def subscript(per_security: bool, day: str) -> str:
    return ",".join(filter(None, ("i" if per_security else "", day)))


class _Typesetter:
    def __init__(self, writer: Writer, daily: bool) -> None:
        self.writer, self.day = writer, "t" if daily else ""

    def math(self, value: Expression) -> Math:
        match value:
            case Constant():
                figure = Word(plain(self.writer.noun(value)))
                return -Word(figure.text[1:]) if figure.text.startswith("−") else figure
            case Name():
                return self._symbol(value, self.day, f"on day {Symbol('t')}" if self.day else "")
            case Unary(operator="-", operand=operand):
                return -self.math(operand)
            case Binary(operator="/", left=Binary(operator="*", left=first, right=second), right=under) if (
                self._is_large(first)
            ):
                return self.math(first) * (self.math(second) / self.math(under))
            case Binary(operator="+" | "-" | "*" | "/" | "^" as sign, left=left, right=right):
                return _operation(sign, self.math(left), self.math(right))
            case Conditional():
                return self._cases(value)
            case Call():
                return self._call(value)
        return self._stand_in(value, self.writer.noun(value))

    def _is_large(self, value: Expression) -> bool:
        """`previous(level) * a / b` is a level times a ratio."""
        return isinstance(value, Call | Binary) or value.type.kind == "percent"

    def _call(self, value: Call) -> Math:
        key = value.function
        if (index := _day_index(value)) and isinstance(name := value.arguments[0], Name):
            return self._symbol(name, index, earlier(value) or "")
        codes = [str(each.value) for each in value.arguments if isinstance(each, Constant)]
        if key == "exchange_rate" and len(codes) == 2 and all(map(str.isupper, codes)):
            return Symbol("FX", ",".join(codes), self.writer.noun(value))
        if key not in nouns.TYPESET:
            return self._stand_in(value, self.writer.noun(value))
        first, *others = (self.math(argument) for argument in value.arguments)
        if key == "clip":
            return maths.applied("min", [maths.applied("max", [first, others[0]]), others[1]])
        if key == "mean of":
            return sum(others, first) / len(value.arguments)
        if key in _NAMED:
            return maths.applied(_NAMED[key], [first, *others])
        return Fence(first, _FENCED[key]) if key in _FENCED else Root(first)

    def _cases(self, value: Expression) -> Math:
        cases = []
        while isinstance(value, Conditional):
            cases.append((self.math(value.value), self.condition(value.condition)))
            value = value.otherwise
        return Cases(tuple(cases), self.math(value))

    def condition(self, test: Expression) -> Math:
        if isinstance(test, Binary) and test.operator in _RELATIONS and test.left.type.kind in QUANTITIES:
            return maths.equation(self.math(test.left), self.math(test.right), _RELATIONS[test.operator])
        return self._stand_in(test, f"true if {self.writer.clause(test)}")

    def _symbol(self, name: Name, day: str, when: str) -> Symbol:
        meaning = self.writer.noun(name, "the")
        letters = self.writer.letters(self.writer.title(name))
        if name.origin == "parameter":
            return Symbol(letters, "", meaning)
        if isinstance(self.writer.declaration(name), IndexInput):
            meaning = f"the level of {meaning}"
        if name.type.per_security:
            meaning += f" of security {Symbol('i')}"
        return Symbol(letters, subscript(name.type.per_security, day), f"{meaning} {when}".strip())

    def _stand_in(self, value: Expression, meaning: str) -> Symbol:
        """Small letters set these apart from the symbols of defined terms."""
        round_, place = divmod(self.writer.stand_in_number(value), len(_SPARE_LETTERS))
        if value.type.per_security:
            meaning = _ITS.sub(
                lambda found: "the security’s" if found[1] else "the security", meaning, count=1
            )
        letters = _SPARE_LETTERS[place] * (round_ + 1)
        return Symbol(letters, subscript(value.type.per_security, self.day), meaning)


def _operation(sign: str, left: Math, right: Math) -> Math:
    match sign:
        case "+":
            return left + right
        case "-":
            return left - right
        case "*":
            return left * right
    return left / right if sign == "/" else left**right


def _day_index(value: Call) -> str | None:
    if value.function == "lag" and value.window and value.window.unit == "days":
        return f"t−{value.window.count}"
    return {"previous": "t−1", "at_last_rebalance": "r", "at_start": "0"}.get(value.function)
