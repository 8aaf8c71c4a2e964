"""What a set of rulebooks needs of its data: which days, how many securities, which fields and values."""

from collections.abc import Sequence
from datetime import date
from math import ceil

import numpy as np
from attrs import frozen

from dsl.plan.calculation import Dividends, Variant
from dsl.plan.declarations import FieldInput, SeriesInput, Table
from dsl.plan.examples import RECORDED
from dsl.plan.expressions import LISTING, Call, Expression, Name, Value
from dsl.plan.rulebook import Plan
from dsl.plan.schedule import Dates, Holidays, Sessions, Wait
from dsl.plan.steps import (
    CASH,
    Cover,
    Cut,
    Fill,
    From,
    LargeWeightsCap,
    Limit,
    Pool,
    Remainder,
    Require,
    Step,
    Tier,
)
from idxlang.invented.reading import AnyNode, Comparison, Reading, keys
from interpreter.arrays import Ints
from interpreter.days import to_day, weekday
from interpreter.results.inputs import plans_behind

# The share of securities that are made to pass a rulebook's screens.
PASS_RATE = 0.7
# Over a period these have a value even for a security that has only just listed.
_ZERO_BEFORE_LISTING = frozenset({"value_traded", "volume", "dividends", "dividend_count"})
_OF_LISTED = frozenset({*RECORDED, "market_cap", "volume", "value_traded", "last_dividend"}) - {"currency"}


@frozen
class Demand:
    """What the rulebooks say about one field."""

    choices: tuple[Value, ...]  # if any, no other value will do
    mentioned: tuple[Value, ...]
    screens: tuple[Comparison, ...]

    def screens_met(self, value: object) -> int:
        return sum(screen.holds(value) for screen in self.screens)


@frozen
class Needs:
    small: bool
    first: int  # the first and last days with data
    last: int
    start: int  # the earliest start day
    ids: tuple[str, ...]  # those that the rulebooks list
    unlisted: int  # how many securities besides
    groups: int  # how many countries, sectors and the like
    reports: int  # how many before the first day
    allows_newcomers: bool
    currencies: tuple[str, ...]  # an index currency first
    exchanges: tuple[str, ...]  # those whose sessions a schedule counts
    holidays: tuple[Holidays, ...]
    is_international: bool
    taxes: bool
    names: frozenset[str]  # every name that a rule reads
    fields: tuple[FieldInput, ...]
    series: tuple[SeriesInput, ...]
    tables: tuple[Table, ...]
    comparisons: tuple[Comparison, ...]
    screens: tuple[Comparison, ...]

    @property
    def weekdays(self) -> Ints:
        days = np.arange(self.first, self.last + 1)
        return days[weekday(days) < 5]

    @property
    def pass_rate(self) -> float:
        """For one field, so that all the screens together let `PASS_RATE` through."""
        screened = {screen.subject.name for screen in self.screens if isinstance(screen.subject, Name)}
        return 1 if self.small or not self.unlisted else float(PASS_RATE ** (1 / max(len(screened), 2)))

    def demand(self, name: str) -> Demand:
        tables = [table for table in self.tables if _is_keyed_by(table, name)]
        looked_up = [key for table in tables if table.columns for key in keys(table)]
        choices = [choice for field in self.fields if field.name == name for choice in field.choices]
        mentioned = [value for found in self.comparisons if found.is_of(name) for value in found.values]
        mentioned += [key for table in tables for key in keys(table)]
        screens = tuple(screen for screen in self.screens if screen.is_of(name))
        return Demand(tuple(dict.fromkeys(looked_up or choices)), tuple(dict.fromkeys(mentioned)), screens)


def needs_of(plans: Sequence[Plan], small: bool) -> Needs:
    plans = [one for plan in plans for one in plans_behind(plan)]
    readings = [Reading(rules) for plan in plans for rules in plan.all_rules]

    def every(kind: type[AnyNode]) -> list[AnyNode]:
        return [node for reading in readings for node in reading.every(kind)]

    names = frozenset(node.name for node in every(Name))
    currencies = [plan.index.currency for plan in plans] + [code for r in readings for code in _currencies(r)]
    taxes = any(rule.net and rule.withholding is None for rule in every(Dividends))
    has_places = bool(names & {"country", "currency", "exchange"} or every(Wait))
    windows = [call.window for call in every(Call) if call.window]
    added = {CASH, *(security for reading in readings for security in reading.rules.held_inputs)}
    return Needs(
        small=small,
        first=min(map(_first_day, plans)),
        last=max(_last_day(plan, small) for plan in plans),
        start=min(to_day(plan.index.start) for plan in plans),
        ids=tuple(sorted({str(listed) for reading in readings for listed in _listed_ids(reading)} - added)),
        unlisted=max(_securities(reading, small) for reading in readings),
        groups=max(map(_groups, readings)),
        reports=max((window.count for window in windows if window.unit == "reports"), default=0),
        allows_newcomers=all(map(_allows_newcomers, readings)),
        currencies=tuple(dict.fromkeys(currencies)),
        exchanges=tuple(dict.fromkeys(code for rule in every(Sessions) for code in rule.exchanges)),
        holidays=tuple(every(Holidays)),
        is_international=has_places or (taxes and not small),
        taxes=taxes,
        names=names,
        fields=tuple({field.name: field for field in every(FieldInput)}.values()),
        series=tuple({each.id: each for each in sorted(every(SeriesInput), key=_is_held)}.values()),
        tables=tuple(every(Table)),
        comparisons=tuple(found for reading in readings for found in reading.comparisons()),
        screens=tuple(found for reading in readings for found in reading.screens()),
    )


def _is_held(series: SeriesInput) -> bool:
    return series.security is not None


def _first_day(plan: Plan) -> int:
    readings = map(Reading, plan.all_rules)
    return to_day(plan.index.start) - max(r.cycle() + r.look_back(r.rules) for r in readings) - 45


def _last_day(plan: Plan, small: bool) -> int:
    """Late enough for a few rebalances, and for every date on which the rulebook changes its ways."""
    reading = Reading(plan.rules)
    dates: list[date | None] = [variant.scaling.on for variant in plan.rules.variants if variant.scaling]
    if not small:
        dates += [field.backcast_from for field in reading.every(FieldInput)]
        dates += [plan.index.live_from, *(amendment.effective for amendment in plan.amendments)]
        dates += [day for rule in reading.every(Dates) for day in rule.dates]
    after_start, after_date = (max(183, reading.cycle()), 7) if small else (3 * 365, 365)
    return max([to_day(plan.index.start) + after_start, *(to_day(day) + after_date for day in dates if day)])


def _currencies(reading: Reading) -> list[str]:
    codes = [variant.currency for variant in reading.every(Variant)]
    types = [node.type for node in reading.every(Expression)] + [
        each.type for each in reading.every(FieldInput)
    ]
    codes += [each.currency for each in types if each.currency and each.currency != LISTING]
    pairs = [call.arguments for call in reading.every(Call) if call.function == "exchange_rate"]
    return codes + [str(code) for pair in pairs for side in pair for code in reading.written(side)]


def _is_keyed_by(table: Table, name: str) -> bool:
    return isinstance(table.key, Name) and table.key.name == name


def _listed_ids(reading: Reading) -> list[Value]:
    ids = [key for table in reading.every(Table) if _is_keyed_by(table, "id") for key in keys(table)]
    ids += [value for found in reading.comparisons() if found.is_of("id") for value in found.values]
    lists = [step.source for step in reading.every(From) if step.source.type.kind == "list"]
    lists += [call.arguments[1] for call in reading.every(Call) if call.function == "value_of"]
    ids += [value for source in lists for value in reading.written(source)]
    return ids + [step.to for step in reading.every(Remainder) if step.to]


def _keeps_to_a_list(steps: Sequence[Step], reading: Reading) -> bool:
    if not steps or not isinstance(steps[0], From):
        return False
    source = reading.resolved(steps[0].source)
    named = reading.rules.declarations.get(source.name) if isinstance(source, Name) else None
    if isinstance(named, Pool):
        return _keeps_to_a_list(named.steps, reading)
    return source.type.kind == "list" or (isinstance(named, Table) and _is_keyed_by(named, "id"))


def _holds_inputs_alone(reading: Reading) -> bool:
    """It chooses among series and indices, and asks nothing that only a listed security could answer."""
    chosen = reading.rules.held_inputs.keys() - {step.to for step in reading.every(Remainder)}
    asks = reading.every(FieldInput) or _OF_LISTED & {name.name for name in reading.every(Name)}
    return bool(chosen) and not asks


def _securities(reading: Reading, small: bool) -> int:
    """Enough that the screens and cuts leave more than the rulebook keeps, and that its caps can hold."""
    if reading.rules.selection is None or _keeps_to_a_list(reading.rules.selection.steps, reading):
        return 0
    if _holds_inputs_alone(reading):
        return 0
    needed: list[float] = [8 if small else 24, *(step.last for step in reading.every(Tier))]
    needed += [1.6 / cap for step in reading.every(Limit) for cap in _caps(step, reading)]
    needed += [
        1.2 / cap
        for step in reading.every(LargeWeightsCap)
        for cap in reading.figures(step.threshold, "percent")
    ]
    counts = (found for found in reading.comparisons() if _is_count(found.subject))
    needed += [float(str(value)) for found in counts for value in found.values]
    kept = [step.count for step in reading.every(Fill)]
    kept += [step.amount for step in reading.every(Cut) if step.action == "keep"]
    needed += [count for amount in kept if not small for count in reading.figures(amount, "number")]
    surviving = 1.0 if small or not reading.every(Require) else PASS_RATE
    for step in reading.every(Cut):
        for share in reading.figures(step.amount, "percent"):
            surviving *= share if step.action == "keep" else 1 - share
    for cover in reading.every(Cover):
        # Sizes are skewed, so a share of the total takes a far smaller share of the securities.
        surviving *= min(reading.figures(cover.fraction, "percent"), default=1) ** 4
    return ceil(1.25 * max(needed) / max(surviving, 0.05))


def _is_count(expression: Expression) -> bool:
    return isinstance(expression, Call) and expression.function == "count across"


def _caps(step: Limit, reading: Reading) -> list[float]:
    return reading.figures(step.limit, "percent") if step.bound == "cap" and not step.total else []


def _groups(reading: Reading) -> int:
    grouped = [step for step in reading.every(Limit) if step.per and "company" not in reading.names(step.per)]
    needed = [4.0, *(1 / cap for step in grouped for cap in _caps(step, reading))]
    for fill in reading.every(Fill):
        quotas = [most for quota in fill.quotas for most in reading.figures(quota.count, "number")]
        needed += [count / most for count in reading.figures(fill.count, "number") for most in quotas]
    return ceil(1.5 * max(needed))


def _allows_newcomers(reading: Reading) -> bool:
    """A security with a short history must fail a screen before it can reach an ordering or a weight."""
    screens = tuple(step.condition for step in reading.every(Require))
    steps = (reading.rules.selection, reading.rules.weighting)
    return reading.look_back(screens, _ZERO_BEFORE_LISTING) >= reading.look_back(steps, _ZERO_BEFORE_LISTING)
