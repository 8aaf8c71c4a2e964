"""One `example` block to its `Example`."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from attrs import evolve

from dsl.checker import expressions, literals, types
from dsl.checker.draft import entries_of, name_of
from dsl.checker.examples.cells import givable, value_of_name
from dsl.checker.examples.coherence import incoherences
from dsl.checker.examples.grids import check_grid, subject_of
from dsl.checker.parameters import check_parameter, is_replacement
from dsl.checker.prose import Details, notes_on
from dsl.checker.report import both, each
from dsl.checker.scope import Scope
from dsl.diagnostics import IdxError, did_you_mean, fault
from dsl.plan.declarations import Parameter
from dsl.plan.examples import COMPOSITION, LEVELS, Example, Given, Grid
from dsl.plan.prose import Prose
from dsl.plan.steps import CASH
from dsl.syntax.tree import BROKEN, Statement

# The names in force on a day; with no day, those of the latest rules.
Scopes = Callable[[date | None], Scope]


def parameters_of(scopes: Sequence[Scope], example: Statement) -> tuple[Statement, ...]:
    """Its `parameter` statements, each of which must stand for one of the rulebook's."""
    if any(statement.kind == BROKEN for statement in example.walk()):
        raise IdxError
    entries_of(_of_kind(example, "parameter", "on", "start"), scopes[0].report)  # reports any said twice
    return each(partial(_replacement, scopes), _of_kind(example, "parameter"))


def _replacement(scopes: Sequence[Scope], statement: Statement) -> Statement:
    name = name_of(statement)
    if statement.title or "assumed" in statement.words:
        raise fault("an example changes only the value", f"write `parameter {name.text} = …`", statement.span)
    known = {
        name_of(one).text: scope
        for scope in scopes
        for one in scope.draft.under("name")
        if one.kind == "parameter"
    }
    if name.text not in known:
        remedy = did_you_mean(name.text, known) or "declare it outside the example first"
        raise fault(f"the rulebook has no parameter `{name.text}`", remedy, name.span)
    scope = known[name.text]
    declared, value = scope.declaration(name.text, name.span), check_parameter(scope, statement, None).value
    assert isinstance(declared, Parameter)
    if not is_replacement(value, declared.value):
        message = f"`{name.text}` is {types.CALLED[declared.value.type.kind]}"
        raise fault(message, f"write it like {types.shown(declared.value)}", value.span)
    return statement


def check_example(scopes: Scopes, details: Details, since: date, statement: Statement) -> Example:
    """`since` is the day from which the latest rules apply."""
    title, expects = statement.parts[0], _of_kind(statement, "expect")
    if not title.text.strip():
        raise fault("this example has no title", "write it between the quotes", title.span)
    if not expects:
        remedy = "add `expect { … }` with a table of securities or of levels"
        raise fault("this example expects nothing", remedy, statement.head.span)
    start, day = _days(scopes(None), statement, since)
    scope = scopes(day)
    values, grids = both(
        lambda: each(partial(_value, scope), _of_kind(statement, "given_value")),
        lambda: each(partial(_grid, scopes, details, day), [*_tables(statement), *expects]),
    )
    names = [name_of(one) for one in _of_kind(statement, "parameter")]
    own = [statement, *(one for one in statement.body if not one.body)]
    example = Example(
        title=title.text,
        comments=_comments(scope, details, own),
        day=day,
        start=start,
        start_level=_start_level(scope, statement),
        parameters=tuple(
            one for name in names if isinstance(one := scope.declaration(name.text, name.span), Parameter)
        ),
        values=values,
        given=grids[: -len(expects)],
        expected=grids[-len(expects) :],
        span=statement.span,
    )
    if found := list(incoherences(example, scope.currency, _added(scope))):
        raise IdxError(*found)
    return example


def _added(scope: Scope) -> list[str]:
    phrases = (phrase for statement in scope.draft.under("name") for phrase in statement.head.walk())
    return [CASH, *(phrase.parts[0].text for phrase in phrases if phrase.kind == "security")]


def _of_kind(example: Statement, *kinds: str) -> list[Statement]:
    return [statement for statement in example.body if statement.kind in kinds]


def _tables(example: Statement) -> list[Statement]:
    found: dict[str, Statement] = {}
    for statement in _of_kind(example, "given"):
        if (first := found.setdefault(subject_of(statement), statement)) is not statement:
            raise fault(
                f"this table is already given on line {first.span.line}", "join the two", statement.head.span
            )
    return list(found.values())


def _days(scope: Scope, example: Statement, since: date) -> tuple[date | None, date]:
    """The start, if the example runs through time, and its last or only day."""
    on, start = (next(iter(_of_kind(example, kind)), None) for kind in ("on", "start"))
    dates = _dates_of_data(example)
    runs = start or any(one.parts or subject_of(one) == LEVELS for one in _of_kind(example, "expect"))
    if not runs:
        return None, expressions.day(scope, on.parts[0], "the day") if on else max(dates, default=since)
    if on:
        remedy = "write `start` for its first day, or `expect on` for the day of a composition"
        raise fault("this example runs through time, and so is not on one day", remedy, on.span)
    if not dates:
        table = "prices" if scope.has_basket else "series"
        raise fault(
            "this example runs through time, but has no dated values",
            f"add `given {table}`",
            example.head.span,
        )
    first = expressions.day(scope, start.parts[0], "the start") if start else min(dates)
    if start and first > max(dates):
        raise fault(f"the data of this example ends on {max(dates)}", "start earlier", start.span)
    return first, max(dates)


def _dates_of_data(example: Statement) -> list[date]:
    """They are read first, since the rules in force depend on them."""
    tables = {subject_of(statement): statement for statement in _tables(example)}
    table = next((tables[name] for name in ("prices", "series", "fx") if name in tables), None)
    written = [cell for row in table.body for cell in row.head.every("date")] if table else []
    return [day for cell in written if isinstance(day := literals.literal(cell).value, date)]


def _start_level(scope: Scope, example: Statement) -> Decimal | None:
    for phrase in (phrase for start in _of_kind(example, "start") for phrase in start.parts[1:]):
        if (level := expressions.number(scope, phrase, "the start level")) <= 0:
            raise fault("a level is above zero", "write one such as `100`", phrase.span)
        return level
    return None


def _value(scope: Scope, statement: Statement) -> Given:
    name = givable(scope, statement.parts[0])
    return Given(name, value_of_name(scope, name, statement.parts[1]), span=statement.span)


def _grid(scopes: Scopes, details: Details, last: date, statement: Statement) -> Grid:
    subject, on = subject_of(statement), None
    if statement.kind == "expect" and statement.parts:
        if subject == LEVELS:
            raise fault("these levels have their own dates", "write `expect` alone", statement.head.span)
        on = expressions.day(scopes(last), statement.parts[0], "the day")
        if on > last:
            raise fault(f"the prices of this example end on {last}", "add later ones", statement.head.span)
    scope = scopes(on or last)
    if subject == COMPOSITION and scope.lacks_basket:
        remedy = "expect levels instead, under a header that begins with `date`"
        raise fault("this index selects no securities", remedy, statement.head.span)
    return evolve(check_grid(scope, statement), on=on, comments=_comments(scope, details, statement.walk()))


def _comments(scope: Scope, details: Details, statements: Iterable[Statement]) -> tuple[Prose, ...]:
    notes = [note for one in statements for note in notes_on(scope, details, one, "introduction")]
    for note in notes:
        if note.kind == "reading":
            raise fault(
                "a reading belongs to a rule", "move it there, or explain the example with `##`", note.span
            )
    return tuple(note.prose for note in notes)
