"""What a rulebook needs of a data folder, what is there, and what is wrong with it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.declarations import FieldInput, IndexInput, SeriesInput
from dsl.plan.expressions import Call, Name
from dsl.plan.node import walk
from dsl.plan.rulebook import Plan
from dsl.plan.schedule import Wait
from dsl.source import Span
from interpreter.arrays import is_missing
from interpreter.context import field_kind
from interpreter.data import Dataset, FileReading, open_data
from interpreter.data.model import FieldKind
from interpreter.data.suspects import suspects
from interpreter.days import iso
from interpreter.run import Calculator

_COLUMNS: dict[str, tuple[str, FieldKind]] = {
    "market_cap": ("shares_outstanding", "number"),
    "shares_outstanding": ("shares_outstanding", "number"),
    "exchange": ("exchange", "text"),
    "country": ("country", "text"),
}


@frozen
class Need:
    what: str
    purpose: str
    found: str


@frozen
class File:
    file: str
    table: str
    rows: int
    read_as: str


@frozen
class Inspection:
    needs: list[Need]
    files: list[File]
    diagnostics: list[Diagnostic]


def inspect(plan: Plan, source: Path) -> Inspection:
    """If all that it needs can be read, the index is run, for the faults that only show then."""
    data = open_data(source)
    needs, errors = survey(plan, data)
    warnings: list[Diagnostic] = []
    try:
        if not errors:
            warnings = Calculator(data).run(plan).warnings
    except IdxError as error:
        errors += error.diagnostics
    if errors:
        with suppress(IdxError):
            warnings = suspects(data, currencies=[plan.index.currency])
        warnings += data.warnings
    return Inspection(needs, list(_files(data)), list(dict.fromkeys([*errors, *warnings])))


def survey(plan: Plan, data: Dataset) -> tuple[list[Need], list[Diagnostic]]:
    """Reads each table and column that the plan needs on its own, so that no fault hides another."""
    needs: dict[str, Need] = {}
    errors: list[Diagnostic] = []
    for what, purpose, look in _needs(plan, data):
        if what not in needs:
            try:
                needs[what] = Need(what, purpose, look())
            except IdxError as error:
                errors += error.diagnostics
                needs[what] = Need(what, purpose, "NOT USABLE")
    return list(needs.values()), errors


def _needs(plan: Plan, data: Dataset) -> Iterator[tuple[str, str, Callable[[], str]]]:
    nodes = list(walk(plan.all_rules))
    has_securities = plan.rules.selection or any(
        isinstance(node, Name) and node.type.per_security for node in nodes
    )
    if has_securities and (data.has("prices") or not plan.rules.held_inputs):
        yield "prices", "levels", lambda: _prices(data)
        yield "actions", "corporate actions, if any", lambda: _count(len(data.actions().days), "events")
        yield "column currency", "listings in other currencies, if any", lambda: _optional(data, "currency")
        yield "fx", "listings in other currencies, if any", lambda: _count(len(data.fx()), "currency pairs")
    for variant in plan.rules.variants:
        if variant.dividends and variant.dividends.net and variant.dividends.withholding is None:
            yield "taxes", f"net dividends of {variant.code}", lambda: _count(len(data.taxes()), "countries")
            yield "column country", f"net dividends of {variant.code}", lambda: _optional(data, "country")
    for node in nodes:
        yield from _of_node(node, data, f"line {node.span.line} of {node.span.source.name}")
    yield "decisions", "the committee's, if any", lambda: _count(len(data.decisions()), "decisions")


def _of_node(node: object, data: Dataset, purpose: str) -> Iterator[tuple[str, str, Callable[[], str]]]:
    match node:
        case FieldInput():
            yield (
                f"column {node.name}",
                purpose,
                lambda: _column(data, node.name, field_kind(node), node.span),
            )
        case Name(origin="field") if node.name in _COLUMNS:
            yield (
                f"column {_COLUMNS[node.name][0]}",
                purpose,
                lambda: _column(data, *_COLUMNS[node.name], node.span),
            )
        case Name(origin="field", name="company"):
            yield "column company", purpose, lambda: _optional(data, "company")
        case Name(origin="field", name="volume" | "value_traded"):
            yield "volumes in prices", purpose, lambda: "none" if data.prices().volume is None else "yes"
        case Wait():
            yield "column exchange", purpose, lambda: _column(data, "exchange", "text", node.span)
        case SeriesInput():
            yield f"series {node.id}", purpose, lambda: _series(data, node.id)
        case Call(function="exchange_rate"):
            yield "fx", purpose, lambda: _count(len(data.fx()), "currency pairs")
        case IndexInput():
            yield from _needs(node.plan, data)


def _prices(data: Dataset) -> str:
    prices = data.prices()
    return f"{len(prices.ids):,} securities, {iso(prices.days[0])} to {iso(prices.days[-1])}"


def _series(data: Dataset, name: str) -> str:
    history = data.series().get(name)
    return f"{iso(history.days[0])} to {iso(history.days[-1])}" if history else "none"


def _column(data: Dataset, name: str, kind: FieldKind, span: Span | None) -> str:
    try:
        field = data.field(name, kind)
    except IdxError as error:
        raise IdxError(*(one if one.place else evolve(one, span=span) for one in error.diagnostics)) from None
    covered = set(field.columns.tolist())
    if field.undated is not None:
        covered |= set(np.flatnonzero(~is_missing(field.undated)).tolist())
    return f"for {len(covered):,} of {len(data.prices().ids):,} securities"


def _optional(data: Dataset, name: str) -> str:
    return _column(data, name, "text", None) if data.has_field(name) else "none"


def _count(number: int, things: str) -> str:
    return f"{things}: {number:,}" if number else "none"


def _files(data: Dataset) -> Iterator[File]:
    """A folder of files that were all read alike takes one line."""
    for table in data.readings():
        for read_as, group in groupby(table.files, _read_as):
            files = list(group)
            name = files[0].file + (f" and {len(files) - 1:,} more" if len(files) > 1 else "")
            yield File(name, table.table, sum(file.rows for file in files), read_as)


def _read_as(file: FileReading) -> str:
    facts = [
        file.encoding or file.format,
        file.separator and f"separator {file.separator!r}",
        file.shape,
        file.header_row and file.header_row > 1 and f"header in row {file.header_row}",
        file.skipped_rows
        and f"rows passed over: {', '.join(map(str, file.skipped_rows[:5]))}"
        + ", …" * (len(file.skipped_rows) > 5),
        file.date_format and f"dates {file.date_format}",
        file.decimal and f"decimal {file.decimal!r}",
        file.adjusted and f"adjusted: {file.adjusted}",
        *(f"{theirs} as {ours}" for ours, theirs in file.columns if ours != theirs),
    ]
    return "; ".join(str(fact) for fact in facts if fact)
