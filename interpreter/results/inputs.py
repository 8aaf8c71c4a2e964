"""What a run rests on, told from its plan alone, so that it is the same whatever else has read the data."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.declarations import IndexInput, SeriesInput
from dsl.plan.expressions import Call, Expression
from dsl.plan.node import walk
from dsl.plan.rulebook import Plan
from interpreter.data import Dataset
from interpreter.data.catalogue import UNREAD
from interpreter.data.layouts import LAYOUTS
from interpreter.data.settings import SETTINGS_FILE
from interpreter.run import Run

# These are checked against each other as they are read.
_OF_SECURITIES = ("prices", "securities", "facts", "actions", "fx")


def plans_behind(plan: Plan) -> Iterator[Plan]:
    """The plan, then those of the indices that it takes as inputs."""
    yield plan
    for declared in (one for rules in plan.all_rules for one in rules.inputs):
        if isinstance(declared, IndexInput):
            yield from plans_behind(declared.plan)


class Inputs:
    def __init__(self, plan: Plan, data: object) -> None:
        assert isinstance(data, Dataset)
        self._data = data
        wanted = {table for one in plans_behind(plan) for table in _tables_of(one)}
        if data.has("decisions"):  # their ids are looked up
            wanted |= set(_OF_SECURITIES)
        self._wanted = [table for table in LAYOUTS if table in wanted and data.has(table)]

    @property
    def path(self) -> Path | None:
        """The folder or the workbook; None for DataFrames."""
        source = self._data.source
        return source if isinstance(source, Path) else None

    def reads(self, table: str) -> bool:
        return table in self._wanted

    def files(self) -> dict[str, Path]:
        """By their names in the data folder."""
        if self.path is None:
            return {}
        folder = self.path if self.path.is_dir() else self.path.parent
        settings = [path for path in folder.iterdir() if path.name.lower() == SETTINGS_FILE]
        # Settings are refused unless every file that they speak of is there.
        tables = LAYOUTS if settings else self._wanted
        paths = {*settings, *(one.content for table in tables for one in self._data.sources(table))}
        return dict(sorted((path.relative_to(folder).as_posix(), path) for path in paths))

    def frames(self) -> dict[str, Any]:
        """By table, with any `settings`."""
        source = self._data.source
        if not isinstance(source, Mapping):
            return {}
        return {name: source[name] for name in sorted(source if "settings" in source else self._wanted)}

    def warnings(self, run: Run) -> list[Diagnostic]:
        """The run's own, then those on reading its tables."""
        own = run.warnings
        self.read_all()
        of_data = set(self._data.warnings)
        labels = {one.label for table in self._wanted for one in self._data.sources(table)}
        found, is_ours = [], False
        for note in self._data.warnings:
            if note.place:  # one with none counts the rest of those before it
                is_ours = note.topic != UNREAD and _is_in(note.place, labels)
            if is_ours:
                found.append(note)
        found.sort(key=lambda note: (note.topic, note.place is None, note.place or "", note.message))
        return [*(note for note in own if note not in of_data), *found]

    def unread(self) -> list[Diagnostic]:
        """These stay out of the results, which must not depend on files that are no inputs."""
        return [note for note in self._data.warnings if note.topic == UNREAD]

    def read_all(self) -> None:
        data = self._data
        readers = {
            "prices": (data.actions, data.check_ids),
            **{
                table: (getattr(data, table),) for table in ("fx", "taxes", "series", "decisions", "holidays")
            },
        }
        for read in (read for table in self._wanted for read in readers.get(table, ())):
            with suppress(IdxError):  # the run itself did not need it
                read()


def _tables_of(plan: Plan) -> Iterator[str]:
    yield from ("holidays", "decisions")
    nodes = list(walk(plan.all_rules))
    if any(isinstance(node, SeriesInput) for node in nodes):
        yield "series"
    kinds = {node.type.kind for node in nodes if isinstance(node, Expression)}
    has_rates = any(isinstance(node, Call) and node.function == "exchange_rate" for node in nodes)
    if has_rates or "money" in kinds:
        yield "fx"
    has_own_days = has_rates or any(isinstance(node, SeriesInput | IndexInput) for node in nodes)
    per_security = any(isinstance(node, Expression) and node.type.per_security for node in nodes)
    if plan.rules.selection or per_security or not has_own_days:
        yield from _OF_SECURITIES
    dividends = [variant.dividends for rules in plan.all_rules for variant in rules.variants]
    if any(rule and rule.net and rule.withholding is None for rule in dividends):
        yield "taxes"


def _is_in(place: str, labels: set[str]) -> bool:
    parts = place.split(", ")
    return any(", ".join(parts[:count]) in labels for count in range(1, len(parts) + 1))
