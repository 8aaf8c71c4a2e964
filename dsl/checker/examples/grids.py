"""The tables of an example: the securities, the data, and what is expected."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from attrs import frozen

from dsl.checker.examples.cells import givable, name_of_value, value_of_kind, value_of_name
from dsl.checker.report import each
from dsl.checker.scope import Scope
from dsl.checker.tables import cells, cells_of_row, header_and_rows
from dsl.checker.usage import Site
from dsl.diagnostics import fault
from dsl.plan.declarations import FieldInput
from dsl.plan.examples import COMPOSITION, LEVELS, RECORDED, SECURITIES, Cell, Grid, Heading, Line
from dsl.plan.expressions import NUMBERS, Kind, Name
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import choose_from, quoted


@frozen
class _Layout:
    keys: tuple[str, ...]  # no cell of these is empty
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    unique: bool = True  # no two rows have the same keys


_DATA = {
    "prices": _Layout(("date", "id"), ("close",), ("volume",)),
    "facts": _Layout(("date", "id")),
    "actions": _Layout(
        ("ex_date", "id", "type"), (), ("amount", "currency", "ratio", "price", "other_id"), False
    ),
    "fx": _Layout(("date", "base", "quote"), ("rate",)),
    "taxes": _Layout(("country",), ("rate",), ("date",), False),
    "series": _Layout(("date", "id"), ("value",)),
    "decisions": _Layout(("date", "decision", "reason"), (), ("id", "other_id", "value"), False),
}
_BY_DATE = _Layout(("date",))
_LAYOUTS = _DATA | {
    SECURITIES: _Layout(("id",)),
    COMPOSITION: _Layout(("id",), (), ("selected", "rank", "weight")),
    LEVELS: _BY_DATE,
}
# By column, or by table and column. Any other is text.
_KINDS: Mapping[str, tuple[Kind, ...]] = {
    **dict.fromkeys(("date", "ex_date"), ("date",)),
    **dict.fromkeys(("close", "volume", "amount", "price", "rate", "value", "rank"), ("number",)),
    **dict.fromkeys(("weight", "taxes rate"), ("percent",)),
    "ratio": NUMBERS,
    "selected": ("yes/no",),
    "decisions value": (*NUMBERS, "text"),
}

_Column = tuple[Heading, Callable[[Phrase], Cell]]


def subject_of(statement: Statement) -> str:
    if statement.kind == "expect":
        first = cells(header_and_rows(statement)[0].head)[:1]
        return LEVELS if first and first[0] and first[0].text == "date" else COMPOSITION
    table = statement.head.find("name")
    if table and table.text not in _DATA:
        remedy = "leave the word out" if table.text == SECURITIES else choose_from(table.text, _DATA)
        raise fault(f"an example has no table called `{table.text}`", remedy, table.span)
    return table.text if table else SECURITIES


def check_grid(scope: Scope, statement: Statement) -> Grid:
    subject, (header, rows) = subject_of(statement), header_and_rows(statement)
    words = cells(header.head)
    wide = subject in ("prices", "series") and any(word and word.kind == "text" for word in words)
    layout = _BY_DATE if wide else _LAYOUTS[subject]
    columns = _wide_columns(scope, header) if wide else each(partial(_column, scope, subject, header), words)
    headings = tuple(heading for heading, _ in columns)
    _check_headings(headings, layout, header)
    lines = each(partial(_line, columns), rows)
    grid = Grid(subject, headings, lines, wide, span=statement.span)
    _check_keys(grid, layout)
    return grid


def _wide_columns(scope: Scope, header: Statement) -> list[_Column]:
    first, *ids = cells(header.head)
    if not first or first.text != "date" or not all(word and word.kind == "text" for word in ids):
        remedy = 'write it like `| date | "A" | "B" |`'
        raise fault("with a column for each id, the header is `date` and then the ids", remedy, header.span)
    return [_plain(scope, first, ("date",)), *(_plain(scope, word, ("number",)) for word in ids if word)]


def _plain(scope: Scope, word: Phrase, kinds: tuple[Kind, ...]) -> _Column:
    return Heading(word.text, span=word.span), partial(value_of_kind, scope, kinds, word.text)


def _column(scope: Scope, subject: str, header: Statement, word: Phrase | None) -> _Column:
    if word is None or word.kind != "name":
        remedy = "begin the table with a row of names, with no quotes"
        raise fault("each column needs a name", remedy, word.span if word else header.span)
    layout = _LAYOUTS[subject]
    fixed = (*layout.keys, *layout.needed, *layout.optional)
    if word.text in fixed:
        return _plain(scope, word, _KINDS.get(f"{subject} {word.text}") or _KINDS.get(word.text, ("text",)))
    if subject == LEVELS:
        if word.text not in (codes := scope.draft.keys_after("variant")):
            raise fault(f"there is no variant `{word.text}`", choose_from(word.text, codes), word.span)
        return _plain(scope, word, ("number",))
    if subject in _DATA and subject != "facts":
        raise fault(f"`{subject}` has no column `{word.text}`", choose_from(word.text, fixed), word.span)
    name = _expected(scope, word) if subject == COMPOSITION else givable(scope, word)
    if not name.type.per_security:
        raise fault(f"`{name.name}` is the same for all securities", _instead(subject, name), word.span)
    is_recorded = isinstance(scope.declared(name), FieldInput) or (
        name.origin == "field" and name.name in RECORDED
    )
    if subject == "facts" and (not is_recorded or name.name == "currency"):
        remedy = "give it in `given { … }`, or give the inputs that it is worked out from"
        raise fault(f"`{name.name}` cannot be given by date", remedy, word.span)
    return Heading(word.text, name, span=word.span), partial(value_of_name, scope, name)


def _instead(subject: str, name: Name) -> str:
    return "take the column out" if subject == COMPOSITION else f"write `given {name.name} = …` instead"


def _expected(scope: Scope, word: Phrase) -> Name:
    name = name_of_value(scope, word)
    if name.origin == "field" and name.name == "position":
        raise fault("`position` belongs to a step", "write `rank`", word.span)
    Site(scope, "step", ordered=True, weighted=True).admit(name)
    return name


def _check_headings(headings: Sequence[Heading], layout: _Layout, header: Statement) -> None:
    names = [heading.name for heading in headings]
    for at, heading in enumerate(headings):
        if heading.name in names[:at]:
            raise fault(f"there is already a column `{heading.name}`", "keep only one", heading.span)
    if lacking := [name for name in (*layout.keys, *layout.needed) if name not in names]:
        raise fault(f"this table has no column {quoted(lacking)}", "add what is missing", header.span)


def _line(columns: Sequence[_Column], row: Statement) -> Line:
    pairs = zip(columns, cells_of_row(row, len(columns)), strict=True)
    return Line(each(lambda pair: pair[0][1](pair[1]) if pair[1] else None, pairs), span=row.span)


def _check_keys(grid: Grid, layout: _Layout) -> None:
    seen: dict[object, Line] = {}
    for line in grid.lines:
        keys = {name: line.cells[grid.names.index(name)] for name in layout.keys}
        for name, cell in keys.items():
            if cell is None or cell.value == "":
                raise fault(f"this row has no `{name}`", "fill it in", line.span)
        first = seen.setdefault(tuple(keys.values()), line)
        if layout.unique and first is not line:
            message = f"the row on line {first.span.line} has the same {quoted(keys, 'and')}"
            raise fault(message, "keep only one", line.span)
