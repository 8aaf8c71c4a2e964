"""What every part of a plan has: a place in the source, and children."""

from collections.abc import Iterator

from attrs import field, fields, frozen

from dsl.source import Span


@frozen
class Node:
    span: Span = field(eq=False, repr=False, kw_only=True)


def walk(part: object) -> Iterator[Node]:
    """Every node in a node or a tuple of nodes, parents first. Names are not followed."""
    if isinstance(part, tuple):
        for item in part:
            yield from walk(item)
    elif isinstance(part, Node):
        yield part
        for attribute in fields(type(part)):
            yield from walk(getattr(part, attribute.name))
