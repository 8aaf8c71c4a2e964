"""The `securities` and `facts` tables, whose other columns are read only when a rulebook names them."""

from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import Diagnostic, warning
from interpreter.arrays import Ints, Mask, Values
from interpreter.data.columns import Texts
from interpreter.data.journal import Problems
from interpreter.data.model import Field, FieldKind
from interpreter.data.shapes import read_table
from interpreter.data.source import Source
from interpreter.data.spelling.codes import mic
from interpreter.data.spelling.text import NO_TEXT, is_missing, key_of, listed
from interpreter.data.table import Origin, Part, Reader, Table, is_empty
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso


@frozen(eq=False)
class Entries:
    """The non-empty values of one field in one table, sorted by column, then day."""

    columns: Ints
    days: Ints
    values: Values
    rows: Ints
    origin: Origin
    doubts: tuple[Diagnostic, ...]

    def place(self, column: int, day: int | None = None) -> str | None:
        """Of the latest value on or before `day`."""
        found = np.flatnonzero((self.columns == column) & (day is None or self.days <= day))
        return self.origin(self.rows[found[-1]]) if len(found) else None


@frozen(eq=False)
class FieldPlace:
    undated: Entries
    dated: Entries
    elsewhere: Mapping[int, str]  # currencies that the price files give
    file: str

    def __call__(self, column: int, day: int | None) -> str:
        dated = None if day is None else self.dated.place(column, day)
        return dated or self.undated.place(column) or self.elsewhere.get(column, self.file)


class FieldTable:
    def __init__(self, name: str, sources: Sequence[Source]) -> None:
        self.table = table = read_table(name, sources)
        self.ids: Texts = table.texts("id")
        self.days = table.days("date") if name == "facts" else np.zeros(len(table), dtype=np.int64)
        table.need("id", self.ids.where(is_empty))
        table.need("date", self.days == NO_DAY)
        table.problems.raise_any()

    @property
    def headers(self) -> list[str]:
        return list(
            dict.fromkeys(name for part in self.table.parts for name in part.reader.sheet.names if name)
        )

    def has(self, name: str) -> bool:
        return any(_positions(part, name) for part in self.table.parts)

    def entries(self, name: str, kind: FieldKind, column_of: Mapping[str, int]) -> Entries:
        table = self._only(name)
        values, given = self._values(table, name, kind)
        columns = self.ids.looked_up(column_of)

        def about(row: int) -> str:
            day = f" on {iso(self.days[row])}" if table.problems.table == "facts" else ""
            return f"the `{name}` of `{self.ids[row]}`{day}"

        rows = table.distinct(
            np.flatnonzero(given & (columns >= 0)), [columns, self.days], values, name, about
        )
        table.problems.raise_any()
        doubts = _percentages(table, name, values) if kind == "percent" else ()
        return Entries(columns[rows], self.days[rows], values[rows], rows, table.place, doubts)

    def _only(self, name: str) -> Table:
        """The field as a table of its own, so that its problems do not spoil the others."""
        problems, parts = Problems(self.table.problems.table), []
        for part in self.table.parts:
            sheet, found = part.reader.sheet, _positions(part, name)
            if len(found) > 1:
                message = f"the columns {listed([sheet.names[n] for n in found])} could each be `{name}`"
                raise sheet.source.fault(message, "remove or rename one")
            parts.append(
                evolve(
                    part,
                    reader=Reader(sheet, problems),
                    columns=dict.fromkeys([name][: len(found)], *found[:1]),
                )
            )
        return Table(parts, problems)

    def _values(self, table: Table, name: str, kind: FieldKind) -> tuple[Values, Mask]:
        if kind == "text":
            texts = (
                table.currencies(name)
                if name == "currency"
                else table.texts(name, lambda text: self._text(name, text))
            )
            return texts.objects(), texts.where(bool)
        if kind == "date":
            days = table.days(name)
            return days.astype(np.float64), days != NO_DAY
        values = table.yes_no(name) if kind == "yes/no" else table.numbers(name, kind)
        if kind == "number" and (signs := table.signs(name)):
            table.note_signs(name, self.ids, signs, ~np.isnan(values))
        return values, ~np.isnan(values)

    def _text(self, name: str, text: str) -> str:
        if name == "id":
            return text
        if name == "exchange":
            return "" if is_missing(text) else mic(text)
        # As a company, R's `NA` would join every security that has none.
        no_company = name == "company" and text == "NA" and text not in self.ids.labels
        return "" if no_company or is_missing(text, NO_TEXT) else text


def _percentages(table: Table, name: str, values: Values) -> tuple[Diagnostic, ...]:
    """Most fractions are below 1."""
    large = np.flatnonzero(np.abs(values) > 1)
    if 2 * len(large) <= np.count_nonzero(np.abs(values) > 0):
        return ()
    row, parts = int(large[0]), [part for part in table.parts if name in part.columns]
    cell = table.cell(name, row)
    if "%" in cell or any("%" in part.reader.sheet.names[part.columns[name]] for part in parts):
        return ()
    message = f"most values of `{name}` are above 1: {cell} is read as {100 * values[row]:g}%"
    remedy = f"write each with its `%` sign, or head the column `{name} (%)` if they are percentages"
    return (warning("percentages", message, remedy, place=table.place(row)),)


def _positions(part: Part, name: str) -> list[int]:
    if name in part.columns:
        return [part.columns[name]]
    sheet, key = part.reader.sheet, key_of(name)
    return [n for n, header in enumerate(sheet.names) if header == name] or [
        n for n, each in enumerate(sheet.keys) if each == key
    ]


def build_field(
    name: str,
    kind: FieldKind,
    securities: FieldTable,
    facts: FieldTable,
    column_of: Mapping[str, int],
    in_prices: Mapping[str, tuple[str, str]],
) -> Field:
    """`in_prices` has the values that price files give, each with its place."""
    fixed, dated = (table.entries(name, kind, column_of) for table in (securities, facts))
    undated = np.full(len(column_of), None if kind == "text" else np.nan)
    undated[fixed.columns] = fixed.values
    elsewhere, problems = {}, Problems("prices")
    for security in sorted(in_prices.keys() & column_of.keys()):
        column, (value, place) = column_of[security], in_prices[security]
        if undated[column] not in (None, value) and {undated[column], value} != {"GBp", "GBX"}:
            message = (
                f"the `{name}` of `{security}` is {value} here, but "
                f"{undated[column]} in {fixed.place(column)}"
            )
            problems.add(message, "correct one of the two", place)
        undated[column], elsewhere[column] = value, place
    problems.raise_any()
    file = next(iter((securities if securities.has(name) else facts).table.place.labels), "prices")
    has_undated = securities.has(name) or bool(in_prices)
    place_of = FieldPlace(fixed, dated, elsewhere, file)
    return Field(
        undated if has_undated else None,
        dated.columns,
        dated.days,
        dated.values,
        place_of,
        fixed.doubts + dated.doubts,
    )
