"""The names of one draft. A declaration is checked when it is first used, so their order is free."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from attrs import Factory, define, evolve

from dsl import limits
from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.catalogue.entries import INDEX_CURRENCY, NUMBER, PERCENT, YES_NO
from dsl.checker.draft import Draft
from dsl.checker.report import Report, Result, checked
from dsl.checker.traits import Traits, joined, traits_of
from dsl.diagnostics import IdxError, did_you_mean, fault
from dsl.plan.declarations import (
    Declaration,
    Definition,
    FieldInput,
    IndexInput,
    Parameter,
    SeriesInput,
    Table,
)
from dsl.plan.expressions import Constant, Expression, ListOf, Name, Origin, Type
from dsl.plan.rulebook import Plan
from dsl.source import Source, Span
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import chain

_MEMBERSHIP = Type("yes/no", per_security=True)
_TRUTHS = {"yes": True, "no": False}
_OTHER_SPELLINGS = {"true": "yes", "false": "no"}


@define
class Scope:
    draft: Draft
    rulebook: Source
    report: Report
    currency: str
    overrides: Mapping[str, str]
    compile_input: Callable[[Phrase], Plan]
    declare: Callable[["Scope", Statement], tuple[Declaration, Traits]]
    columns: dict[str, list[str]] = Factory(dict)  # each with the names of the tables that have it
    traits: dict[str, Traits] = Factory(dict)
    pool_sizes: dict[str, int | None] = Factory(dict)  # the most securities that each can have, if known
    used: set[str] = Factory(set)  # declared names
    vocabulary: set[str] = Factory(set)  # the built-in fields, functions and units of windows in use
    _checked: dict[str, Declaration | None] = Factory(dict)
    _open: list[str] = Factory(list)  # being checked, the outermost first
    _depth: int = 0

    @property
    def has_basket(self) -> bool:
        return bool(self.draft.get("selection") or self.draft.get("weighting"))

    @property
    def lacks_basket(self) -> bool:
        """Certainly, even if some statements could not be read."""
        return not self.has_basket and not self.report.may_hide_keyword("selection", "weighting")

    def schedules(self, *kinds: str) -> bool:
        """Whether the schedule has, or may have, a statement of one of these kinds."""
        found = any(statement.kind in kinds for statement in self.draft.under("schedule"))
        return found or self.report.may_hide_keyword(*kinds, "schedule")

    def is_own(self, statement: Statement) -> bool:
        """Written in the rulebook itself, not in an include."""
        return statement.span.source is self.rulebook

    def knows(self, name: str) -> bool:
        return name in self.columns or name in FIELDS or self.draft.get("name", name) is not None

    def declaration(self, name: str, span: Span) -> Declaration:
        if name in self._open:
            raise self._circular(name, span)
        if name not in self._checked:
            self._open.append(name)
            result = self.report.attempt(self.declare, self, checked(self.draft.get("name", name)))
            self._open.pop()
            self._checked[name] = result[0] if result else None
            if result:
                self.traits[name] = result[1]
        return checked(self._checked[name])

    def entry(self, check: Callable[["Scope", Statement], Result], *key: str) -> Result | None:
        """None if the draft has no such entry, or it fails its check."""
        statement = self.draft.get(*key)
        return self.report.attempt(check, self, statement) if statement else None

    def declared(self, expression: Expression) -> Declaration | None:
        """What a checked expression names, if it is a name of the rulebook's."""
        if isinstance(expression, Name) and expression.origin not in ("field", "column"):
            return self._checked[expression.name]
        return None

    def lookup(self, word: Phrase) -> Expression:
        name, span = word.text, word.span
        if self.draft.get("name", name):
            self.used.add(name)
            origin, type_ = _origin_and_type(self.declaration(name, span))
            return Name(type_, name, origin, span=span)
        if name in self.columns:
            return self._column(name, span)
        if name in _TRUTHS:
            return Constant(YES_NO, _TRUTHS[name], span=span)
        if name in FIELDS:
            type_ = FIELDS[name].type
            self.vocabulary.add(name)
            type_ = evolve(type_, currency=self.currency) if type_.currency == INDEX_CURRENCY else type_
            return Name(type_, name, "field", span=span)
        raise self._unknown(name, span)

    def meaning(self, expression: Expression) -> Expression:
        """What a parameter or a definition stands for; anything else is itself."""
        named = self.declared(expression)
        if isinstance(named, Parameter) or (isinstance(named, Definition) and not named.start):
            return self.meaning(named.value)
        return expression

    def written(self, expression: Expression) -> Constant | ListOf | None:
        """The written value that an expression is, or names."""
        value = self.meaning(expression)
        return value if isinstance(value, Constant | ListOf) else None

    def traits_of(self, expression: Expression) -> Traits:
        return traits_of(expression, self.traits)

    @contextmanager
    def deeper(self, span: Span) -> Iterator[None]:
        if self._depth >= limits.EXPRESSION_DEPTH:
            raise too_deep(span)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def _column(self, name: str, span: Span) -> Name:
        tables = [self.declaration(table, span) for table in self.columns[name]]
        assert isinstance(tables[0], Table)
        self.used.update(self.columns[name])
        self.traits[name] = joined(self.traits[table] for table in self.columns[name])
        column = next(column for column in tables[0].columns if column.name == name)
        return Name(column.type, name, "column", span=span)

    def _circular(self, name: str, span: Span) -> IdxError:
        remedy = "work one of them out from something else"
        if checked(self.draft.get("name", name)).kind == "define":
            remedy += ", or give one that uses its own past a start: `, starting at 100`"
        if name in FIELDS:
            remedy = f"give it another name: as it is, it hides the built-in `{name}`"
        return fault(
            f"`{name}` depends on itself: {chain([*self._open[self._open.index(name) :], name])}",
            remedy,
            span,
        )

    def _unknown(self, name: str, span: Span) -> IdxError:
        if self.report.may_hide(name):
            return IdxError()
        if name in ("by", "on", "not", "per", "among", "available"):
            return fault(f"something is missing after `{name}`", "finish the statement", span)
        if name in ("day", "week", "month", "year") and span.line_text[: span.column - 1].endswith("every "):
            return fault("a duration begins with its number", f"write `1 {name}`", span)
        if any(function.name == name for function in FUNCTIONS.values()):
            return fault(f"`{name}` is a function", f"say what of, as in `{name}(…)`", span)
        message = f"there is no field or definition called `{name}`"
        return self.report.once(message, lambda: self._instead_of(name), span)

    def _instead_of(self, name: str) -> str:
        known = [*self.draft.keys_after("name"), *self.columns, *FIELDS, *_TRUTHS]
        quoted = f'write `"{name}"` if it is a text, or ' if name[0].isupper() else ""
        guess = did_you_mean(_OTHER_SPELLINGS.get(name.lower(), name), known)
        return guess or f"{quoted}declare it in `inputs` or with `define`"


def too_deep(span: Span) -> IdxError:
    message = f"with the definitions that it uses, this is more than {limits.EXPRESSION_DEPTH} steps deep"
    return fault(message, "shorten the chain of definitions", span)


def _origin_and_type(declaration: Declaration) -> tuple[Origin, Type]:
    match declaration:
        case FieldInput():
            return "input", declaration.type
        case SeriesInput():
            return "input", PERCENT if declaration.in_percent else NUMBER
        case IndexInput():
            return "input", NUMBER
        case Parameter():
            return "parameter", declaration.value.type
        case Definition():
            return "definition", declaration.value.type
    return "table" if isinstance(declaration, Table) else "pool", _MEMBERSHIP
