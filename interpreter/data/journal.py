"""The record of what was read and how, and of what is wrong with it."""

from collections.abc import Callable, Iterable
from typing import Any

from attrs import Factory, define, evolve, frozen

from dsl.diagnostics import Diagnostic, IdxError, warning

MOST_REPORTED = 20  # errors per table, and warnings per topic


@frozen
class FileReading:
    """How one file, sheet or DataFrame was read. What does not apply to it is None."""

    file: str
    format: str  # "text", "workbook", "Parquet" or "DataFrame"
    rows: int = 0
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    skipped_rows: tuple[int, ...] = ()  # footnotes, totals and repeated headers; not titles or blank rows
    shape: str | None = None  # "long", "wide" or "one id"
    columns: tuple[tuple[str, str], ...] = ()  # (our name, the file's header)
    date_format: str | None = None
    decimal: str | None = None
    adjusted: str | None = None  # for prices: "no", "splits", "splits and dividends" or "not stated"


@frozen
class TableReading:
    table: str
    files: tuple[FileReading, ...]

    @property
    def rows(self) -> int:
        return sum(file.rows for file in self.files)


@define
class Journal:
    readings: dict[str, dict[str, FileReading]] = Factory(dict)  # by table, then file
    label: str | None = None  # what the settings say of the data as a whole
    signs: dict[str, dict[tuple[str, str], str]] = Factory(dict)  # as `MarketData.signs` gives them
    _warnings: dict[Diagnostic, None] = Factory(dict)

    def begin(self, table: str, reading: FileReading) -> None:
        self.readings.setdefault(table, {})[reading.file] = reading

    def note(self, table: str, file: str, **facts: Any) -> None:
        reading = self.readings[table][file]
        if any(getattr(reading, name) != fact for name, fact in facts.items()):
            self.readings[table][file] = evolve(reading, **facts)

    def warn(self, *warnings: Diagnostic) -> None:
        self._warnings.update(dict.fromkeys(warnings))

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._warnings)


def first_few(topic: str, found: Iterable[Any], describe: Callable[[Any], Diagnostic]) -> list[Diagnostic]:
    """A warning for each of the first few findings, and one that counts the rest."""
    findings = list(found)
    warnings = [describe(finding) for finding in findings[:MOST_REPORTED]]
    if (more := len(findings) - MOST_REPORTED) > 0:
        warnings.append(warning(topic, f"{more:,} more like these ({topic})", "they show as these are fixed"))
    return warnings


def first_few_of_each(warnings: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Topic by topic, in order of first appearance."""
    by_topic: dict[str, list[Diagnostic]] = {}
    for one in warnings:
        by_topic.setdefault(one.topic, []).append(one)
    return [kept for topic, alike in by_topic.items() for kept in first_few(topic, alike, lambda one: one)]


@define
class Problems:
    """A table's errors, gathered so that they are raised together."""

    table: str
    found: list[Diagnostic] = Factory(list)
    unlisted: int = 0

    def add(self, message: str, remedy: str, place: str) -> None:
        self.add_each([0], lambda _: Diagnostic(message, remedy, place=place))

    def add_each(self, rows: Any, describe: Callable[[int], Diagnostic]) -> None:
        # One fault repeated down a column must leave room for the other kinds.
        room = min(MOST_REPORTED // 2, MOST_REPORTED - len(self.found))
        self.found += [describe(int(row)) for row in rows[:room]]
        self.unlisted += max(0, len(rows) - room)

    def absorb(self, error: IdxError) -> None:
        self.add_each(range(len(error.diagnostics)), error.diagnostics.__getitem__)

    def raise_any(self) -> None:
        if not self.found:
            return
        more = Diagnostic(
            f"{self.unlisted:,} more problems in `{self.table}`", "they show as these are fixed"
        )
        raise IdxError(*self.found, *([more] if self.unlisted else []))
