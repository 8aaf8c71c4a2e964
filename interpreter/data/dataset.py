"""Opens market data, and reads each table when it is first needed."""

import os
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from attrs import fields

from dsl.diagnostics import Diagnostic, IdxError, did_you_mean, fault
from interpreter.arrays import Ints
from interpreter.data.catalogue import UNREAD, WORKBOOKS, Catalogue, catalogue_files, catalogue_frames
from interpreter.data.checks.ids import unknown_ids, unlisted_ids
from interpreter.data.columns import encode
from interpreter.data.journal import Journal, TableReading
from interpreter.data.layouts import LAYOUTS
from interpreter.data.model import Actions, Decision, Field, FieldKind, History, Prices, Signs
from interpreter.data.source import Source
from interpreter.data.spelling.text import listed
from interpreter.data.tables.actions import read_actions
from interpreter.data.tables.adjusted import as_traded
from interpreter.data.tables.decisions import read_decisions
from interpreter.data.tables.events import Events
from interpreter.data.tables.fields import FieldTable, build_field
from interpreter.data.tables.histories import read_fx, read_holidays, read_series, read_taxes
from interpreter.data.tables.prices import Quotes, read_prices

Method = TypeVar("Method", bound=Callable[..., Any])


def open_data(source: str | os.PathLike[str] | Mapping[str, Any]) -> "Dataset":
    """From a folder, one workbook with a sheet per table, or a mapping of table names to DataFrames."""
    if isinstance(source, Mapping):
        given = {name: t for name, t in source.items() if name not in LAYOUTS or not _is_nothing(t)}
        # Copy-on-write makes these free, and keeps the caller's later edits out of them.
        return Dataset({name: t.copy(deep=False) if hasattr(t, "iloc") else t for name, t in given.items()})
    if not isinstance(source, str | os.PathLike):
        remedy = 'give a data folder, a workbook with a sheet per table, or DataFrames as `{"prices": frame}`'
        raise fault(f"a {type(source).__name__} is not market data", remedy)
    path = Path(source).absolute()
    if not os.path.exists(path):  # noqa: PTH110 (it answers no where pathlib raises)
        raise fault(f"there is no data at `{source}`", "give a data folder, or a workbook")
    if not path.is_dir() and path.suffix.lower() not in WORKBOOKS:
        raise fault(f"`{source}` is one file, and not a workbook", "give the folder that holds it")
    return Dataset(path)


def _is_nothing(table: object) -> bool:
    return table is None or getattr(table, "shape", None) == (0, 0)


def _kept(method: Method) -> Method:
    """Reads once, however many rulebooks ask, whether that ends in a result or an error."""

    @wraps(method)
    def remembering(self: "Dataset", *arguments: str, **named: str) -> Any:
        key = (method.__name__, *arguments, *sorted(named.items()))
        if key not in self._results:
            try:
                with np.errstate(all="ignore"):
                    self._results[key] = _read_only(method(self, *arguments, **named))
            except IdxError as error:
                self._results[key] = IdxError(*error.diagnostics)
        if isinstance(result := self._results[key], IdxError):
            raise IdxError(*result.diagnostics)
        return result

    return cast(Method, remembering)


def _read_only(result: Any) -> Any:
    if isinstance(result, np.ndarray):
        result.flags.writeable = False
    elif isinstance(result, Prices | Field | Actions | History):
        for field in fields(type(result)):
            _read_only(getattr(result, field.name))
    elif isinstance(result, dict):
        for value in result.values():
            _read_only(value)
    return result


class Dataset:
    """The `MarketData` that `open_data` returns."""

    def __init__(self, source: Path | Mapping[str, Any]) -> None:
        self.source, self._journal = source, Journal()
        self._results: dict[tuple[object, ...], Any] = {}

    @property
    def warnings(self) -> list[Diagnostic]:
        return self._journal.warnings

    def readings(self) -> tuple[TableReading, ...]:
        found = self._journal.readings
        return tuple(TableReading(table, tuple(found[table].values())) for table in LAYOUTS if table in found)

    def label(self) -> str | None:
        self._catalogue()
        return self._journal.label

    def signs(self, name: str) -> Signs:
        return self._journal.signs.get(name, {})

    def has(self, table: str) -> bool:
        return table in self._catalogue()

    @_kept
    def prices(self) -> Prices:
        return self._as_traded()[0] if self._quotes().bases else self._quotes().prices

    @_kept
    def has_field(self, name: str) -> bool:
        in_prices = name == "currency" and self.has("prices") and bool(self._quotes().currencies)
        return in_prices or self._fields("securities").has(name) or self._fields("facts").has(name)

    @_kept
    def field(self, name: str, kind: FieldKind) -> Field:
        securities, facts = self._fields("securities"), self._fields("facts")
        if not self.has_field(name):
            remedy = did_you_mean(name, securities.headers + facts.headers)
            remedy = remedy or "add the column to `securities`, or to `facts` if it changes over time"
            raise fault(f"neither `securities` nor `facts` has a column `{name}`", remedy)
        self.check_ids()
        in_prices = self._quotes().currencies if (name, kind) == ("currency", "text") else {}
        return build_field(name, kind, securities, facts, self._column_of(), in_prices)

    @_kept
    def actions(self) -> Actions:
        events = self._as_traded()[1] if self.has("prices") else Events.none()
        return events.as_actions(self._column_of())

    @_kept
    def fx(self) -> Mapping[tuple[str, str], History]:
        return read_fx(self.sources("fx"))

    @_kept
    def taxes(self) -> Mapping[str, History]:
        return read_taxes(self.sources("taxes"))

    @_kept
    def series(self) -> Mapping[str, History]:
        return read_series(self.sources("series"))

    @_kept
    def holidays(self) -> Mapping[str, Ints]:
        return read_holidays(self.sources("holidays"))

    @_kept
    def decisions(self) -> tuple[Decision, ...]:
        if not self.has("decisions"):
            return ()
        decisions = read_decisions(self.sources("decisions"), self._journal, self._known_ids())
        ids = encode(each or "" for decision in decisions for each in (decision.id, decision.other_id))
        self._journal.warn(
            *unknown_ids(ids.renamed(str), self._known_ids(), lambda n: decisions[n // 2].place)
        )
        return decisions

    @_kept
    def _catalogue(self) -> Catalogue:
        if isinstance(self.source, Path):
            return catalogue_files(self.source, self._journal)
        return catalogue_frames(self.source, self._journal)

    def sources(self, table: str) -> list[Source]:
        return self._catalogue().get(table, [])

    @_kept
    def _quotes(self) -> Quotes:
        if not self.has("prices"):
            unread = [note.place for note in self.warnings if note.topic == UNREAD and note.place]
            remedy = "add `prices`, with the columns `date`, `id` and `close`"
            remedy += f", or rename the file that holds it; not read: {listed(unread)}" if unread else ""
            raise fault(
                "the data has no `prices` table",
                remedy,
                place=str(self.source) if isinstance(self.source, Path) else None,
            )
        return read_prices(self.sources("prices"))

    @_kept
    def _column_of(self) -> Mapping[str, int]:
        return {label: n for n, label in enumerate(self._quotes().prices.ids)} if self.has("prices") else {}

    @_kept
    def _known_ids(self) -> frozenset[str]:
        return frozenset([*self._column_of(), *self._fields("securities").ids.labels])

    @_kept
    def _fields(self, table: str) -> FieldTable:
        return FieldTable(table, self.sources(table))

    @_kept
    def check_ids(self) -> None:
        securities, facts, quotes = self._fields("securities"), self._fields("facts"), self._quotes()
        self._journal.warn(*unknown_ids(facts.ids, self._known_ids(), facts.table.place))
        listed_ids = {*securities.ids.labels, *quotes.currencies}
        self._journal.warn(*unlisted_ids(quotes.prices, listed_ids, securities.has("currency")))

    @_kept
    def _as_traded(self) -> tuple[Prices, Events]:
        events = Events.none()
        if self.has("actions"):
            events = read_actions(
                self.sources("actions"), self._journal, self._known_ids(), self._currency_of
            )
            self._journal.warn(*unknown_ids(events.ids, self._known_ids(), events.place))
            others = events.take(events.among(("spin_off", "stock_distribution")) | (events.ratios > 0))
            self._journal.warn(*unknown_ids(others.other_ids, self._known_ids(), others.place))
        return as_traded(self._quotes(), events, self._journal)

    def _currency_of(self, security: str) -> str | None:
        undated = self.field("currency", "text").undated if self.has_field("currency") else None
        column = self._column_of().get(security)
        return None if undated is None or column is None else cast(str | None, undated[column])
