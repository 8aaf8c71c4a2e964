"""The runs that a call asks for: each rulebook, with each combination of the values swept."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path

from attrs import frozen

from dsl.diagnostics import IdxError, fault
from dsl.plan.rulebook import Plan
from idxlang.rulebook import load, plan_of

MOST_VARIATIONS = 10_000
# A comma inside quotes or a list belongs to the value.
_VALUE = re.compile(r'(?:"(?:\\.|[^"\\])*"|\[(?:"(?:\\.|[^"\\])*"|[^\]"])*\]|[^,])+')


@frozen
class Member:
    name: str
    swept: tuple[tuple[str, str], ...]  # the parameters that differ between runs, with this run's values
    plan: Plan | IdxError

    @property
    def label(self) -> str:
        return " ".join([self.name, *(f"{name}={value}" for name, value in self.swept)])


def members(books: Sequence[str], settings: Mapping[str, str]) -> list[Member]:
    choices = {name: _values(name, text) for name, text in settings.items()}
    if (count := prod(map(len, choices.values()))) > MOST_VARIATIONS:
        raise fault(
            f"`--set` asks for {count:,} variations", f"sweep at most {MOST_VARIATIONS:,} in one call"
        )
    combinations = [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]
    swept = [name for name, values in choices.items() if len(values) > 1]
    return [
        Member(Path(book).stem, tuple((name, chosen[name]) for name in swept), _compiled(book, chosen))
        for book in books
        for chosen in combinations
    ]


def _values(name: str, text: str) -> list[str]:
    values = [value.strip() for value in _VALUE.findall(text)]
    if (
        not values
        or len(set(values)) < len(values)
        or any(re.match(r"0\d\d\b", value) for value in values[1:])
    ):
        remedy = "commas separate different values to sweep; write a large number as 1_000_000 or 1 million"
        raise fault(f"`--set {name}={text}` is neither one value nor a list of them", remedy)
    return values


def _compiled(book: str, settings: Mapping[str, str]) -> Plan | IdxError:
    try:
        return plan_of(load(book, set=settings))
    except IdxError as error:
        return error
