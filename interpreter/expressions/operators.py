"""Arithmetic, comparisons and logic, in which a missing value stays missing."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dsl.plan.expressions import Binary, Conditional
from interpreter.arrays import Floats, Mask, Values, is_missing
from interpreter.expressions.frame import Frame, as_cell

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator

# Binary fractions make 5% of 60 differ from 3 in the last digit; values this close are equal.
EQUAL_WITHIN = 1e-13
_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
AVOID_ZERO = "say what applies then, as in `a / b if b != 0 else 0`, or screen such cases out first"


def binary(evaluate: Evaluator, node: Binary, frame: Frame) -> Values:
    left = evaluate(node.left, frame)
    if node.operator in ("and", "or"):
        settles = float(node.operator == "or")
        right = evaluate(node.right, frame.only(left != settles))
        return np.where((left == settles) | (right == settles), settles, np.maximum(left, right))
    if node.operator in ("in", "not in"):
        found = np.zeros(left.shape, bool)
        for item in evaluate.items(node.right) or ():
            found |= equal(left, as_cell(item))
        return answer(found == (node.operator == "in"), is_missing(left))
    right = evaluate(node.right, frame)
    if node.operator in _ARITHMETIC:
        return _arithmetic(evaluate, node, frame, left, right)
    return answer(_compare(node.operator, left, right), is_missing(left) | is_missing(right))


def conditional(evaluate: Evaluator, node: Conditional, frame: Frame) -> Values:
    condition = evaluate(node.condition, frame)
    value = evaluate(node.value, frame.only(condition == 1))
    otherwise = evaluate(node.otherwise, frame.only(condition == 0))
    return without(np.where(condition == 1, value, otherwise), np.isnan(condition))


def equal(left: Values, right: Values) -> Mask:
    if left.dtype == object:
        return np.asarray(left == right)
    return np.asarray(np.abs(left - right) <= EQUAL_WITHIN * np.abs(left))


def answer(holds: Mask, missing: Mask) -> Floats:
    return np.where(missing, np.nan, holds)


def without(values: Values, missing: Mask) -> Values:
    return np.where(missing, np.array(None if values.dtype == object else np.nan), values)


def _compare(operator: str, left: Values, right: Values) -> Mask:
    same = equal(left, right)
    if operator in ("==", "!="):
        return same if operator == "==" else ~same
    beyond: Mask = left < right if operator[0] == "<" else left > right
    return beyond | same if operator.endswith("=") else beyond & ~same


def _arithmetic(evaluate: Evaluator, node: Binary, frame: Frame, left: Floats, right: Floats) -> Floats:
    with np.errstate(all="ignore"):
        result: Floats = _ARITHMETIC[node.operator](left, right)
    if node.operator != "^" and np.isfinite(result).all():
        return result
    missing = np.isnan(left) | np.isnan(right)
    undefined = ~np.isfinite(result) & ~missing
    if node.operator == "/":
        evaluate.refuse(undefined & (right == 0), node, frame, "this divides by zero", AVOID_ZERO)
    if node.operator == "^":
        remedy = "a negative number has no fractional power, and zero no negative one"
        evaluate.refuse(undefined & (left <= 0), node, frame, "this power does not exist", remedy)
    evaluate.refuse(undefined, node, frame, "this is too large to calculate", "check the rule and its data")
    return np.where(undefined | missing, np.nan, result)
