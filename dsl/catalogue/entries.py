"""The shape of a catalogue entry."""

from typing import Literal

from attrs import frozen

from dsl.plan.expressions import Type

Accepts = Literal[
    "quantity",  # number, percent or money
    "number",  # number or percent
    "yes/no",
    "text",
    "date",
    "any",  # any of the above
    "currency",  # a currency code, in quotes
    "index",  # the name of an index input
]


@frozen
class Argument:
    name: str
    accepts: Accepts
    constant: bool = False  # written out, or a parameter
    like_first: bool = False  # of the first argument's type, and converted to its currency
    choices: tuple[str, ...] = ()


@frozen
class Function:
    """Functions may share a `name`; the window and the number of arguments tell them apart."""

    key: str
    name: str
    # "across" takes `per` and `among`, and reads money in the index currency. "reports" reads only
    # `per report` inputs and constants, as does any function given a window of reports.
    family: Literal["each", "across", "over time", "reports"]
    arguments: tuple[Argument, ...]
    result: Type | None  # None: the first argument's
    phrase: str  # a noun phrase for the document (a clause, if yes/no), with {argument} and {window}
    meaning: str  # the exact rule, for the reference and the document
    window: bool = False
    repeats: bool = False  # the last argument, any number of times
    options: tuple[str, ...] = ()
    # "arguments": per security if one of them is. "summary": index-wide, unless it has `per`.
    scope: Literal["arguments", "per security", "index", "summary"] = "arguments"
    sampled: bool = False  # takes `every`


@frozen
class Field:
    name: str
    title: str
    type: Type
    meaning: str
    # Where it has a value: after an ordering, after a first weight, in daily series and triggers, or in steps.
    needs: Literal["ordering", "weights", "levels", "review"] | None = None


NUMBER, PERCENT, YES_NO = Type("number"), Type("percent"), Type("yes/no")
VALUE, CONDITION = Argument("value", "quantity"), Argument("condition", "yes/no")
# Stands for the index currency in a field's type; the checker puts in the code.
INDEX_CURRENCY = "index"
