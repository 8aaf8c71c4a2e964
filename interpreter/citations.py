"""How results and explanations point to a rule, and quote it."""

from dsl.plan.expressions import Expression
from dsl.source import Span


def line_of(span: Span | None) -> str | None:
    return f"{span.source.name}:{span.line}" if span else None


def one_line(span: Span) -> str:
    """Without the block that it opens."""
    return " ".join(span.text.split("{")[0].split())


def label_of(expression: Expression) -> str:
    return " ".join(expression.span.text.split())
