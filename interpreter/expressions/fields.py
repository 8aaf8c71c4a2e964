"""The values of the built-in fields."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.expressions import LISTING, Expression, Name
from interpreter.arrays import NOTHING, Floats, Values, is_missing
from interpreter.calendars.day_rules import step
from interpreter.days import NEVER
from interpreter.expressions.declared import facts, growth_since
from interpreter.expressions.frame import Frame, spread

if TYPE_CHECKING:
    from interpreter.expressions.evaluator import Evaluator

Field = Callable[["Evaluator", Name, Frame], Values]


def close(evaluate: Evaluator, rule: Expression, frame: Frame) -> Floats:
    return evaluate.context.quotes().at(frame.days, frame.columns)


def split_adjusted_close(evaluate: Evaluator, rule: Expression, frame: Frame) -> Floats:
    growth = evaluate.context.market.events.growth(frame.days[:, None], frame.anchors[:, None], frame.columns)
    return close(evaluate, rule, frame) / growth


def total_return_close(evaluate: Evaluator, rule: Expression, frame: Frame) -> Floats:
    growth = evaluate.context.payouts.reinvestment(frame.days[:, None], frame.anchors[:, None], frame.columns)
    return split_adjusted_close(evaluate, rule, frame) / growth


def _in_index_currency(evaluate: Evaluator, amounts: Floats, name: Name, frame: Frame) -> Floats:
    return evaluate.converted(amounts, LISTING, evaluate.context.plan.index.currency, name, frame)


def _volume(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    volumes = evaluate.context.market.closes.volumes(frame.days, frame.columns)
    if volumes is None:
        raise fault(
            "this rule needs volumes, but `prices` has none", "add a `volume` column to it", name.span
        )
    return np.fmax(volumes, 0.0)  # none counts as 0


def _value_traded(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    traded = evaluate.context.market.closes.on(frame.days, frame.columns) * _volume(evaluate, name, frame)
    return _in_index_currency(evaluate, np.fmax(traded, 0.0), name, frame)


def _shares_outstanding(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    timeline = facts(evaluate, "shares_outstanding", "number", name)
    places = timeline.find(frame.days[:, None], frame.columns)
    shares: Floats = timeline.values[places]
    return shares * growth_since(evaluate, timeline.days[places], "shares_outstanding", name, frame)


def _market_cap(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    local = _shares_outstanding(evaluate, name, frame) * close(evaluate, name, frame)
    return _in_index_currency(evaluate, local, name, frame)


def _last_dividend(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    return evaluate.context.payouts.regular.latest(frame.days[:, None], frame.columns)


def _text(evaluate: Evaluator, name: Name, frame: Frame) -> Values:
    return facts(evaluate, name.name, "text", name).at(frame.days[:, None], frame.columns)


def _text_or_id(evaluate: Evaluator, name: Name, frame: Frame) -> Values:
    market = evaluate.context.market
    given = market.optional_text(name.name, frame.days[:, None], frame.columns)
    return np.where(is_missing(given), market.ids[frame.columns], given)


def _first_traded(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    first = evaluate.context.market.closes.first_days[frame.columns]
    return np.where(first <= frame.days[:, None], first, np.nan)


def _is_candidate(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    candidates = evaluate.context.candidates(int(frame.days[0]), evaluate.rules)
    return spread(np.ones(len(candidates)), candidates, frame.columns, 0.0)


def _held(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    columns, weights = evaluate.context.past.weights_on(int(frame.days[0]))
    return spread(
        weights if name.name == "current_weight" else np.ones(len(columns)), columns, frame.columns, 0.0
    )


def _was_selected(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    chosen = evaluate.context.past.selection_before(int(frame.days[0]))
    members = chosen.members if chosen else NOTHING
    return spread(np.ones(len(members)), members, frame.columns, 0.0)


def _previous_position(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    chosen = evaluate.context.past.selection_before(int(frame.days[0]))
    ranking = chosen.ranking if chosen else NOTHING
    return spread(np.arange(1.0, len(ranking) + 1), ranking, frame.columns, np.nan)


def _previous_weight(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    weighed = evaluate.context.past.weighing_before(int(frame.days[0]))
    return (
        spread(weighed.weights, weighed.members, frame.columns, 0.0)
        if weighed
        else np.zeros((1, len(frame.columns)))
    )


def _this_step(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    """`position`, `weight` and `selected` describe the step in hand, and have no history."""
    remedy = "use `previous_position`, `previous_weight`, `was_selected` or `is_member`"
    earlier = (frame.days != frame.anchors)[:, None]
    evaluate.refuse(earlier, name, frame, f"`{name.name}` has no earlier value", remedy)
    pool = NOTHING if frame.pool is None else frame.pool
    if name.name == "selected":
        return spread(np.ones(len(pool)), pool, frame.columns, 0.0)
    if name.name == "weight":
        weights = np.zeros(len(pool)) if frame.weights is None else np.nan_to_num(frame.weights)
        return spread(weights, pool, frame.columns, 0.0)
    order = NOTHING if frame.order is None else frame.order
    return spread(np.arange(1.0, len(order) + 1), order, frame.columns, np.nan)


def _calendar_days(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    previous = evaluate.context.past.level_days_before(frame.days)
    return np.where(previous > -NEVER, frame.days - previous, np.nan)[:, None]


def _is_rebalance_day(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    return np.isin(frame.days, evaluate.context.past.rebalance_days).astype(float)[:, None]


def _next_rebalance_date(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    days = step(evaluate.context.schedule.rebalance_days, frame.days - 1, 1)
    return np.where(np.abs(days) < NEVER, days, np.nan)[:, None]


def _occasion(evaluate: Evaluator, name: Name, frame: Frame) -> Floats:
    review = evaluate.context.past.reviews_on.get(int(frame.days[0]))
    holds = review and (review.reweight_only if name.name == "is_reweighting" else review.is_triggered)
    return np.array([[float(bool(holds))]])


def _daily(field: Field) -> Field:
    return lambda evaluate, name, frame: frame.day_by_day(lambda one: field(evaluate, name, one))


# `level` and `basket` belong to a variant, whose daily series supply them.
FIELDS: dict[str, Field] = {
    "id": lambda evaluate, name, frame: evaluate.context.market.ids[frame.columns][None, :],
    "name": _text_or_id,
    "currency": lambda evaluate, name, frame: evaluate.context.listings.currencies[frame.columns][None, :],
    "exchange": _text,
    "country": _text,
    "company": _text_or_id,
    "all": _daily(_is_candidate),
    "close": close,
    "price": lambda evaluate, name, frame: _in_index_currency(
        evaluate, close(evaluate, name, frame), name, frame
    ),
    "split_adjusted_close": split_adjusted_close,
    "total_return_close": total_return_close,
    "volume": _volume,
    "value_traded": _value_traded,
    "shares_outstanding": _shares_outstanding,
    "market_cap": _market_cap,
    "last_dividend": _last_dividend,
    "first_traded": _first_traded,
    "is_member": _daily(_held),
    "current_weight": _daily(_held),
    "was_selected": _daily(_was_selected),
    "previous_position": _daily(_previous_position),
    "previous_weight": _daily(_previous_weight),
    "position": _this_step,
    "selected": _this_step,
    "weight": _this_step,
    "date": lambda evaluate, name, frame: frame.days.astype(float)[:, None],
    "calendar_days": _calendar_days,
    "next_rebalance_date": _next_rebalance_date,
    "is_reweighting": _daily(_occasion),
    "is_triggered": _daily(_occasion),
    "is_rebalance_day": _is_rebalance_day,
}
