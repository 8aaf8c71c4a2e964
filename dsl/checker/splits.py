"""Amounts per share that are set beside those of other days, where a split would pass for a move."""

from dsl.catalogue import FUNCTIONS
from dsl.catalogue.entries import Function
from dsl.checker.scope import Scope
from dsl.checker.traits import operands, reads_reports
from dsl.checker.types import shown
from dsl.diagnostics import fault
from dsl.plan.declarations import FieldInput
from dsl.plan.expressions import Binary, Call, Conditional, Expression, Name

_OF_FIELDS = {"close": 1, "price": 1, "last_dividend": 1, "volume": -1, "shares_outstanding": -1}


def warn_of_splits(scope: Scope, call: Call, function: Function) -> None:
    for argument in (argument for argument in call.arguments if _power(scope, argument) > 0):
        meant = scope.meaning(argument)
        if argument.type.kind == "yes/no":
            message = f"{shown(argument)} compares an amount that is adjusted for splits with one that is not"
            remedy = "use `split_adjusted_close` or `split_adjusted(…)` on both sides"
        else:
            message = f"{shown(argument)} is per share, so in `{function.name}` a split would pass for a move"
            is_close = isinstance(meant, Name) and (meant.origin, meant.name) == ("field", "close")
            remedy = (
                "use `split_adjusted_close`"
                if is_close
                else "put the amount per share in `split_adjusted(…)`"
            )
        scope.report.warn("splits", message, remedy, argument.span)


def check_not_restated(scope: Scope, value: Expression) -> None:
    if scope.traits_of(value).restated and _power(scope, value) < 1:
        raise fault(f"{shown(value)} is already adjusted for splits", "take `split_adjusted` out", value.span)


def _power(scope: Scope, expression: Expression) -> int:
    """How often a split of two for one halves the value: 1 for a price, and -1 for a volume."""
    match value := scope.meaning(expression):
        case Name(origin="field"):
            return _OF_FIELDS.get(value.name, 0)
        case Name():
            return int(isinstance(declared := scope.declared(value), FieldInput) and declared.per_share)
        case Binary(operator="*"):
            return _power(scope, value.left) + _power(scope, value.right)
        case Binary(operator="/"):
            return _power(scope, value.left) - _power(scope, value.right)
        case Binary(operator="<" | "<=" | ">" | ">=" | "==" | "!=" | "in" | "not in"):
            # A comparison within one day is sound, unless one side is in the shares of a later day.
            is_uneven = _power(scope, value.left) != _power(scope, value.right)
            return int(is_uneven and scope.traits_of(value).restated)
        case Conditional():
            return max(_power(scope, value.value), _power(scope, value.otherwise))
        case Call():
            return _of_call(scope, value)
    return max((_power(scope, operand) for operand in operands(value)), default=0)


def _of_call(scope: Scope, call: Call) -> int:
    function = FUNCTIONS[call.function]
    if call.function == "dividends":
        return 1
    has_own_warning = function.family == "over time" and not reads_reports(call)
    if (
        has_own_warning
        or call.function == "split_adjusted"
        or (function.result and call.function != "number")
    ):
        return 0
    return max((_power(scope, argument) for argument in call.arguments), key=abs)
