"""Functions of one day's values, security by security."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from dsl.diagnostics import did_you_mean, fault, warning
from dsl.plan.declarations import IndexInput
from dsl.plan.expressions import Call, Name
from interpreter.arrays import Floats, Ints, Values, is_missing
from interpreter.days import first_days, iso, months_of, to_day, weekday
from interpreter.expressions.frame import Frame, spread
from interpreter.expressions.operators import equal
from interpreter.market.rates import no_rate
from interpreter.rounding import rounded

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator

Function = Callable[["Evaluator", Call, Frame], Values]


def _plain(function: Callable[..., Values]) -> Function:
    return lambda evaluate, call, frame: function(*(evaluate(argument, frame) for argument in call.arguments))


def _partial(function: np.ufunc, problem: str, remedy: str) -> Function:
    def apply(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
        values = evaluate(call.arguments[0], frame)
        result = function(values)
        undefined = ~np.isfinite(result) & ~np.isnan(values)
        evaluate.refuse(undefined, call, frame, problem, remedy)
        return np.where(undefined, np.nan, result)

    return apply


def whole(values: Floats, direction: np.ufunc) -> Floats:
    """Rounded up or down, but 29% of 100 is 29 whichever way."""
    nearest = np.rint(values)
    return np.where(equal(values, nearest), nearest, direction(values))


def _if_missing(evaluate: Evaluator, call: Call, frame: Frame) -> Values:
    values = evaluate(call.arguments[0], frame)
    missing = is_missing(values)
    return np.where(missing, evaluate(call.arguments[1], frame.only(missing)), values)


def _value_of(evaluate: Evaluator, call: Call, frame: Frame) -> Values:
    security, columns = evaluate(call.arguments[1], frame)[0, 0], evaluate.context.market.closes.column_of
    if security not in columns:
        remedy = did_you_mean(security, columns) or "add its closes to `prices`"
        raise fault(f"`{security}` has no prices", remedy, call.arguments[1].span)
    return evaluate(call.arguments[0], frame.of(np.array([columns[security]])))


def _exchange_rate(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    base, quote = (evaluate(argument, frame)[0, 0] for argument in call.arguments)
    rates = evaluate.context.market.rates.at(base, quote, frame.days)[:, None]
    # A look back may reach before the first rate, as it may before the first close.
    today = (frame.days == frame.anchors)[:, None]
    if cell := evaluate.first_cell(
        np.isnan(rates) & today & (frame.days >= evaluate.context.start)[:, None], call, frame
    ):
        raise no_rate(base, quote, cell[0], "this rule", call.span)
    return rates


def _in_other_index(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    name = call.arguments[0]
    assert isinstance(name, Name)
    declared = evaluate.rules.declarations[name.name]
    assert isinstance(declared, IndexInput)
    other = evaluate.context.other(declared.plan)

    start = declared.plan.index.start
    if cell := evaluate.first_cell((frame.days < to_day(start))[:, None], call, frame):
        message = f"`{name.name}` starts on {start}, so it has no components on {iso(cell[0])}"
        remedy = "start that index earlier, or this one later"
        evaluate.context.warn(warning("short history", message, remedy, call.span))

    def on_one_day(one: Frame) -> Floats:
        columns, weights = other.traded_weights(declared.variant, int(one.days[0]))
        return spread(
            weights if call.function == "weight_in" else np.ones(len(columns)), columns, one.columns, 0.0
        )

    return frame.day_by_day(on_one_day)


def _of_dates(function: Callable[..., Values]) -> Callable[..., Floats]:
    def apply(*dates: Floats) -> Floats:
        days = [np.nan_to_num(values).astype(np.int64) for values in dates]
        return np.where(np.isnan(sum(dates)), np.nan, function(*days))

    return apply


def _calculation_days_between(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    calendar = evaluate.context.calendar
    first, last = (evaluate(argument, frame) for argument in call.arguments)
    known = calendar.horizon.days()[[0, -1]]
    beyond = (np.fmin(first, last) < known[0]) | (np.fmax(first, last) > known[1])
    evaluate.refuse(beyond, call, frame, "this counts days far outside the data", "use `days_between`")
    place = _of_dates(lambda days: np.asarray(calendar.days.searchsorted(days, "right")))
    return place(last) - place(first)


def _split_adjusted(evaluate: Evaluator, call: Call, frame: Frame) -> Floats:
    growth = evaluate.context.market.events.growth(frame.days[:, None], frame.anchors[:, None], frame.columns)
    return evaluate(call.arguments[0], frame) / growth


def _month_number(days: Ints) -> Ints:
    return months_of(days).astype(np.int64)


def _in_actual_years(days: Ints) -> Floats:
    january = (_month_number(days) // 12 * 12).astype("datetime64[M]")
    first, following = first_days(january), first_days(january + 12)
    return np.asarray(_month_number(days) // 12 + (days - first) / (following - first), float)


def _in_years_of_360(days: Ints) -> Floats:
    return np.asarray((30 * _month_number(days) + np.minimum(days - first_days(months_of(days)), 29)) / 360)


_BASES: dict[str, Callable[[Ints, Ints], Floats]] = {
    "ACT/360": lambda first, last: (last - first) / 360,
    "ACT/365": lambda first, last: (last - first) / 365,
    "ACT/ACT": lambda first, last: _in_actual_years(last) - _in_actual_years(first),
    "30E/360": lambda first, last: _in_years_of_360(last) - _in_years_of_360(first),
}
_ABOVE_ZERO = "screen out values at or below zero first, or say what applies with `… if … else …`"

FUNCTIONS: dict[str, Function] = {
    "lower of": _plain(lambda *values: reduce(np.minimum, values)),
    "higher of": _plain(lambda *values: reduce(np.maximum, values)),
    "mean of": _plain(lambda *values: reduce(np.add, values) / len(values)),
    "clip": _plain(np.clip),
    "abs": _plain(np.abs),
    "round": _plain(lambda values, places: rounded(values, int(places[0, 0]))),
    "round_down": _plain(lambda values: whole(values, np.floor)),
    "round_up": _plain(lambda values: whole(values, np.ceil)),
    "sqrt": _partial(np.sqrt, "this takes the square root of a negative number", "write `sqrt(max(0, …))`"),
    "ln": _partial(np.log, "this takes the logarithm of a number that is not above zero", _ABOVE_ZERO),
    "log10": _partial(np.log10, "this takes the logarithm of a number that is not above zero", _ABOVE_ZERO),
    "exp": _partial(np.exp, "this is too large to calculate", "check the rule and its data"),
    "normal_cdf": _plain(np.vectorize(lambda value: math.erfc(-value / math.sqrt(2)) / 2, otypes=[float])),
    "number": _plain(lambda amounts: amounts),
    "if_missing": _if_missing,
    "is_missing": _plain(lambda values: is_missing(values).astype(float)),
    "value_of": _value_of,
    "exchange_rate": _exchange_rate,
    "members": _in_other_index,
    "weight_in": _in_other_index,
    "year": _plain(_of_dates(lambda days: _month_number(days) // 12 + 1970)),
    "month": _plain(_of_dates(lambda days: _month_number(days) % 12 + 1)),
    "day": _plain(_of_dates(lambda days: days - first_days(months_of(days)) + 1)),
    "weekday": _plain(_of_dates(lambda days: weekday(days) + 1)),
    "month_end": _plain(_of_dates(lambda days: first_days(months_of(days) + 1) - 1)),
    "calculation_days_between": _calculation_days_between,
    "split_adjusted": _split_adjusted,
    "days_between": _plain(lambda first, last: last - first),
    "year_fraction": _plain(lambda first, last, basis: _of_dates(_BASES[basis[0, 0]])(first, last)),
}
