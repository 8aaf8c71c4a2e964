"""Daily series: their rules, and that none needs its own value of the same day."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from attrs import evolve

from dsl import limits
from dsl.checker import types
from dsl.checker.report import checked
from dsl.checker.scope import Scope, too_deep
from dsl.checker.traits import LEVEL
from dsl.checker.usage import Site
from dsl.checker.variants import start_of
from dsl.diagnostics import fault
from dsl.plan.calculation import Variant
from dsl.plan.declarations import Definition
from dsl.plan.expressions import SCALARS, Expression
from dsl.wording import chain


def finish_series(scope: Scope, definition: Definition) -> Definition:
    """Until now, a definition with `starting at` has stood for its start alone."""
    if definition.start is None:
        return definition
    start, phrase = definition.start, checked(scope.draft.get("name", definition.name)).parts[-2]
    value = types.index_wide(
        Site(scope, "daily series").value(phrase, SCALARS, "a daily series"), "a daily series"
    )
    if value.type.kind == "money" and start.type.kind == "number":
        raise fault(
            "this series is money, so its start needs a currency",
            f"write it like `{value.type.currency} 0`",
            start.span,
        )
    types.alike(scope, [start, value], "the start and the rule of one series", value.span)
    return evolve(definition, value=types.converted(value, start.type.currency or scope.currency))


def check_order(scope: Scope, definitions: Sequence[Definition], variant: Variant) -> None:
    rules = {series.name: series.value for series in definitions if series.start}
    starts = {series.name: series.start for series in definitions if series.start}
    if variant.level:
        rules[LEVEL] = variant.level
        if start_of(scope, variant.code) is None:
            starts[LEVEL] = variant.level
    remedy = "use an earlier value, with `previous`, `lag`, `at_last_rebalance` or `at_start`"
    _check_day(scope, rules, False, "on the same day", remedy)
    if (
        LEVEL not in starts or LEVEL not in scope.traits_of(starts[LEVEL]).series
    ):  # else told to give a start level
        _check_day(scope, starts, True, "on the start day", "start one of them at a written value")


def _check_day(scope: Scope, rules: Mapping[str, Expression], is_start: bool, when: str, remedy: str) -> None:
    traits = {name: scope.traits_of(rule) for name, rule in rules.items()}
    needs = {
        name: sorted((its.start_day if is_start else its.same_day) & rules.keys())
        for name, its in traits.items()
    }
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise fault(
            f"`{cycle[0]}` needs its own value {when}: {chain(cycle)}", remedy, rules[cycle[0]].span
        ) from None
    depths: dict[str, int] = {}
    for name in order:
        depths[name] = traits[name].depth + max((depths[other] for other in needs[name]), default=0)
        if depths[name] > limits.EXPRESSION_DEPTH:
            raise too_deep(rules[name].span)
