"""A compiled rulebook, and what can be done with it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import rulebooks
from dsl import compile_file
from dsl.diagnostics import Diagnostic, did_you_mean, fault
from dsl.plan.rulebook import Plan

if TYPE_CHECKING:
    import pandas as pd

    from idxlang.results import Results

PathLike = str | os.PathLike[str]
Data = PathLike | Mapping[str, Any]


def load(path: PathLike, *, set: Mapping[str, object] | None = None) -> Rulebook:
    """Compiles a rulebook file, or a bundled one by name. `set` overrides parameters: `{"cap": "8%"}`."""
    overrides = {name: _as_written(value) for name, value in (set or {}).items()}
    found = locate(path)
    return Rulebook(found.stem, compile_file(found, overrides=overrides))


def locate(path: PathLike) -> Path:
    """A file of that name outranks a bundled rulebook."""
    given, bundled = Path(path), rulebooks.bundled()
    for candidate in (given, Path(f"{given}.idx"), bundled.get(given.as_posix().removeprefix("gallery/"))):
        if candidate and os.path.isfile(candidate):  # noqa: PTH113 (it answers no where pathlib raises)
            return candidate
    remedy = (
        did_you_mean(given.stem, bundled)
        or f"give the path of an `.idx` file, or one of: {', '.join(bundled)}"
    )
    raise fault(f"there is no rulebook at `{given}`", remedy)


class Rulebook:
    """Made by `load`. Every fault in the rules or the data raises `IdxError`."""

    def __init__(self, name: str, plan: Plan) -> None:
        self.name, self._plan = name, plan
        self.warnings: list[Diagnostic] = list(plan.warnings)

    def __repr__(self) -> str:
        return f"<Rulebook {self.name}: {self._plan.index.name}>"

    def run(self, data: Data, *, to: date | str | None = None) -> Results:
        """Calculates on a data folder, a workbook, or DataFrames by table name."""
        from idxlang.results import Results
        from interpreter.data import open_data
        from interpreter.days import to_day
        from interpreter.run import Calculator

        return Results(
            Calculator(open_data(data), None if to is None else to_day(as_date(to))).run(self._plan)
        )

    def document(
        self, path: PathLike, *, style: PathLike | None = None, templates: PathLike | None = None
    ) -> Path:
        """Writes the guideline as `.pdf`, `.html` or `.md`. A failing example is left out, with a warning."""
        from idxlang.documents import write_guideline

        look = (Path(style) if style else None, Path(templates) if templates else None)
        self.warnings = [*self._plan.warnings, *write_guideline(self._plan, Path(path), *look)]
        return Path(path)

    def schedule(self, first: date | str, last: date | str, data: Data | None = None) -> pd.DataFrame:
        """The reviews scheduled from `first` to `last`. Only a calendar that follows a series needs data."""
        from idxlang.schedules import schedule_table

        return schedule_table(self._plan, as_date(first), as_date(last), data).to_frame()


def plan_of(book: Rulebook) -> Plan:
    """For the commands. The plan is no part of the public API."""
    return book._plan


def as_date(value: date | str) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        raise fault(f"`{value}` is not a date", "write it as year-month-day, such as 2020-12-31") from None


def _as_written(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
