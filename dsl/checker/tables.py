"""Tables: a header, and rows of written values."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from dsl.checker import types
from dsl.checker.draft import name_of
from dsl.checker.expressions import constant
from dsl.checker.report import each
from dsl.checker.scope import Scope
from dsl.checker.usage import Site
from dsl.diagnostics import IdxError, fault
from dsl.plan.declarations import Column, Table
from dsl.plan.expressions import SCALARS, Constant, Expression, Value
from dsl.syntax.tree import BROKEN, Phrase, Statement
from dsl.wording import counted

Row = tuple[Constant | None, ...]


def cells(row: Phrase) -> list[Phrase | None]:
    """None for an empty cell. The last bar may be left out."""
    found: list[Phrase | None] = []
    for child in row.children:
        if child.is_symbol("|"):
            found.append(None)
        else:
            found[-1] = child
    return found if found[-1] else found[:-1]


def _column_name(cell: Phrase | None) -> Phrase | None:
    if cell and cell.kind == "heading":
        return cell.parts[0]
    return cell if cell and cell.kind == "name" else None


def declare_columns(scope: Scope) -> None:
    """Columns are names too, and must be known before any expression is checked."""
    for table in scope.draft.under("name"):
        if table.kind == "table" and table.body and table.body[0].kind != BROKEN:
            for word in filter(None, map(_column_name, cells(table.body[0].head)[1:])):
                if scope.draft.get("name", word.text) or name_of(table).text in scope.columns.get(
                    word.text, ()
                ):
                    message = f"a column is a name like any other, and `{word.text}` is already declared"
                    scope.report.error(message, "rename one of them", word.span)
                else:
                    scope.columns.setdefault(word.text, []).append(name_of(table).text)


def check_shared_columns(tables: Sequence[Table]) -> None:
    """Tables can share a column, such as `name`, as long as a security cannot get two values from it."""
    owners: dict[str, tuple[Table, Column]] = {}
    values: dict[tuple[str, object], object] = {}
    for table in tables:
        for at, column in enumerate(table.columns, 1):
            first, its = owners.setdefault(column.name, (table, column))
            if (first.key, its.type) != (table.key, column.type):
                message = f"`{first.name}` has a column `{column.name}` too, with another key or type"
                raise fault(message, "rename one of them", column.span)
            for row in table.rows:
                if row[at] is not None and values.setdefault((column.name, row[0]), row[at]) != row[at]:
                    message = f'another table gives "{row[0]}" a different `{column.name}`'
                    raise fault(message, "make them agree, or rename one column", column.span)


def header_and_rows(statement: Statement) -> tuple[Statement, Sequence[Statement]]:
    if any(row.kind == BROKEN for row in statement.body):
        raise IdxError
    if len(statement.body) < 2:
        remedy = 'write a header such as `| id |`, and under it rows such as `| "ABC" |`'
        raise fault("this table has no rows", remedy, statement.head.span)
    return statement.body[0], statement.body[1:]


def check_table(scope: Scope, statement: Statement, title: str | None) -> Table:
    header, lines = header_and_rows(statement)
    headings = _headings(header)
    key = _key(scope, headings[0])
    rows = each(lambda line: _row(scope, line, len(headings)), lines)
    _check_keys(scope, key, lines, rows)
    columns = each(
        lambda at: _column(scope, headings[at], [row[at] for row in rows]), range(1, len(headings))
    )
    values = tuple(tuple(cell.value if cell else None for cell in row) for row in rows)
    return Table(name_of(statement).text, title, key, columns, values, span=statement.span)


def _headings(header: Statement) -> list[Phrase]:
    found = cells(header.head)
    if not found or not all(map(_column_name, found)):
        remedy = "begin the table with a row of names without quotes, such as `| id | weight |`"
        raise fault("each column needs a name", remedy, header.span)
    return list(filter(None, found))


def _key(scope: Scope, heading: Phrase) -> Expression:
    if heading.kind == "heading":
        raise fault(
            "the first column is a value declared elsewhere", "give the term there", heading.parts[1].span
        )
    what = "the first column of a table"
    anywhere = Site(scope, "step", ordered=True, weighted=True)  # each use of the table is checked
    return types.per_security(anywhere.value(heading, ["text", "number"], what), what)


def _row(scope: Scope, line: Statement, width: int) -> Row:
    return each(lambda cell: check_cell(scope, cell) if cell else None, cells_of_row(line, width))


def cells_of_row(line: Statement, width: int) -> list[Phrase | None]:
    found = cells(line.head)
    if len(found) != width:
        message = f"this row has {counted(len(found), 'cell')}, but the header has {width}"
        raise fault(message, "give each column one cell, even if it is empty", line.span)
    return found


def check_cell(scope: Scope, cell: Phrase) -> Constant:
    if cell.kind == "heading":
        raise fault("a cell holds one value", "put all of the text in the quotes", cell.span)
    return constant(scope, cell, SCALARS, "a cell")


def _check_keys(scope: Scope, key: Expression, lines: Sequence[Statement], rows: Sequence[Row]) -> None:
    seen: dict[object, Statement] = {}
    for line, (cell, *_) in zip(lines, rows, strict=True):
        if cell is None or cell.type.kind != key.type.kind or not _is_key(cell.value):
            wanted = "a text in quotes" if key.type.kind == "text" else "a whole number"
            raise fault(f"this row has no {key.span.text}", f"begin it with {wanted}", line.span)
        if (first := seen.setdefault(cell.value, line)) is not line:
            raise fault(
                f"{cell.span.text} already has a row, on line {first.span.line}", "keep only one", cell.span
            )
        types.check_choices(scope, key, cell)


def _is_key(value: Value) -> bool:
    return value == int(value) if isinstance(value, Decimal) else bool(value)


def _column(scope: Scope, heading: Phrase, found: Sequence[Constant | None]) -> Column:
    name, *term = heading.parts or [heading]
    values = list(filter(None, found))
    if not values:
        raise fault(f"the column `{name.text}` is empty", "fill it in, or take it out", heading.span)
    for value in values:
        types.alike(scope, [values[0], value], "in one column", value.span)
    amounts = [value for value in values if value.type.currency]
    if other := next((amount for amount in amounts if amount.type != amounts[0].type), None):
        raise fault(
            "a column has one currency", f"write this amount in {amounts[0].type.currency}", other.span
        )
    type_, _ = types.alike(scope, values, "in one column", heading.span)
    return Column(
        name.text, term[0].text if term else None, evolve(type_, per_security=True), span=heading.span
    )
