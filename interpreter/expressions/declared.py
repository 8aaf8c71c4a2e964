"""The values of a rulebook's inputs and tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dsl.diagnostics import fault, warning
from dsl.plan.declarations import FieldInput, IndexInput, SeriesInput, Table
from dsl.plan.expressions import Name
from interpreter.arrays import Floats, Ints, Values, is_missing
from interpreter.context import field_kind
from interpreter.days import NEVER, to_day
from interpreter.expressions.frame import Frame, as_cell
from interpreter.market.timeline import Timeline, as_of

if TYPE_CHECKING:
    from interpreter.data.model import FieldKind
    from interpreter.expressions.evaluator import Evaluator


def value(evaluate: Evaluator, name: Name, frame: Frame) -> Values:
    if name.origin == "column":
        return _column(evaluate, name, frame)
    declared = evaluate.rules.declarations[name.name]
    if isinstance(declared, Table):
        listed = {row[0] for row in declared.rows}
        return np.asarray(np.vectorize(listed.__contains__, otypes=[float])(evaluate(declared.key, frame)))
    if isinstance(declared, FieldInput):
        return _field(evaluate, declared, name, frame)
    assert isinstance(declared, SeriesInput | IndexInput)
    values = as_of(evaluate.context.history(declared), frame.days)[:, None]
    return values / 100 if isinstance(declared, SeriesInput) and declared.in_percent else values


def facts(evaluate: Evaluator, column: str, kind: FieldKind, rule: Name) -> Timeline:
    market = evaluate.context.market
    if not market.data.has_field(column):
        raise fault(
            f"this rule needs `{column}`, but neither `securities` nor `facts` has such a column",
            f"add the column `{column}` to `facts` if it changes over time, or else to `securities`",
            rule.span,
        )
    return market.facts(column, kind)


def growth_since(evaluate: Evaluator, dates: Ints, column: str, rule: Name, frame: Frame) -> Floats | float:
    """Shares on each day for each one on the date of a fact. An undated fact cannot be restated."""
    events, days = evaluate.context.market.events, frame.days[:, None]
    growth = events.growth(dates, days, frame.columns)
    if isinstance(growth, float):
        return growth
    undated = (dates == -NEVER) & (growth != 1)
    if undated.any() and evaluate.context.market.data.field(column, "number").undated is not None:
        message = f"`{column}` has no date, so it is not restated for splits and the like"
        evaluate.context.warn(
            warning("undated share terms", message, "move it to `facts`, with its date", rule.span)
        )
    return np.where(undated, 1.0, growth)


def _field(evaluate: Evaluator, declared: FieldInput, name: Name, frame: Frame) -> Values:
    timeline, days = facts(evaluate, declared.name, field_kind(declared), name), frame.days[:, None]
    evaluate.context.check_unit(declared)
    if declared.backcast_from:
        days = np.maximum(days, to_day(declared.backcast_from))
    if declared.per_report:
        reports = evaluate.context.reports(evaluate.rules)
        numbers = reports.latest(days, frame.columns) if frame.reports is None else frame.reports
        values = reports.cells(declared.name, numbers, frame.columns)
        dates = reports.days[numbers, frame.columns]
    else:
        places = timeline.find(days, frame.columns)
        values, dates = timeline.values[places], timeline.days[places]
    if declared.per_share:
        values = values / growth_since(evaluate, dates, declared.name, name, frame)
    if declared.if_missing:
        values = np.where(is_missing(values), as_cell(declared.if_missing.value), values)
    return values


def _column(evaluate: Evaluator, name: Name, frame: Frame) -> Values:
    """Several tables may have the column; the first with a value for the security gives it."""
    result: Values = np.array([[None]], object) if name.type.kind == "text" else np.array([[np.nan]])
    for table in evaluate.rules.tables:
        for place, column in enumerate(table.columns, 1):
            if column.name == name.name:
                cells = {
                    row[0]: as_cell(cell)[0, 0] for row in table.rows if (cell := row[place]) is not None
                }
                found = np.vectorize(cells.get, otypes=[object])(evaluate(table.key, frame))
                result = np.where(is_missing(result), found.astype(result.dtype), result)
    return result
