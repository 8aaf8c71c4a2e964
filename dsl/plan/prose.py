"""What a writer says in words: sections, terms, notes and readings."""

from typing import Literal, get_args

from attrs import frozen

from dsl.plan.expressions import Expression
from dsl.plan.node import Node

# The chapters of a guideline that prose can belong to.
Topic = Literal[
    "introduction",
    "specifications",
    "selection",
    "weighting",
    "schedule",
    "calculation",
    "corporate_actions",
    "disruption",
    "data",
    "governance",
    "definitions",
]
# Those that can take a `section`, in the order of the document.
CHAPTERS: tuple[Topic, ...] = tuple(topic for topic in get_args(Topic) if topic != "definitions")


@frozen
class Mention(Node):
    """`{name}` in prose: a Constant or ListOf is printed as its value, a Name as its term."""

    value: Expression


# Light Markdown, dedented, with a blank line between paragraphs and no other line break outside lists.
Prose = tuple[str | Mention, ...]


@frozen
class Section(Node):
    title: str
    topic: Topic
    prose: Prose


@frozen
class Term(Node):
    term: str
    prose: Prose


@frozen
class Note(Node):
    """A `##` comment or a `reading`.

    Its `span` is that of the statement which it stands before, and so equals the `span` of that statement's
    node, if there is one.
    """

    kind: Literal["comment", "reading"]
    prose: Prose
    topic: Topic
