"""The plan that an example runs: the rulebook's, with given values in place of the rules behind them."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import evolve, fields

from dsl.plan.declarations import Column, FieldInput, IndexInput, Input, SeriesInput, Table
from dsl.plan.examples import RECORDED, Example
from dsl.plan.expressions import Constant, Expression, Name, Type, Value
from dsl.plan.node import Node
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.schedule import Holidays
from dsl.plan.steps import From
from interpreter.examples.needs import held_in, names_in, uses

Part = TypeVar("Part")
_GIVEN = "given "  # begins a name that no rulebook can declare


def rules_of(plan: Plan, example: Example) -> list[Rules]:
    """Those in force at any time in the example."""
    first = example.start or example.day
    return [
        plan.rules_on(first),
        *(one.rules for one in plan.amendments if first < one.effective <= example.day),
    ]


class Stage:
    def __init__(self, example: Example) -> None:
        self._example = example
        # Recorded fields are left to the data, where the interpreter also reads them unasked.
        self._names = [name for name in example.names if name.origin != "field" or name.name not in RECORDED]
        self._values: dict[str, Expression] = {
            name.name: evolve(name, name=_GIVEN + name.name, origin="column") for name in self._names
        } | {
            one.name.name: Constant(one.name.type, one.cell.value, span=one.span)
            for one in example.values
            if not one.name.type.per_security
        }

    def plan(self, plan: Plan) -> Plan:
        example = self._example
        start, (first, *later) = example.start or example.day, map(self._rules, rules_of(plan, example))
        amendments = [one for one in plan.amendments if start < one.effective]
        return evolve(
            plan,
            index=evolve(plan.index, start=start, live_from=None, span=example.span),
            rules=first,
            amendments=tuple(evolve(one, rules=rules) for one, rules in zip(amendments, later, strict=False)),
        )

    def replaced(self, part: Part) -> Part:
        """With the given value wherever a given name stands. A pool keeps its name, and gets other steps."""
        if isinstance(part, Name) and part.origin != "pool" and part.name in self._values:
            return cast(Part, evolve(self._values[part.name], span=part.span))
        if isinstance(part, tuple):
            return cast(Part, tuple(map(self.replaced, part)))
        if not isinstance(part, Node):
            return part
        children: Mapping[str, Any] = {
            one.name: self.replaced(getattr(part, one.name)) for one in fields(type(part))
        }
        return evolve(part, **children)

    def _rules(self, rules: Rules) -> Rules:
        example, read = self._example, names_in(uses(rules, self._example))
        kept, facts = read - self._values.keys(), example.table("facts")
        held = held_in(rules, example)
        pools = (
            evolve(pool, steps=(From(self._values[pool.name], span=pool.span),))
            if pool.name in self._values
            else pool
            for pool in rules.pools
        )
        # One selection can be made on any day.
        opened = () if example.start else (Holidays(None, True, (example.day,), span=example.span),)
        staged = evolve(
            rules,
            inputs=tuple(
                _as_data(one, one in held)
                for one in rules.inputs
                if one.name in kept or one in held or (facts and one.name in facts.names)
            ),
            definitions=tuple(one for one in rules.definitions if one.name in kept),
            pools=tuple(pool for pool in pools if pool.name in read),
            tables=(*rules.tables, *self._tables(rules)),
            schedule=evolve(rules.schedule, holidays=(*rules.schedule.holidays, *opened)),
            variants=tuple(
                evolve(one, scaling=None, start_level=example.start_level or one.start_level)
                for one in rules.variants
            ),
        )
        return self.replaced(staged)

    def _tables(self, rules: Rules) -> list[Table]:
        span, names = self._example.span, [name for name in self._names if name.type.per_security]
        columns = tuple(Column(_GIVEN + name.name, None, name.type, span=name.span) for name in names)
        rows = zip(self._example.ids, *(self._column(rules, name) for name in names), strict=True)
        key = Name(Type("text", per_security=True), "id", "field", span=span)
        return [Table(_GIVEN, None, key, columns, tuple(rows), span=span)] if names else []

    def _column(self, rules: Rules, name: Name) -> list[Value | None]:
        declared = rules.declarations.get(name.name)
        fallback = declared.if_missing if isinstance(declared, FieldInput) else None
        cells = (cell or fallback for cell in self._example.cells(name.name).values())
        return [cell.value if cell else None for cell in cells]


def _as_data(declared: Input, is_held: bool) -> Input:
    """Another index is not calculated on so little data: its levels are a series with the input's name."""
    if isinstance(declared, IndexInput):
        declared = SeriesInput(
            declared.name, declared.title, declared.name, security=declared.security, span=declared.span
        )
    return evolve(declared, security=None) if isinstance(declared, SeriesInput) and not is_held else declared
