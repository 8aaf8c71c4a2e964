"""The results of a run: tables for Python, and files for a folder."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from dsl.diagnostics import Diagnostic, IdxError, fault
from idxlang.publishing.factsheet import report_of
from idxlang.publishing.folder import publish
from idxlang.publishing.outputs import render
from idxlang.publishing.provenance import stamps
from idxlang.rulebook import Data, PathLike, locate
from interpreter.days import iso
from interpreter.results.basket import adjustments, holdings
from interpreter.results.inputs import Inputs
from interpreter.results.levels import levels, targets
from interpreter.results.next_open import next_open
from interpreter.results.proforma import pending, proforma
from interpreter.results.selection import selection
from interpreter.run import Run

if TYPE_CHECKING:
    import pandas as pd

    from idxlang.publishing.verification import Verification


class Results:
    """Made by `Rulebook.run`. Each table has the columns of its CSV file, and is built on first use."""

    def __init__(self, run: Run) -> None:
        self._run, self._inputs = run, Inputs(run.plan, run.context.market.data)
        self._stamps = stamps(self._inputs)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Indexed by date, with a column for each variant."""
        return levels(self._run).to_frame(index="date")

    @cached_property
    def targets(self) -> pd.DataFrame:
        return targets(self._run).to_frame()

    @cached_property
    def selection(self) -> pd.DataFrame:
        _ = self._run.warnings  # settled first, so that they do not depend on what is looked at
        return selection(self._run).to_frame()

    @cached_property
    def holdings(self) -> pd.DataFrame:
        return holdings(self._run).to_frame()

    @cached_property
    def adjustments(self) -> pd.DataFrame:
        return adjustments(self._run).to_frame()

    @cached_property
    def proforma(self) -> pd.DataFrame:
        """The compositions that are selected, and have yet to take effect."""
        return proforma(self._run, pending(self._run)).to_frame()

    @cached_property
    def next_open(self) -> pd.DataFrame:
        """The shares and the divisor after the events of the next calculation day's open."""
        _ = self._run.warnings
        return next_open(self._run).to_frame()

    @property
    def warnings(self) -> list[Diagnostic]:
        return [*self._run.plan.warnings, *self._run.warnings]

    def write(
        self, folder: PathLike, *, archive: bool = False, daily_holdings: bool = False, strict: bool = False
    ) -> list[Diagnostic]:
        """Writes the results folder, and gives a warning for each published level that this restates.

        With `strict`, a restatement raises `IdxError` instead, and nothing is written.
        """
        now, run = stamps(self._inputs), self._run
        for name in (name for name in self._stamps if now.get(name) != self._stamps[name]):
            message = f"`{name}` has changed since the run, so the manifest would vouch for the wrong data"
            raise fault(message, "run again, and write those results")
        return publish(
            render(run, daily_holdings), run.plan, run.context.market.data, Path(folder), archive, strict
        )

    def __repr__(self) -> str:
        days = self._run.days
        return f"<Results of {self._run.plan.index.name}, {iso(days[0])} to {iso(days[-1])}>"

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its style apart from the notebook's."""
        planned = []
        with suppress(IdxError):
            planned = pending(self._run)
        page, style = escape(report_of(self._run, planned)), "width: 100%; height: 44rem; border: 0"
        return f'<iframe sandbox title="Index report" style="{style}" srcdoc="{page}"></iframe>'


def verify(folder: PathLike, *, data: Data | None = None, rulebook: PathLike | None = None) -> Verification:
    """Calculates a results folder again. The answer is true if nothing differs, and lists what does."""
    from idxlang.publishing import verification

    return verification.verify(Path(folder), data, None if rulebook is None else locate(rulebook))
