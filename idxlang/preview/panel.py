"""The panel beside the document: the state of the rulebook, its diagnostics, and the results of two saves."""

from collections.abc import Mapping
from pathlib import Path
from typing import cast

import numpy as np
from attrs import frozen
from jinja2 import BaseLoader, ChoiceLoader, FileSystemLoader
from markupsafe import Markup

from docgen.report import charts
from docgen.report.page import environment as report_environment
from dsl.wording import counted
from idxlang.preview.figures import Figures
from idxlang.preview.view import Comparison, Draft
from interpreter.results.table import as_dates

PAGE = Path(__file__).with_name("page")
_MOST_DIAGNOSTICS = 20


@frozen
class Row:
    key: str
    before: float | None
    now: float | None
    name: str | None = None

    @property
    def change(self) -> float:
        return (self.now or 0) - (self.before or 0)


def _prose(message: str) -> Markup:
    """A message sets what the writer typed between backticks."""
    parts = enumerate(message.split("`"))
    return Markup().join(Markup("<code>{}</code>").format(part) if at % 2 else part for at, part in parts)


_REPORT = report_environment()
_TEMPLATES = _REPORT.overlay(loader=ChoiceLoader([FileSystemLoader(PAGE), cast(BaseLoader, _REPORT.loader)]))
_TEMPLATES.filters = {**_REPORT.filters, "prose": _prose, "clock": "{:%H:%M:%S}".format}


def panel(name: str, draft: Draft, comparison: Comparison | None, results: Markup) -> str:
    is_broken = any(one.severity == "error" for one in draft.diagnostics)
    is_calculating = comparison is not None and comparison.tried is not draft.good
    of_run = comparison.diagnostics if comparison and not (is_broken or is_calculating) else ()
    diagnostics = [*draft.diagnostics, *of_run]
    errors = [one for one in diagnostics if one.severity == "error"]
    warnings = [one for one in diagnostics if one.severity == "warning"]
    counts = [counted(len(found), found[0].severity) for found in (errors, warnings) if found]
    return _TEMPLATES.get_template("panel.html.j2").render(
        name=name,
        status="Calculating…" if is_calculating and not is_broken else ", ".join(counts) or "No errors",
        errors=errors,
        warnings=warnings,
        most=_MOST_DIAGNOSTICS,
        draft=draft,
        comparison=comparison,
        results=results,
        is_broken=is_broken,
        is_behind=is_calculating or bool(errors),
    )


def results(comparison: Comparison | None) -> Markup:
    if comparison is None or comparison.latest is None:
        return Markup()
    now, before = comparison.latest.figures, comparison.previous.figures if comparison.previous else None
    return Markup(
        _TEMPLATES.get_template("results.html.j2").render(
            latest=comparison.latest,
            previous=comparison.previous,
            charts={code: _chart(code, before, now) for code in now.levels},
            levels=_rows(before.last_levels if before else {}, now.last_levels, {}),
            weights=_weights(before, now),
        )
    )


def _rows(
    before: Mapping[str, float], now: Mapping[str, float], names: Mapping[str, str | None]
) -> list[Row]:
    return [Row(key, before.get(key), now.get(key), names.get(key)) for key in {**now, **before}]


def _weights(before: Figures | None, now: Figures) -> list[Row]:
    """Those that came or went are first, where a long list cannot hide them."""
    rows = _rows(
        before.weights if before else {}, now.weights, {**(before.names if before else {}), **now.names}
    )
    return sorted(rows, key=lambda row: (None not in (row.before, row.now), -(row.now or 0), row.key))


def _chart(code: str, before: Figures | None, now: Figures) -> charts.Chart | None:
    """The two saves need not have the same days."""
    saves = [figures for figures in (now, before) if figures and code in figures.levels]
    days = np.unique(np.concatenate([figures.days for figures in saves]))
    series = np.full((len(saves), len(days)), np.nan)
    for values, figures in zip(series, saves, strict=True):
        values[days.searchsorted(figures.days)] = figures.levels[code]
    return charts.lines(as_dates(days), list(series))


def report_styles() -> str:
    return _TEMPLATES.get_template("report.css.j2").render()
