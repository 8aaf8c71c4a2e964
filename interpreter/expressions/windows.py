"""The days that a duration reaches back over, and a statistic of the values seen on them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count, takewhile
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from dsl.diagnostics import warning
from dsl.plan.expressions import Call, Duration, Expression
from interpreter.arrays import Floats, Ints
from interpreter.calendars.day_rules import step
from interpreter.context import Context
from interpreter.days import NEVER, add_months, iso, to_day
from interpreter.expressions.frame import Frame
from interpreter.expressions.ranking import group_numbers, members_of

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator

# From each argument's observations × securities to one value for each security.
Statistic = Callable[..., Floats]


def earlier(context: Context, days: Ints, window: Duration) -> Ints:
    """The day that long before each, or -NEVER."""
    if (counted := _counted(context, window)) is not None:
        return step(counted, days, -window.count)
    if window.unit in ("months", "years"):
        return np.maximum(add_months(days, -window.count * (12 if window.unit == "years" else 1)), -NEVER)
    return np.maximum(days - window.count * (7 if window.unit == "weeks" else 1), -NEVER)


def over_window(
    evaluate: Evaluator, call: Call, frame: Frame, statistic: Statistic, lead_in: int = 0
) -> Floats:
    """`lead_in` adds observations before the window, for statistics of changes."""
    assert call.window
    arguments = _watched(call)
    if call.window.unit == "reports":
        return frame.day_by_day(lambda one: _over_reports(evaluate, call, one, statistic, lead_in))
    if call.every:
        return frame.day_by_day(lambda one: _over_steps(evaluate, call, one, statistic, lead_in))
    is_period = call.window.unit not in ("selection days", "rebalance days")
    if is_period and not lead_in and any(map(evaluate.reach.is_traded, arguments)):
        return frame.day_by_day(lambda one: _over_sessions(evaluate, call, one, statistic))
    if len(frame.days) > 1 and any(map(evaluate.reach.is_restated, arguments)):
        return frame.day_by_day(lambda one: over_window(evaluate, call, one, statistic, lead_in))

    counted = _counted(evaluate.context, call.window)
    days = evaluate.context.calendar.days if counted is None else counted
    ends = days.searchsorted(frame.days, "right")
    if counted is None:
        starts = days.searchsorted(earlier(evaluate.context, frame.days, call.window), "right") - lead_in
    else:
        starts = ends - call.window.count - lead_in
    per_security, complete = call.type.per_security, np.flatnonzero((starts >= 0) & (starts < ends))
    result = np.full((len(frame.days), len(frame.columns) if per_security else 1), np.nan)
    if len(complete):
        first = starts[complete].min()
        observed = _observed(evaluate, call, frame, days[first : ends[complete].max()])
        for row in complete.tolist():
            result[row] = statistic(*(values[starts[row] - first : ends[row] - first] for values in observed))
    return result


def warn_if_before_data(evaluate: Evaluator, call: Call, after: Ints) -> None:
    """Trades and dividends before the data begins count as none, which nothing else would show."""
    context = evaluate.context
    begins = int(context.market.closes.days[0])
    if begins > context.calendar.after(int(after.min()), 5):
        message = f"this looks back to before {iso(begins)}, when the prices begin, and counts that time as 0"
        context.warn(
            warning("short history", message, "supply earlier data, or start the index later", call.span)
        )


def _counted(context: Context, window: Duration) -> Ints | None:
    if window.unit == "rebalance days":
        return np.array(context.past.rebalance_days)
    return {"days": context.calendar.days, "selection days": context.schedule.selection_days}.get(window.unit)


def _over_steps(evaluate: Evaluator, call: Call, frame: Frame, statistic: Statistic, lead_in: int) -> Floats:
    """Observed on the day, one step before it, two steps before it, and so on, within the window."""
    assert call.window and call.every
    context, every, per_security = evaluate.context, call.every, call.type.per_security

    def steps_back(steps: int) -> int:
        return int(earlier(context, frame.days, evolve(every, count=steps * every.count))[0])

    after = int(earlier(context, frame.days, call.window)[0])
    days = list(takewhile(lambda day: day > after, map(steps_back, count())))
    days += [steps_back(len(days) + more) for more in range(lead_in)]
    if -NEVER in (after, *days):
        return np.full((1, len(frame.columns) if per_security else 1), np.nan)
    return statistic(*_observed(evaluate, call, frame, np.array(days[::-1])))[None, :]


def _over_sessions(evaluate: Evaluator, call: Call, frame: Frame, statistic: Statistic) -> Floats:
    assert call.window
    context, day = evaluate.context, int(frame.days[0])
    after = int(earlier(context, frame.days, call.window)[0])
    result = np.full((1, len(frame.columns)), np.nan)
    if after == -NEVER:
        return result
    warn_if_before_data(evaluate, call, np.array([after]))
    codes, price_days = context.market.text("exchange", day, frame.columns), context.market.closes.days
    for places in members_of(group_numbers([codes], len(codes))):
        sessions, part = context.calendar.days, frame.part(places)
        if (code := codes[places[0]]) is not None and part.needed.any():
            exchange = context.calendar.exchanges[code]
            exchange.require(after + 1, day, call.span)
            sessions = exchange.sessions
        sessions = _within(sessions, after, day)
        if not len(sessions):
            continue
        result[0, places] = statistic(*_observed(evaluate, call, part, sessions))
        # A trade on a day that the calendar has as closed is still a trade.
        extra = np.setdiff1d(_within(price_days, after, day), sessions, assume_unique=True)
        traded = ~np.isnan(context.market.closes.on(extra, part.columns))
        if traded.any() and call.function in ("average over time", "sum over time"):
            total = np.where(traded, _observed(evaluate, call, part, extra)[0], 0.0).sum(axis=0)
            result[0, places] += total / (len(sessions) if call.function == "average over time" else 1)
    return result


def _watched(call: Call) -> tuple[Expression, ...]:
    """The arguments that are observed through the window, which a decay is not."""
    return call.arguments[:1] if call.function.startswith("exponential") else call.arguments


def _observed(evaluate: Evaluator, call: Call, frame: Frame, days: Ints) -> list[Floats]:
    seen = frame.looking_at(days)
    return [seen.full(evaluate(argument, seen), call.type.per_security) for argument in _watched(call)]


def _within(days: Ints, after: int, last: int) -> Ints:
    return days[days.searchsorted(after, "right") : days.searchsorted(last, "right")]


def report_numbers(evaluate: Evaluator, call: Call, frame: Frame) -> Ints:
    if frame.reports is not None:
        return frame.reports
    backcast = evaluate.reach.backcast_from(call)
    days = np.maximum(frame.days, to_day(backcast)) if backcast else frame.days
    return evaluate.context.reports(evaluate.rules).latest(days[:, None], frame.columns)


def on_reports(evaluate: Evaluator, expression: Expression, frame: Frame, numbers: Ints) -> Floats:
    """On a frame of one day: a row for each row of report numbers, missing where one is below 0."""
    seen = evolve(frame.looking_at(np.full(len(numbers), frame.days[0])), reports=np.maximum(numbers, -1))
    return np.where(numbers >= 0, evaluate(expression, seen.only(numbers >= 0)), np.nan)


def _over_reports(
    evaluate: Evaluator, call: Call, frame: Frame, statistic: Statistic, lead_in: int
) -> Floats:
    assert call.window
    numbers = report_numbers(evaluate, call, frame) + np.arange(1 - call.window.count - lead_in, 1)[:, None]
    return statistic(*(on_reports(evaluate, argument, frame, numbers) for argument in _watched(call)))[
        None, :
    ]
