"""A run's result files as bytes. No file is touched, so this can be done on another machine."""

from datetime import date

from attrs import evolve, frozen

from dsl.diagnostics import Diagnostic, IdxError
from idxlang.publishing.factsheet import report_of
from interpreter.basket.reviews import Targets
from interpreter.days import to_date
from interpreter.results.basket import adjustments, holdings
from interpreter.results.levels import levels, targets
from interpreter.results.next_open import next_open
from interpreter.results.proforma import pending, proforma
from interpreter.results.selection import selection
from interpreter.run import Run

LEVELS = "levels.csv"
ADJUSTMENTS = "adjustments.csv"
REPORT = "report.html"
NAMES = (
    *(LEVELS, "targets.csv", "selection.csv", "holdings.csv", ADJUSTMENTS),
    *("proforma.csv", "next_open.csv", REPORT),
)


@frozen
class Outputs:
    files: dict[str, bytes]
    to: date
    daily_holdings: bool
    warnings: tuple[Diagnostic, ...]  # about files that had to be left out


def render(run: Run, daily_holdings: bool = False) -> Outputs:
    """What is still to come may lack data. That costs its file, and never the levels up to today."""
    _ = run.warnings  # settled before anything further is worked out
    tables = {
        LEVELS: levels(run),
        "targets.csv": targets(run),
        "selection.csv": selection(run),
        "holdings.csv": holdings(run, daily_holdings),
        ADJUSTMENTS: adjustments(run),
    }
    planned: list[Targets] = []
    left_out: list[Diagnostic] = []
    if run.walks:
        try:
            planned = pending(run)
            tables["proforma.csv"] = proforma(run, planned)
        except IdxError as error:
            left_out += _left_out("proforma.csv", error)
        try:
            tables["next_open.csv"] = next_open(run)
        except IdxError as error:
            left_out += _left_out("next_open.csv", error)
    files = {name: table.to_csv() for name, table in tables.items()}
    files[REPORT] = report_of(run, planned).encode("utf-8")
    return Outputs(files, to_date(run.context.end), daily_holdings, tuple(left_out))


def _left_out(name: str, error: IdxError) -> list[Diagnostic]:
    return [
        evolve(one, message=f"{name} is not written: {one.message}", severity="warning", topic="days to come")
        for one in error.diagnostics
    ]
