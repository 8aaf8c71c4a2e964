"""Why a value is missing, so that the message can name the data to supply."""

import numpy as np
from attrs import evolve

from dsl.catalogue import FUNCTIONS
from dsl.diagnostics import IdxError, fault
from dsl.plan.expressions import Binary, Call, Conditional, Converted, Expression, Name, Unary
from interpreter.arrays import Values, is_missing
from interpreter.days import NEVER, iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.over_time import looked_back_to

_FALLBACK = "or give a fallback with `if_missing(…)`"


def known(evaluate: Evaluator, expression: Expression, frame: Frame, purpose: str) -> Values:
    """On a frame of one day: each security's value, or the one value if there are none. All must exist."""
    values = evaluate(expression, frame)
    values = frame.full(values)[0] if len(frame.columns) else values[0]
    missing = is_missing(values)
    if missing.any():
        raise missing_value(
            evaluate,
            expression,
            frame.part(np.flatnonzero(missing)[:1]) if len(frame.columns) else frame,
            purpose,
        )
    return np.asarray(values)


def missing_value(evaluate: Evaluator, expression: Expression, cell: Frame, purpose: str) -> IdxError:
    cause, seen = _cause(evaluate, expression, cell.lenient())
    security = f" for `{evaluate.context.market.ids[seen.columns[0]]}`" if cause.type.per_security else ""
    message = f"{purpose} cannot be worked out on {iso(cell.days[0])}: "
    if isinstance(cause, Call) and FUNCTIONS[cause.function].family != "across":
        message += f"`{cause.span.text}` has too little history{security}"
        return fault(message, f"supply earlier data, start the index later, {_FALLBACK}", cause.span)
    name = cause.span.text
    if name == "market_cap":
        name = "shares_outstanding"
    message += f"`{name}` is missing{security}" + (
        "" if seen.days[0] == cell.days[0] else f" on {iso(seen.days[0])}"
    )
    remedy = "supply it, screen the security out with `require`, " if security else "supply it, "
    return fault(message, remedy + _FALLBACK, cause.span)


def _cause(evaluate: Evaluator, expression: Expression, cell: Frame) -> tuple[Expression, Frame]:
    """The innermost missing part, and the day on which it was looked for."""
    expression = evaluate.reach.resolved(expression)
    for part, seen in _parts(evaluate, expression, cell):
        if part.type.kind not in ("list", "index") and is_missing(evaluate(part, seen)).any():
            return _cause(evaluate, part, seen)
    return expression, cell


def _parts(evaluate: Evaluator, expression: Expression, cell: Frame) -> list[tuple[Expression, Frame]]:
    match expression:
        case Binary():
            return [(expression.left, cell), (expression.right, cell)]
        case Unary() | Converted():
            return [(expression.operand, cell)]
        case Conditional():
            chosen = expression.value if evaluate(expression.condition, cell).all() else expression.otherwise
            return [(expression.condition, cell), (chosen, cell)]
        case Call(function="previous" | "at_last_rebalance" | "at_start", arguments=(Name() as value,)):
            days = looked_back_to(evaluate, expression, cell.days)
            return [(value, evolve(cell, days=days))] if days[0] > -NEVER else []
        case Call():
            parts = (*expression.arguments, *expression.per)
            return [
                (part, cell) for part in parts if expression.type.per_security or not part.type.per_security
            ]
    return []
