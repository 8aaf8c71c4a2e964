"""The reference of functions and fields, from the catalogue.

Regenerate it with `python -m docgen.reference docs/functions.md`.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.catalogue.entries import INDEX_CURRENCY, Field, Function
from dsl.plan.expressions import LISTING, Type

_OPENING = """\
# Functions and fields

The built-in vocabulary of [the rulebook language](language.md). This page is generated from
`dsl/catalogue/` by `python -m docgen.reference docs/functions.md`.
"""
_FAMILIES = {
    "each": ("Functions of one day's values", "These work security by security, or on index-wide values."),
    "across": (
        "Functions across securities",
        "These range over the securities that remain at the step, leave out those whose value is missing, "
        "and read\nmoney in the index currency. Each also takes `per FIELD` and `among SET`.",
    ),
    "over time": (
        "Functions over time",
        "`period` is a duration, such as `3 months` or `200 days`. No function can see a later day.\n"
        "With `every`, as in `every 1 week`, the observations are that far apart, counted back from the day. "
        "`volatility`\nthen takes the returns between them, and scales by their number in a year.",
    ),
    "reports": (
        "Functions of a company's reports",
        "These read only `per report` inputs and written values.",
    ),
}
_NEEDS = {
    "ordering": " Only after an ordering.",
    "weights": " Only after a first weight.",
    "review": " Only in pools, the selection and the weighting.",
    "levels": " Only in daily series and triggers.",
}


def reference() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield from (
        _OPENING,
        "## Fields\n",
        "| Field | Term in the document | Type | Meaning |",
        "|---|---|---|---|",
    )
    yield from map(_field, FIELDS.values())
    for family, (title, introduction) in _FAMILIES.items():
        yield (
            f"\n## {title}\n\n{introduction}\n\n| Function | Gives | Reads as | Meaning |\n|---|---|---|---|"
        )
        yield from (_function(function) for function in FUNCTIONS.values() if function.family == family)


def _field(field: Field) -> str:
    kind = _type(field.type) + ("" if field.type.per_security else ", index-wide")
    return f"| `{field.name}` | {field.title} | {kind} | {field.meaning}{_NEEDS.get(field.needs or '', '')} |"


def _function(function: Function) -> str:
    arguments = [argument.name for argument in function.arguments] + ["…"] * function.repeats
    signature = ", ".join(arguments + ["period"] * function.window)
    signature += "[, every …]" * function.sampled
    signature += "".join(f"[, {option}]" for option in function.options)
    result = _type(function.result) if function.result else f"as `{arguments[0]}`"
    phrase = function.phrase.replace("{window}", "{period}").replace("{", "*").replace("}", "*")
    return f"| `{function.name}({signature})` | {result} | {phrase} | {function.meaning} |"


def _type(type: Type) -> str:
    currencies = {LISTING: " (listing currency)", INDEX_CURRENCY: " (index currency)"}
    return type.kind + currencies.get(type.currency or "", "")


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
