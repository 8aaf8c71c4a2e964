"""Each kind of declaration to its check."""

from attrs import evolve

from dsl.checker import types
from dsl.checker.draft import name_of
from dsl.checker.expressions import expression
from dsl.checker.inputs import check_input
from dsl.checker.parameters import check_parameter
from dsl.checker.scope import Scope
from dsl.checker.selection import check_selection, refuse_previous_position
from dsl.checker.tables import check_table
from dsl.checker.traits import Traits, joined, of_series
from dsl.checker.usage import Site, check_size
from dsl.diagnostics import fault
from dsl.plan.declarations import Declaration, Definition, FieldInput
from dsl.plan.expressions import SCALARS, Expression
from dsl.plan.node import walk
from dsl.plan.steps import Pool
from dsl.syntax.tree import Statement


def declare(scope: Scope, statement: Statement) -> tuple[Declaration, Traits]:
    name = name_of(statement).text
    title = scope.draft.terms.get(name)
    if statement.kind == "define":
        return _definition(scope, statement, name, title)
    with scope.deeper(statement.head.span):
        if statement.kind == "parameter":
            return check_parameter(scope, statement, title), Traits()
        if statement.kind == "input":
            declared = check_input(scope, statement, title)
            if isinstance(declared, FieldInput) and declared.per_report:
                return declared, Traits(reports=frozenset({declared.backcast_from}))
            return declared, Traits(other_data=True)
        if statement.kind == "table":
            table = check_table(scope, statement, title)
            # Its key is worked out at the step that uses the table.
            fields = scope.traits_of(table.key).fields
            return table, evolve(_of_set(scope, table.key, statement), fields=fields)
        steps, flow = check_selection(scope, statement)
        refuse_previous_position(scope, steps, "not in a pool's")
        scope.pool_sizes[name] = flow.most
        return Pool(name, title, steps, span=statement.span), _of_set(scope, steps, statement)


def _of_set(scope: Scope, parts: object, statement: Statement) -> Traits:
    """A pool is worked out once a day on its own, so only its depth tells on those that use it."""
    inner = joined(scope.traits_of(node) for node in walk(parts) if isinstance(node, Expression))
    traits = Traits(depth=inner.depth + 2, other_data=True)
    check_size(traits, statement.head.span)
    return traits


def _definition(
    scope: Scope, statement: Statement, name: str, title: str | None
) -> tuple[Definition, Traits]:
    if starting := statement.head.find("starting"):
        # The start gives the type. The rule itself may use the name, so `series` checks it afterwards.
        what = "the start of a daily series"
        start = types.index_wide(Site(scope, "daily series").value(starting.parts[0], SCALARS, what), what)
        if name == "level":
            raise fault(
                "`level` is the name of a variant's own series", "choose another", name_of(statement).span
            )
        return Definition(name, title, start, start, span=statement.span), of_series(name)
    value = expression(scope, statement.parts[-1])
    traits = scope.traits_of(value)
    check_size(traits, value.span)
    return Definition(name, title, value, span=statement.span), evolve(traits, depth=traits.depth + 1)
