"""Functions that look back from a day, or through a company's reports."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from dsl.catalogue.over_time import STEPS_IN_A_YEAR
from dsl.diagnostics import fault
from dsl.plan.expressions import Call, Duration
from interpreter.arrays import Floats, Ints, Values
from interpreter.calendars.day_rules import step
from interpreter.days import NEVER, first_days, months_of
from interpreter.expressions import fields
from interpreter.expressions.each import Function
from interpreter.expressions.frame import Frame
from interpreter.expressions.operators import AVOID_ZERO, without
from interpreter.expressions.windows import (
    Statistic,
    earlier,
    on_reports,
    over_window,
    report_numbers,
    warn_if_before_data,
)

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator


def _seen_on(frame: Frame, days: Ints, value: Callable[[Frame], Values]) -> Values:
    """The value on another day for each of the frame's. There is none at -NEVER."""
    gone = (days == -NEVER)[:, None]
    if not gone.any():
        return value(evolve(frame, days=days))
    return without(value(evolve(frame, days=np.where(gone[:, 0], frame.days, days)).only(~gone)), gone)


def looked_back_to(evaluate: Evaluator, call: Call, days: Ints) -> Ints:
    context = evaluate.context
    if call.window:
        return earlier(context, days, call.window)
    if call.function == "previous":
        return context.past.level_days_before(days)
    if call.function == "at_start":
        return np.where(days >= context.start, context.start, -NEVER)
    if call.function in ("at_month_end", "at_year_end"):
        months = months_of(days)
        return first_days(months.astype("datetime64[Y]") if call.function == "at_year_end" else months) - 1
    return step(np.array(context.past.rebalance_days), days, -1)


def _earlier_value(evaluate: Evaluator, call: Call, frame: Frame) -> Values:
    value = call.arguments[0]
    if call.window and call.window.unit == "reports":
        count = call.window.count
        return frame.day_by_day(
            lambda one: on_reports(evaluate, value, one, report_numbers(evaluate, call, one) - count)
        )
    days = looked_back_to(evaluate, call, frame.days)
    if (days == -NEVER).all():
        return np.array([[None if call.type.kind == "text" else np.nan]])
    return _seen_on(frame, days, lambda then: evaluate(value, then))


def _return(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    now, then = evaluate(call.arguments[0], frame), _earlier_value(evaluate, call, frame)
    evaluate.refuse((then == 0) & ~np.isnan(now), call, frame, "this divides by zero", AVOID_ZERO)
    return np.where(then == 0, np.nan, now / then - 1)


def _security_return(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    price = fields.total_return_close if call.function == "total_return" else fields.split_adjusted_close
    own = evolve(frame, anchors=frame.days)
    then = _seen_on(own, looked_back_to(evaluate, call, frame.days), lambda past: price(evaluate, call, past))
    return np.asarray(fields.close(evaluate, call, own) / then - 1)


def _dividends(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    payouts, after = evaluate.context.payouts, looked_back_to(evaluate, call, frame.days)
    paid = payouts.cash if "special_too" in call.options else payouts.regular
    warn_if_before_data(evaluate, call, after)
    measure = paid.count if call.function == "dividend_count" else paid.total
    return measure(after[:, None], frame.days[:, None], frame.columns)


def _statistic(statistic: Statistic, problem: str = "", lead_in: int = 0) -> Function:
    """The statistic gives infinity where it does not exist."""

    def apply(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
        result = over_window(evaluate, call, frame, statistic, lead_in)
        remedy = "screen such cases out first, or say what applies with `… if … else …`"
        evaluate.refuse(np.isinf(result), call, frame, problem, remedy)
        return np.where(np.isinf(result), np.nan, result)

    return apply


def _covariance(first: Floats, second: Floats) -> Floats:
    # The mean of a constant can be off in its last digit, which would pass for variation.
    first, second = first - first[:1], second - second[:1]
    products: Floats = ((first - first.mean(axis=0)) * (second - second.mean(axis=0))).sum(axis=0)
    return products / (len(first) - 1)


def _stdev(values: Floats) -> Floats:
    return np.sqrt(_covariance(values, values))


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.where((below == 0) & ~np.isnan(above), np.inf, above / below)


def _volatility(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    every = call.every or Duration(1, "days")

    def annual(values: Floats) -> Floats:
        deviation = _stdev(np.diff(np.log(values), axis=0)) * np.sqrt(
            STEPS_IN_A_YEAR[every.unit] / every.count
        )
        return np.where((values <= 0).any(axis=0), np.inf, deviation)

    return _statistic(annual, "this takes the logarithm of a value that is not above zero", 1)(
        evaluate, call, frame
    )


def _last_when(evaluate: Evaluator, call: Call, frame: Frame) -> Values:
    if len(frame.days) > 1 and evaluate.reach.is_restated(call):
        return frame.day_by_day(lambda one: _last_when(evaluate, call, one))
    days = evaluate.context.calendar.between(-NEVER, int(frame.days.max()))
    per_security = call.type.per_security
    seen = frame.looking_at(days if len(days) else frame.days)
    holds = seen.full(evaluate(call.arguments[1], seen), per_security) == 1
    latest = np.maximum.accumulate(np.where(holds, np.arange(len(holds))[:, None], -1), axis=0)
    places = days.searchsorted(frame.days, "right")[:, None] - 1
    rows = np.where(places >= 0, latest[places[:, 0]], -1)
    values = seen.full(evaluate(call.arguments[0], seen.only(holds)), per_security)
    return without(np.take_along_axis(values, rows, axis=0), rows < 0)


def _fraction(evaluate: Evaluator, call: Call, frame: Frame) -> float:
    fraction = evaluate.number(call.arguments[1], frame)
    if not 0 <= fraction <= 1:
        raise fault("this must lie between 0% and 100%", "write it as a percent", call.arguments[1].span)
    return fraction


def _exponential_over_window(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    decay = _fraction(evaluate, call, frame)
    return over_window(
        evaluate, call, frame, lambda seen: np.average(seen, 0, decay ** np.arange(len(seen) - 1.0, -1, -1))
    )


def _exponential_average(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    import pandas as pd

    if len(frame.days) > 1 and evaluate.reach.is_restated(call):
        return frame.day_by_day(lambda one: _exponential_average(evaluate, call, one))
    days = evaluate.context.calendar.between(-NEVER, int(frame.days.max()))
    if not len(days):
        return np.array([[np.nan]])
    seen = frame.looking_at(days)
    observed = pd.DataFrame(seen.full(evaluate(call.arguments[0], seen), call.type.per_security))
    alpha = max(1 - _fraction(evaluate, call, frame), np.finfo(float).tiny)
    averages = observed.ewm(alpha=alpha, adjust=False, ignore_na=True).mean().to_numpy()
    rows = days.searchsorted(frame.days, "right") - 1
    return np.where(rows[:, None] >= 0, averages[rows], np.nan)


def _depreciation(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    if len(frame.days) > 1:
        return frame.day_by_day(lambda one: _depreciation(evaluate, call, one))
    rate, latest = _fraction(evaluate, call, frame), report_numbers(evaluate, call, frame)
    numbers = latest + np.arange(-max(latest.max(initial=0), 0), 1)[:, None]
    expenses = np.where(numbers >= 0, on_reports(evaluate, call.arguments[0], frame, numbers), 0.0)
    stock = np.zeros(len(frame.columns))
    for expense in expenses[:-1]:
        stock = (1 - rate) * stock + expense
    result = rate * stock if call.function == "amortisation" else (1 - rate) * stock + expenses[-1]
    return np.where(latest >= 0, result, np.nan)


_CONSTANT = "this divides by zero, as a value does not vary"

FUNCTIONS: dict[str, Function] = {
    "previous": _earlier_value,
    "lag": _earlier_value,
    "at_last_rebalance": _earlier_value,
    "at_start": _earlier_value,
    "at_month_end": _earlier_value,
    "at_year_end": _earlier_value,
    "last_when": _last_when,
    "product over time": _statistic(lambda seen: seen.prod(axis=0), "this is too large to calculate"),
    "average over time": _statistic(lambda seen: seen.mean(axis=0)),
    "sum over time": _statistic(lambda seen: seen.sum(axis=0)),
    "median over time": _statistic(lambda seen: np.median(seen, axis=0)),
    "min over time": _statistic(lambda seen: seen.min(axis=0)),
    "max over time": _statistic(lambda seen: seen.max(axis=0)),
    "stdev over time": _statistic(_stdev),
    "count over time": _statistic(lambda seen: seen.sum(axis=0)),
    "always over time": _statistic(lambda seen: seen.min(axis=0)),
    "ever over time": _statistic(lambda seen: seen.max(axis=0)),
    "covariance over time": _statistic(_covariance),
    "correlation over time": _statistic(
        lambda a, b: _ratio(_covariance(a, b), _stdev(a) * _stdev(b)), _CONSTANT
    ),
    "beta over time": _statistic(lambda a, b: _ratio(_covariance(a, b), _covariance(b, b)), _CONSTANT),
    "return over time": _return,
    "volatility over time": _volatility,
    "exponential_average over time": _exponential_over_window,
    "exponential_average": _exponential_average,
    "price_return": _security_return,
    "total_return": _security_return,
    "dividends": _dividends,
    "dividend_count": _dividends,
    "depreciated_stock": _depreciation,
    "amortisation": _depreciation,
}
