"""The figures, arranged for the templates."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from docgen.report import charts, formats
from docgen.report.charts import Chart
from docgen.report.figures import Basket, Columns, Figures
from dsl.diagnostics import Diagnostic
from dsl.plan.rulebook import Plan

_UNROUNDED_PLACES = 4
# Variants that start further apart than this would flatten each other's lines.
_COMPARABLE = 3
_LARGEST_GROUPS = 6


@frozen
class Charts:
    levels: Chart | None
    is_rebased: bool
    drawdown: Chart | None
    volatility: Chart | None
    years: Chart | None
    weights: Chart | None
    turnover: Chart | None


def page(plan: Plan, figures: Figures) -> str:
    dates, places, basket = figures.levels["date"], plan.rules.calculation.rounding.level, figures.basket
    by_topic: dict[str, list[Diagnostic]] = defaultdict(list)
    for warning in figures.warnings:
        by_topic[warning.topic].append(warning)
    return (
        environment()
        .get_template("report.html.j2")
        .render(
            plan=plan,
            figures=figures,
            first=dates[0].item(),
            last=dates[-1].item(),
            variants=plan.rules_on(dates[-1].item()).variants,
            places=_UNROUNDED_PLACES if places is None else places,
            charts=_charts(plan, figures),
            breakdowns=_breakdowns(basket.components) if basket else {},
            warnings=by_topic,
        )
    )


def _charts(plan: Plan, figures: Figures) -> Charts:
    dates, levels, basket = figures.levels["date"], _series(figures.levels), figures.basket
    starts, live = [values[0] for values in levels], plan.index.live_from
    is_rebased = bool(0 < min(starts) < max(starts) / _COMPARABLE)
    levels = [100 * values / values[0] for values in levels] if is_rebased else levels
    return Charts(
        charts.lines(dates, levels, shaded=len(levels) == 1, live=np.datetime64(live) if live else None),
        is_rebased,
        charts.lines(dates, _series(figures.drawdowns), in_percent=True, shaded=True),
        charts.lines(dates, _series(figures.volatilities), in_percent=True),
        charts.bars(figures.years["year"], _series(figures.years)),
        charts.stack(basket.weights["date"], _series(basket.weights)) if basket else None,
        _turnover(basket, figures.years["year"]) if basket else None,
    )


def _turnover(basket: Basket, years: Any) -> Chart | None:
    of = basket.turnover["date"].astype("datetime64[Y]").astype(int) + 1970
    totals = np.array([basket.turnover["turnover"][of == year].sum() for year in years])
    return charts.bars(years, [totals]) if len(of) else None


def _breakdowns(components: Columns) -> dict[str, list[tuple[str, float]]]:
    """By country and by currency, where they differ."""
    found = {}
    for key in ("country", "currency"):
        totals: dict[str, float] = defaultdict(float)
        for group, weight in zip(components[key].tolist(), components["weight"].tolist(), strict=True):
            totals[group or "Not given"] += weight
        groups = sorted(totals.items(), key=lambda pair: (-round(pair[1], 10), pair[0]))
        if len(groups) > _LARGEST_GROUPS + 1:
            groups[_LARGEST_GROUPS:] = [("Others", sum(weight for _, weight in groups[_LARGEST_GROUPS:]))]
        if len(groups) > 1:
            found[key] = groups
    return found


def _series(table: Columns) -> list[Any]:
    return list(table.values())[1:]


def _rows(table: Columns, most: int | None = None) -> Sequence[dict[str, Any]]:
    cells = zip(*(values[:most].tolist() for values in table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in cells]


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    jinja.filters.update(
        figure=formats.figure, percent=formats.percent, date=formats.short_date, some=formats.some, rows=_rows
    )
    return jinja
