"""What is kept of each run of a family."""

from datetime import date

from attrs import evolve, frozen

from dsl.diagnostics import Diagnostic
from idxlang.publishing.outputs import Outputs, render
from interpreter.days import to_date
from interpreter.results.inputs import Inputs
from interpreter.results.levels import levels
from interpreter.results.makeup import Makeup
from interpreter.results.performance import Performance
from interpreter.results.table import Table
from interpreter.run import Run


@frozen
class VariantFigures:
    variant: str
    first_day: date
    last_day: date
    level: str  # as published
    annual_return: float
    volatility: float
    drawdown: float
    turnover: float | None


@frozen
class Calculated:
    figures: tuple[VariantFigures, ...]
    levels: Table
    warnings: tuple[Diagnostic, ...]
    outputs: Outputs | None = None


def figures_only(run: Run) -> Calculated:
    performance, table = Performance(run), levels(run)
    turnover = Makeup(run).annual_turnover() if run.walks else None
    figures = []
    for code in (variant.code for variant in run.plan.rules.variants):
        summary = performance.summary(code)
        figures.append(
            VariantFigures(
                variant=code,
                first_day=to_date(run.days[0]),
                last_day=to_date(run.days[-1]),
                level=table.cells(code, slice(-1, None))[0],
                annual_return=summary.annual_return,
                volatility=summary.volatility,
                drawdown=summary.drawdown,
                turnover=turnover,
            )
        )
    inputs = Inputs(run.plan, run.context.market.data)
    warnings = (*run.plan.warnings, *inputs.warnings(run), *inputs.unread())
    return Calculated(tuple(figures), table, warnings)


def with_files(run: Run, daily_holdings: bool = False) -> Calculated:
    return evolve(figures_only(run), outputs=render(run, daily_holdings))
