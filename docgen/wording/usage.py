"""What a part of a rulebook draws on."""

from collections.abc import Iterator

from dsl.plan.declarations import Definition
from dsl.plan.expressions import Expression, Name
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Rules


def reached(rules: Rules, part: object) -> list[Node]:
    """The nodes of a part, and those of every definition that it uses, directly or not."""
    seen: set[str] = set()

    def visit(start: object) -> Iterator[Node]:
        for node in walk(start):
            yield node
            if isinstance(node, Name) and node.origin == "definition" and node.name not in seen:
                seen.add(node.name)
                definition = rules.declarations[node.name]
                assert isinstance(definition, Definition)
                yield from visit((definition.value, definition.start))

    return list(visit(part))


def reads_securities(rules: Rules) -> bool:
    return bool(rules.selection) or any(
        isinstance(node, Expression) and node.type.per_security for node in operative(rules)
    )


def operative(rules: Rules) -> list[Node]:
    """Every node that bears on the numbers."""
    parts = (rules.definitions, rules.tables, rules.pools, rules.selection, rules.weighting)
    return list(walk((*parts, rules.schedule, rules.calculation, rules.variants)))
