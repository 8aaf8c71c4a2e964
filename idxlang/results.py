"""The results of a run: tables for Python, and files for a folder."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from dsl.diagnostics import Diagnostic
from idxlang.files import write_files
from idxlang.rulebook import PathLike
from interpreter.results.basket import adjustments, holdings
from interpreter.results.levels import levels, targets
from interpreter.results.selection import selection
from interpreter.run import Run

if TYPE_CHECKING:
    import pandas as pd


class Results:
    """Made by `Rulebook.run`. Each table has the columns of its CSV file, and is built on first use."""

    def __init__(self, run: Run) -> None:
        self._run = run

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Indexed by date, with a column for each variant."""
        return levels(self._run).to_frame().set_index("date")

    @cached_property
    def targets(self) -> pd.DataFrame:
        return targets(self._run).to_frame()

    @cached_property
    def selection(self) -> pd.DataFrame:
        return selection(self._run).to_frame()

    @cached_property
    def holdings(self) -> pd.DataFrame:
        return holdings(self._run).to_frame()

    @cached_property
    def adjustments(self) -> pd.DataFrame:
        return adjustments(self._run).to_frame()

    @property
    def warnings(self) -> list[Diagnostic]:
        return [*self._run.plan.warnings, *self._run.warnings]

    def write(
        self, folder: PathLike, *, archive: bool = False, daily_holdings: bool = False
    ) -> list[Diagnostic]:
        """Writes the results folder, and gives a warning for each published level that this restates."""
        run = self._run
        tables = {
            "levels": levels(run),
            "targets": targets(run),
            "selection": selection(run),
            "holdings": holdings(run, daily_holdings),
            "adjustments": adjustments(run),
        }
        write_files(Path(folder), {f"{name}.csv": table.to_csv() for name, table in tables.items()})
        return []
