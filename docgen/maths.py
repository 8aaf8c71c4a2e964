"""Formulas as small trees, which each format typesets. Python's operators build them and set the brackets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from attrs import evolve, field, frozen

from docgen.marks import mark

RELATION, SUM, PRODUCT, POWER, ATOM = range(5)
LINE_WIDTH = 64  # roughly in characters


@frozen
class Math:
    @property
    def kind(self) -> str:
        return type(self).__name__.lower()

    def __add__(self, other: Math | int) -> Math:
        match _run(_math(other), SUM):
            case (Row((Operator("−") as minus, *negated)), *rest):
                return Row((*_run(self, SUM), minus, Row(tuple(negated), PRODUCT), *rest), SUM)
            case terms:
                return Row((*_run(self, SUM), Operator("+"), *terms), SUM)

    def __sub__(self, other: Math | int) -> Math:
        return Row((*_run(self, SUM), Operator("−"), *_run(_math(other), PRODUCT)), SUM)

    def __mul__(self, other: Math | int) -> Math:
        left = (bracket(self),) if isinstance(self, Sum) else _run(self, PRODUCT)
        return Row((*left, Operator("×"), *_run(_math(other), PRODUCT)), PRODUCT)

    def __truediv__(self, other: Math | int) -> Math:
        return Fraction(self, _math(other))

    def __pow__(self, other: Math | int) -> Math:
        return Power(self if _binding(self) == ATOM else bracket(self), _math(other))

    def __neg__(self) -> Math:
        return Row((Row((Operator("−"), *_run(self, PRODUCT)), ATOM),), SUM)


@frozen
class Symbol(Math):
    name: str  # Latin letters, and perhaps a closing prime
    subscript: str = ""
    meaning: str = field(default="", eq=False)  # for the legend

    @property
    def letters(self) -> str:
        return self.name.removesuffix("′")

    @property
    def indices(self) -> tuple[Math, ...]:
        return tuple(
            Symbol(token) if token.islower() else Word(token) if token.isalnum() else Operator(token)
            for token in re.findall(r"[A-Z0-9]+|.", self.subscript)
        )

    def after(self, meaning: str) -> Symbol:
        """The same quantity after a change."""
        return evolve(self, name=f"{self.name}′", meaning=meaning)

    def __str__(self) -> str:
        """The symbol in running text."""
        return mark("symbol", spelled(self), f"{self.name} {self.subscript}")


@frozen
class Word(Math):
    """A number, or anything else that stands upright."""

    text: str


@frozen
class Operator(Math):
    sign: str


@frozen
class Row(Math):
    parts: tuple[Math, ...]
    binding: int = ATOM


@frozen
class Fraction(Math):
    over: Math
    under: Math


@frozen
class Power(Math):
    base: Math
    exponent: Math


@frozen
class Root(Math):
    body: Math


@frozen
class Fence(Math):
    body: Math
    signs: str = "()"
    function: str = ""  # the name in front, such as "min"


@frozen
class Sum(Math):
    body: Math
    index: Symbol


@frozen
class Cases(Math):
    cases: tuple[tuple[Math, Math], ...]  # a value, and when it applies
    otherwise: Math


ONE = Word("1")


def bracket(body: Math) -> Math:
    return Fence(body)


def applied(function: str, arguments: Sequence[Math]) -> Math:
    parts = [part for argument in arguments for part in (Operator(","), argument)]
    return Fence(Row(tuple(parts[1:])), function=function)


def total(body: Math, index: str = "i") -> Math:
    return Sum(Row(_run(body, PRODUCT), PRODUCT), Symbol(index))


def equation(left: Math, right: Math, sign: str = "=") -> Math:
    return Row((left, Operator(sign), *(right.parts if isinstance(right, Row) else (right,))), RELATION)


def qualified(formula: Math, remark: str) -> Math:
    """An equation with the case that it is for."""
    return Row((formula, Word(f"\u2003{remark}")), RELATION)


def symbols(formula: Math) -> Iterator[Symbol]:
    if isinstance(formula, Symbol):
        yield formula
    for part in _parts(formula):
        yield from symbols(part)


def lines(formula: Math) -> list[Math]:
    """A long equation, broken before its operators."""
    if not isinstance(formula, Row):
        return [formula]
    rows: list[list[Math]] = [[]]
    for place, part in enumerate(formula.parts):
        coming = (*rows[-1], *formula.parts[place : place + 2])
        if isinstance(part, Operator) and place > 1 and sum(map(_width, coming)) > LINE_WIDTH:
            rows.append([])
        rows[-1].append(part)
    return [Row(tuple(row)) for row in rows]


def spelled(formula: Math) -> str:
    """The formula on one line of plain text."""
    match formula:
        case Symbol(name, subscript):
            return f"{name}[{subscript}]" if subscript else name
        case Word(text) | Operator(text):
            return text
        case Fraction(over, under):
            return f"{_operand(over)} / {_operand(under)}"
        case Power(base, exponent):
            return f"{spelled(base)}^{_operand(exponent)}"
        case Root(body):
            return f"√({spelled(body)})"
        case Fence(body, signs, function):
            return f"{function}{signs[0]}{spelled(body)}{signs[1]}"
        case Sum(body):
            return f"Σ({spelled(body)})"
        case Cases(cases, otherwise):
            listed = "".join(f"{spelled(value)} if {spelled(when)}, " for value, when in cases)
            return f"({listed}otherwise {spelled(otherwise)})"
    return " ".join(spelled(part).strip() for part in _parts(formula)).replace(" ,", ",")


def _operand(formula: Math) -> str:
    return spelled(formula) if _binding(formula) == ATOM else f"({spelled(formula)})"


def _parts(formula: Math) -> tuple[Math, ...]:
    match formula:
        case Row(parts):
            return parts
        case Fraction(first, second) | Power(first, second):
            return first, second
        case Root(body) | Fence(body) | Sum(body):
            return (body,)
        case Cases(cases, otherwise):
            return (*(part for case in cases for part in case), otherwise)
    return ()


def _width(formula: Math) -> float:
    match formula:
        case Symbol(name, subscript):
            return 1.3 * len(name) + 0.8 * len(subscript)
        case Word(text):
            return len(text)
        case Fraction(over, under):
            return max(_width(over), _width(under))
    return (0 if isinstance(formula, Row | Power) else 2.3) + sum(map(_width, _parts(formula)))


def _binding(formula: Math) -> int:
    if isinstance(formula, Row):
        return formula.binding
    if isinstance(formula, Cases):
        return RELATION
    if isinstance(formula, Fence) and formula.function:
        return POWER
    return POWER if isinstance(formula, Fraction | Power | Sum | Root) else ATOM


def _run(formula: Math, binding: int) -> tuple[Math, ...]:
    """The parts of an operand, in brackets if it binds too loosely for its place."""
    if _binding(formula) < binding:
        return (bracket(formula),)
    return formula.parts if isinstance(formula, Row) and formula.binding == binding else (formula,)


def _math(value: Math | int) -> Math:
    return Word(str(value)) if isinstance(value, int) else value
