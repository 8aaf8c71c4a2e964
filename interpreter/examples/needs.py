"""What an example's rules read, and whether the example gives it."""

from collections.abc import Iterator

from attrs import frozen

from dsl.catalogue import FUNCTIONS
from dsl.diagnostics import Diagnostic, warning
from dsl.plan.declarations import Definition, FieldInput, IndexInput, SeriesInput, Table
from dsl.plan.examples import RECORDED, Example
from dsl.plan.expressions import Call, Name
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Rules
from dsl.plan.schedule import DaysWith
from dsl.plan.steps import Hold, Pool
from dsl.wording import listed

_PAST = ("is_member", "current_weight", "was_selected", "previous_position", "previous_weight")
_PRICES, _ACTIONS, _VOLUMES = "`given prices`", "`given actions`", "a column `volume` in `given prices`"
_CLOSES, _SHARES = "`close`", "`shares_outstanding`"
# What a field or a function is worked out from.
_SOURCES = {
    **dict.fromkeys(("price", "split_adjusted_close", "total_return_close"), (_CLOSES,)),
    **dict.fromkeys(("close", "first_traded", "price_return", "total_return"), (_PRICES,)),
    **dict.fromkeys(("last_dividend", "dividends", "dividend_count"), (_PRICES, _ACTIONS)),
    **dict.fromkeys(("volume", "value_traded"), (_VOLUMES,)),
    "market_cap": (_SHARES, _CLOSES),
}
_REPORTS = "the reports in `given facts`"


@frozen
class Use:
    node: Node
    through: tuple[str, ...]  # the definitions that lead to it, the outermost first


def uses(rules: Rules, example: Example) -> list[Use]:
    """Every node that the example can reach. What lies behind a given name is not reached."""
    seen = {name.name for name in example.names}

    def visit(part: object, through: tuple[str, ...]) -> Iterator[Use]:
        for node in walk(part):
            yield Use(node, through)
            if isinstance(node, Name) and node.origin != "field" and node.name not in seen:
                seen.add(node.name)
                is_plain = isinstance(one := rules.declarations.get(node.name), Definition) and not one.start
                yield from visit(_behind(rules, node.name), (*through, node.name) if is_plain else ())

    daily = (rules.schedule, rules.calculation, rules.variants) if example.start else rules.schedule.calendar
    expected = tuple(grid.headings for grid in example.expected)
    return list(visit((rules.selection, rules.weighting, daily, expected, held_in(rules, example)), ()))


def held_in(rules: Rules, example: Example) -> tuple[SeriesInput | IndexInput, ...]:
    """The inputs that are securities, unless the example gives them like any other security."""
    return tuple(one for security, one in rules.held_inputs.items() if security not in example.ids)


def _behind(rules: Rules, name: str) -> object:
    declared = rules.declarations.get(name)
    if declared is None:
        return tuple(table.key for table in rules.tables if any(one.name == name for one in table.columns))
    return declared if isinstance(declared, Definition | Pool | Table) else ()


def names_in(found: list[Use]) -> set[str]:
    names = {use.node.name for use in found if isinstance(use.node, Name)}
    return names.union(*(use.node.inputs for use in found if isinstance(use.node, DaysWith)))


def idle_values(example: Example, read: set[str]) -> Iterator[Diagnostic]:
    facts = example.table("facts")
    dated = [heading.value for heading in facts.headings if heading.value] if facts else []
    for name in (*example.names, *dated):
        if name.name not in (*read, *RECORDED, "close"):
            message = f"`{name.name}` is given, but plays no part in this example"
            yield warning("examples", message, "take it out", name.span)


class Needs:
    def __init__(self, rules: Rules, example: Example) -> None:
        self._rules, self._example = rules, example
        prices, facts, series = (example.table(name) for name in ("prices", "facts", "series"))
        dated = facts.names if facts else []
        self._given = {name.name for name in example.names} | set(dated)
        self._series = series.ids if series else []
        has_closes = bool(prices or (rules.held_inputs and not example.ids))
        self._has = {
            _PRICES: has_closes,
            _ACTIONS: bool(example.table("actions")),
            _VOLUMES: bool(prices and prices.column("volume")),
            _CLOSES: has_closes or "close" in self._given,
            _SHARES: "shares_outstanding" in self._given,
            _REPORTS: any(
                isinstance(one, FieldInput) and one.per_report and one.name in dated for one in rules.inputs
            ),
        }

    def unmet(self, found: list[Use]) -> Iterator[Diagnostic]:
        """Each once, at the first rule that has it."""
        lacking: dict[str, Diagnostic] = {}
        for use in found:
            for what, remedy in self._lacks(use):
                message = f"the rules need {what}, which this example does not give"
                lacking.setdefault(what, Diagnostic(message, remedy, use.node.span))
        return iter(lacking.values())

    def _lacks(self, use: Use) -> Iterator[tuple[str, str]]:
        node = use.node
        if isinstance(node, DaysWith):
            yield from (lack for name in node.inputs for lack in self._lacks_series(name))
        elif isinstance(node, SeriesInput | IndexInput):
            yield from self._lacks_series(node.name)
        elif isinstance(node, Hold) and not self._has[_CLOSES]:
            yield _CLOSES, _remedy(["close"], [_PRICES])
        elif isinstance(node, Name) and node.name not in self._given:
            yield from self._lacks_name(node, use.through)
        elif isinstance(node, Call):
            yield from self._lacks_call(node, use.through)

    def _lacks_name(self, name: Name, through: tuple[str, ...]) -> Iterator[tuple[str, str]]:
        if name.origin == "input" and not name.type.per_security:
            yield from self._lacks_series(name.name) if name.type.kind != "index" else ()
        elif name.origin in ("input", "field"):
            sources = [
                one for one in _SOURCES.get(name.name, ()) if name.origin == "field" and not self._has[one]
            ]
            is_datum = name.origin == "input" or name.name in ("exchange", "country", "shares_outstanding")
            if sources or is_datum or (name.name in _PAST and not self._example.start):
                yield f"`{name.name}`", _remedy([*through[:1], name.name], sources)

    def _lacks_call(self, call: Call, through: tuple[str, ...]) -> Iterator[tuple[str, str]]:
        function = FUNCTIONS[call.function]
        sources = [*_SOURCES.get(call.function, ())]
        if function.family == "reports" or (call.window and call.window.unit == "reports"):
            sources.append(_REPORTS)
        sources = [source for source in sources if not self._has[source]]
        if sources or any(argument.accepts == "index" for argument in function.arguments):
            yield f"`{function.name}(…)`", _remedy(list(through[-1:]), sources)

    def _lacks_series(self, name: str) -> Iterator[tuple[str, str]]:
        declared = self._rules.declarations[name]
        assert isinstance(declared, SeriesInput | IndexInput)
        series = declared.id if isinstance(declared, SeriesInput) else name
        if series not in self._series:
            yield f"`{name}`", f'add `given series` with the header `| date | "{series}" |`'


def _remedy(columns: list[str], sources: list[str]) -> str:
    ways = [f"add the column {listed(f'`{name}`' for name in columns)} to `given`"] if columns else []
    ways += [f"add {listed(sources, 'and')}"] if sources else []
    return ", or ".join(ways) or "name this value with `define`, and add that column to `given`"
