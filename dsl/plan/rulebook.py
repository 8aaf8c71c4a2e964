"""The whole plan: what the index is, and its rules through time."""

from datetime import date
from functools import cached_property
from hashlib import sha256

from attrs import field, frozen

from dsl.diagnostics import Diagnostic
from dsl.plan.calculation import Calculation, Variant
from dsl.plan.declarations import (
    Declaration,
    Definition,
    FieldInput,
    IndexInput,
    Input,
    Parameter,
    SeriesInput,
    Table,
)
from dsl.plan.examples import Example
from dsl.plan.node import Node, walk
from dsl.plan.prose import Note, Section, Term
from dsl.plan.schedule import Schedule
from dsl.plan.steps import CASH, Pool, Remainder, Selection, Weighting
from dsl.source import Source


@frozen
class Index(Node):
    name: str
    currency: str
    start: date
    version: str | None = None
    dated: date | None = None
    live_from: date | None = None
    administrator: str | None = None
    notice: str | None = None  # printed on the cover


@frozen
class Rules(Node):
    """Everything in force at one time, with includes and defaults merged in."""

    inputs: tuple[Input, ...]
    parameters: tuple[Parameter, ...]
    definitions: tuple[Definition, ...]
    tables: tuple[Table, ...]
    pools: tuple[Pool, ...]
    schedule: Schedule
    selection: Selection | None  # with `weighting`, None where there is no basket
    weighting: Weighting | None
    calculation: Calculation
    variants: tuple[Variant, ...]
    notes: tuple[Note, ...]

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        named = (*self.inputs, *self.parameters, *self.definitions, *self.tables, *self.pools)
        return {declaration.name: declaration for declaration in named}

    @property
    def held_inputs(self) -> dict[str, SeriesInput | IndexInput]:
        """Those that are securities too, by id."""
        return {one.security: one for one in self.inputs if not isinstance(one, FieldInput) and one.security}

    @property
    def holds_cash(self) -> bool:
        return any(isinstance(node, Remainder) and node.to == CASH for node in walk(self.weighting))

    def variant(self, code: str) -> Variant:
        return next(variant for variant in self.variants if variant.code == code)


@frozen
class Amendment(Node):
    version: str
    effective: date
    rules: Rules  # complete, as amended
    notes: tuple[Note, ...] = ()  # on the amendment itself


@frozen
class Plan:
    """Not a node, so that `walk` stops at another rulebook that is an input."""

    language: int
    index: Index
    rules: Rules  # as first in force
    amendments: tuple[Amendment, ...]  # by date
    sections: tuple[Section, ...]
    terms: tuple[Term, ...]
    sources: tuple[Source, ...] = field(eq=False, repr=False)  # the rulebook, then its includes
    overrides: tuple[tuple[str, str], ...] = field(default=(), eq=False)  # `--set`, as typed
    warnings: tuple[Diagnostic, ...] = field(default=(), eq=False, repr=False)
    examples: tuple[Example, ...] = ()  # none under `--set`, since they were worked out for other values

    @property
    def all_rules(self) -> tuple[Rules, ...]:
        return (self.rules, *(amendment.rules for amendment in self.amendments))

    @property
    def digest(self) -> str:
        """SHA-256 of the rulebook's bytes followed by those of its includes."""
        return sha256(b"".join(source.content for source in self.sources)).hexdigest()

    def rules_on(self, day: date) -> Rules:
        return self.all_rules[sum(amendment.effective <= day for amendment in self.amendments)]
