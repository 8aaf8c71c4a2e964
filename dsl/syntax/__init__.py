"""Text to a syntax tree. `parse` gives a tree for any text, with the mistakes beside it."""

from dsl.syntax.blocks import parse
from dsl.syntax.tree import Document, Phrase, Statement

__all__ = ["Document", "Phrase", "Statement", "parse"]
