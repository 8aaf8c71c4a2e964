"""What an expression depends on, through all the definitions that it uses."""

from collections.abc import Iterable, Mapping
from datetime import date

from attrs import evolve, frozen

from dsl.catalogue import FUNCTIONS
from dsl.catalogue.fields import RESTATED
from dsl.plan.expressions import Binary, Call, Conditional, Converted, Expression, Name, Unary

LEVEL = "level"
_EARLIER = ("previous", "lag", "at_month_end", "at_year_end")
_EARLIER_EXCEPT_AT_START = ("at_last_rebalance", "at_start")


@frozen
class Traits:
    depth: int = 1
    size: int = 1
    fields: frozenset[str] = frozenset()  # built in
    series: frozenset[str] = frozenset()  # daily series, and LEVEL; they are not followed further
    same_day: frozenset[str] = frozenset()  # the series that are read on the day itself
    start_day: frozenset[str] = frozenset()  # those read on the day itself if that is the start day
    reports: frozenset[date | None] = frozenset()  # the `backcast from` of each `per report` input
    other_data: bool = False  # reads anything else that is no constant
    restated: bool = False  # reads an amount in the shares of the day on which the rule is applied


def of_series(name: str) -> Traits:
    names = frozenset({name})
    return Traits(series=names, same_day=names, start_day=names, other_data=True)


def joined(parts: Iterable[Traits]) -> Traits:
    all_parts = list(parts)
    return Traits(
        1 + max((part.depth for part in all_parts), default=0),
        1 + sum(part.size for part in all_parts),
        frozenset().union(*(part.fields for part in all_parts)),
        frozenset().union(*(part.series for part in all_parts)),
        frozenset().union(*(part.same_day for part in all_parts)),
        frozenset().union(*(part.start_day for part in all_parts)),
        frozenset().union(*(part.reports for part in all_parts)),
        any(part.other_data for part in all_parts),
        any(part.restated for part in all_parts),
    )


def traits_of(expression: Expression, declared: Mapping[str, Traits]) -> Traits:
    if isinstance(expression, Name):
        if expression.origin != "field":
            return declared[expression.name]
        own = of_series(LEVEL) if expression.name == LEVEL else Traits(other_data=True)
        return evolve(own, fields=frozenset({expression.name}), restated=expression.name in RESTATED)
    traits = joined([traits_of(operand, declared) for operand in operands(expression)])
    return _of_call(expression, traits) if isinstance(expression, Call) else traits


def _of_call(call: Call, traits: Traits) -> Traits:
    if call.function in _EARLIER:
        traits = evolve(traits, start_day=frozenset())
    if call.function in _EARLIER + _EARLIER_EXCEPT_AT_START:
        traits = evolve(traits, same_day=frozenset())
    if call.function == "split_adjusted":
        traits = evolve(traits, restated=True)
    if "in_order" in call.options:
        traits = evolve(traits, fields=traits.fields | {"position"})
    function = FUNCTIONS[call.function]
    is_arithmetic = (
        function.family == "each" and function.scope == "arguments" and function.key != "exchange_rate"
    )
    return traits if is_arithmetic or reads_reports(call) else evolve(traits, other_data=True)


def reads_reports(call: Call) -> bool:
    return FUNCTIONS[call.function].family == "reports" or bool(call.window and call.window.unit == "reports")


def operands(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Unary() | Converted():
            return (expression.operand,)
        case Binary():
            return (expression.left, expression.right)
        case Conditional():
            return (expression.value, expression.condition, expression.otherwise)
        case Call():
            return (*expression.arguments, *expression.per, *filter(None, [expression.among]))
    return ()
