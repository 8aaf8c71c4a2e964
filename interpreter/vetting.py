"""Doubts about a finished run: data that was valid and was used, but may be wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from dsl.plan.calculation import Dividends
from dsl.plan.declarations import FieldInput, IndexInput, SeriesInput
from dsl.plan.expressions import Call, Name
from dsl.plan.node import walk
from dsl.plan.schedule import Sessions
from dsl.plan.steps import CASH
from interpreter.arrays import Ints, Values, has_gaps, is_missing
from interpreter.basket.ledger import Ledger
from interpreter.calendars.calendar import eras
from interpreter.calendars.day_rules import step
from interpreter.context import Context, field_kind
from interpreter.data.checks.series import leaps
from interpreter.data.journal import first_few_of_each
from interpreter.data.suspects import suspects
from interpreter.days import NEVER, iso
from interpreter.market.events import Event
from interpreter.market.signs import doubtful_currencies

if TYPE_CHECKING:
    from interpreter.run import Run

# Longer than any run of holidays.
STALE_DAYS = 12
_OF_DIVIDENDS = ("dividends", "dividend_count", "last_dividend", "total_return", "total_return_close")


def doubts(run: Run) -> list[Diagnostic]:
    found = [*_inputs(run.context), *_decisions(run), *_levels(run)]
    return first_few_of_each([*found, *_basket(run)] if run.walks else found)


def _basket(run: Run) -> Iterator[Diagnostic]:
    context, ledger = run.context, run.first_walk.book.ledger
    yield from _missing_closes(context, ledger)
    yield from _stale_rates(run, ledger)
    yield from _no_actions(context)
    yield from _stale_review_days(run)
    yield from doubtful_currencies(context.plan, context.market, context.listings)
    if context.market.data.has("prices"):
        yield from _suspect_data(run, ledger)


def _suspect_data(run: Run, ledger: Ledger) -> list[Diagnostic]:
    """Of the securities that were held, or that a step looked at."""
    data = run.context.market.data
    held = {id(one.columns): one.columns for one in ledger.holdings}  # most holdings share their columns
    used = np.union1d(np.concatenate(list(held.values())), run.composer.judged())
    currencies = {run.plan.index.currency, *(variant.currency for variant in run.plan.rules.variants)}
    return suspects(data, used[used < len(data.prices().ids)], currencies)


def _inputs(context: Context) -> Iterator[Diagnostic]:
    in_force = defaultdict(list)
    for rules, since, until in eras(context.plan):
        for declared in rules.inputs:
            in_force[declared].append(context.days[(context.days >= since) & (context.days < until)])
    for declared, parts in in_force.items():
        if isinstance(declared, SeriesInput):
            yield from leaps(declared.id, context.history(declared), context.end)
        if not isinstance(declared, FieldInput):
            yield from _stale_values(context, declared, np.concatenate(parts))
        elif context.market.data.has_field(declared.name):
            yield from _out_of_range(context, declared)


def _stale_values(context: Context, declared: SeriesInput | IndexInput, used: Ints) -> Iterator[Diagnostic]:
    days = context.history(declared).days
    usual = np.median(np.diff(days)) if len(days) > 1 else NEVER
    latest = step(days, used + 1, -1)
    # A daily series that ends early is more often undelivered than on holiday.
    allowed = np.where((latest == days[-1]) & (usual == 1), 0, max(STALE_DAYS, 2 * usual))
    stale = (latest > -NEVER) & (used - latest > allowed)
    for day, end in dict(zip(latest[stale].tolist(), used[stale].tolist(), strict=True)).items():
        message = f"`{declared.name}` has no value after {iso(day)}, which is still in use on {iso(end)}"
        yield warning(
            "stale series", message, "supply the later values, or end the run earlier", declared.span
        )


def _out_of_range(context: Context, declared: FieldInput) -> Iterator[Diagnostic]:
    def outside(values: Values) -> list[int]:
        if declared.choices:
            return np.flatnonzero(~np.isin(values, declared.choices) & ~is_missing(values)).tolist()
        return np.flatnonzero(
            (values < float(declared.lowest or 0)) | (values > float(declared.highest or 0))
        ).tolist()

    if not declared.choices and declared.highest is None:
        return
    field = context.market.data.field(declared.name, field_kind(declared))
    cells = [(int(field.columns[n]), int(field.days[n]), field.values[n]) for n in outside(field.values)]
    undated = [] if field.undated is None else [(n, None, field.undated[n]) for n in outside(field.undated)]
    for column, day, value in (*undated, *cells):
        shown = f"{100 * value:g}%" if declared.type.kind == "percent" else value
        message = f"`{declared.name}` of `{context.market.ids[column]}` is {shown}, not as declared"
        remedy = "correct the data, or widen the declaration"
        yield warning("inputs out of range", message, remedy, declared.span, field.place(column, day))


def _missing_closes(context: Context, ledger: Ledger) -> Iterator[Diagnostic]:
    """Days on which a held security should have traded, and the level used an older price."""
    closes, gaps = context.market.closes, defaultdict(list)
    held = context.plan.rules.held_inputs
    unquoted = {CASH, *(security for security in held if isinstance(held[security], IndexInput))}
    for holding in ledger.holdings:
        block = closes.on(holding.days, holding.columns)
        if not closes.surely_has(holding.days) and has_gaps(block):
            absent, overrides = np.isnan(block), holding.overrides
            excused = overrides.zero_without_close.union(overrides.pinned)
            for n in np.flatnonzero(absent.any(axis=0)).tolist():
                if (column := int(holding.columns[n])) not in excused and closes.ids[column] not in unquoted:
                    gaps[column].append(holding.days[absent[:, n]])
    for column, parts in sorted(gaps.items()):
        days, security = np.concatenate(parts), closes.ids[column]
        days = days[days > closes.first_days[column]]  # until then, a spun-off company is worth 0
        days = days[~context.market.events.halted(days, np.array([column]))]
        dates = closes.latest(days, np.full(len(days), column))[1]
        missed = np.isin(days, _trading_days(context, column)) | (days - dates > STALE_DAYS)
        if not missed.any():
            continue
        days, dates = days[missed], dates[missed]
        place = closes.prices.place(int(dates[0]), column)
        if dates[0] == closes.last_days(NEVER, np.array([column]))[0]:
            message = f"the closes of `{security}` stop on {iso(dates[0])}; "
            message += f"it is carried at that price to {iso(days[-1])}"
            yield warning(
                "prices that stop", message, "add the later closes, or its merger or delisting", place=place
            )
        else:
            when = f"on {iso(days[0])}" + (
                f" and {len(days) - 1} more of its trading days" if len(days) > 1 else ""
            )
            message = f"`{security}` is held, but has no close {when}; its last price is used"
            yield warning("missing closes", message, "add the closes, or a `halt` action", place=place)


def _trading_days(context: Context, column: int) -> Ints:
    code = context.market.text("exchange", context.end, np.array([column]))[0]
    if code and context.calendar.exchanges[code].lacking(context.start, context.end) is None:
        return context.calendar.exchanges[code].sessions
    # With no calendar to go by, a day on which nothing has a close is taken for a holiday.
    is_exchange = isinstance(context.plan.rules.schedule.calendar, Sessions)
    return context.days if is_exchange else context.market.closes.days


def _stale_rates(run: Run, ledger: Ledger) -> Iterator[Diagnostic]:
    context = run.context
    for target in sorted({variant.currency for variant in run.plan.rules.variants}):
        for currency in context.listings.distinct:
            listed = context.listings.currencies == currency
            ages = context.market.rates.ages(currency, target, run.days)
            for day, age in zip(
                run.days[ages > STALE_DAYS].tolist(), ages[ages > STALE_DAYS].tolist(), strict=True
            ):
                if (found := ledger.holding(day)) and listed[found[0].columns].any():
                    message = f"the level of {iso(day)} uses a {currency}/{target} rate from {iso(day - age)}"
                    yield warning("stale rates", message, "add the later rates", place="fx")
                    break


def _stale_review_days(run: Run) -> Iterator[Diagnostic]:
    """A yearly fixing day, say, that quarterly reviews fall back on."""
    reviews = [targets.composition.review for targets in run.targets]
    for previous, review in pairwise(reviews[1:]):
        timing = review.rules.schedule.fixing
        if timing and review.fixing is not None and review.fixing == previous.fixing:
            message = (
                f"the shares of {iso(review.rebalance)} are fixed on {iso(review.fixing)}, like those before"
            )
            remedy = "count the fixing day from each review: `fix shares 5 days before rebalance`"
            yield warning("old fixing days", message, remedy, timing.span)


def _no_actions(context: Context) -> Iterator[Diagnostic]:
    data = context.market.data
    if data.has("actions") or len(context.market.events) or not data.has("prices"):
        return
    for node in walk(context.plan.all_rules):
        word = node.function if isinstance(node, Call) else None
        if isinstance(node, Name) and node.origin == "field":
            word = node.name
        if word in _OF_DIVIDENDS or (isinstance(node, Dividends) and node.regular):
            message = "the data has no `actions`, so this rule finds no dividends"
            yield warning(
                "no actions", message, "add the table; if there were no events, just its header", node.span
            )
            return


def _decisions(run: Run) -> Iterator[Diagnostic]:
    """Those that the run went past without any use for them."""
    context = run.context
    if not context.market.data.decisions():
        return
    used = {entry.source for walk in run.walks.values() for entry in walk.book.ledger.entries}
    used |= {
        context.market.decision_on(one) for one in used if isinstance(one, Event) and one.type == "spin_off"
    }
    last_rebalance = context.past.rebalance_days[-1]
    last_selection = context.past.selections[-1].day if context.past.selections else -NEVER
    for decision in context.market.data.decisions():
        due_by = {"weight": last_rebalance, "include": last_selection, "exclude": last_selection}.get(
            decision.decision, run.days[-1]
        )
        if decision.decision == "disruption":
            unused = decision.day not in context.days[1:]
        else:
            unused = decision not in used
        if unused and run.walks and context.start <= decision.day <= due_by and decision.decision != "price":
            message = f"the `{decision.decision}` decision of {iso(decision.day)} had nothing to apply to"
            yield warning("decisions", message, "check its date and its id", place=decision.place)


def _levels(run: Run) -> Iterator[Diagnostic]:
    for variant in run.plan.rules.variants:
        if (negative := run.levels(variant.code) < 0).any():
            message = f"the level of {variant.code} falls below zero on {iso(run.days[negative.argmax()])}"
            yield warning("negative levels", message, "if it should not, write `max(0, …)`", variant.span)
