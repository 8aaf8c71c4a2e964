"""What one run of one rulebook works with: its data, its calendars, and its own past so far."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from dsl.diagnostics import Diagnostic, did_you_mean, fault
from dsl.plan.calculation import Treatment
from dsl.plan.declarations import FieldInput, IndexInput, SeriesInput
from dsl.plan.expressions import Call, Constant, Expression, Name, Value
from dsl.plan.node import walk
from dsl.plan.rulebook import Plan, Rules
from dsl.plan.steps import CASH
from interpreter.arrays import Floats, Ints
from interpreter.calendars.calendar import Calendar
from interpreter.calendars.schedule import Schedule
from interpreter.data.model import FieldKind, History
from interpreter.data.spelling.codes import major
from interpreter.days import NEVER, iso, to_date, to_day
from interpreter.market.additions import with_additions
from interpreter.market.events import treatments_by_type
from interpreter.market.listings import Listings
from interpreter.market.market import Market
from interpreter.market.payouts import Payouts
from interpreter.market.quotes import Quotes
from interpreter.market.rates import no_rate
from interpreter.market.reports import Reports
from interpreter.market.signs import check_money
from interpreter.past import Past


class OtherIndex(Protocol):
    def published(self, variant: str) -> History: ...

    def traded_weights(self, variant: str, day: int) -> tuple[Ints, Floats]: ...


class Context:
    def __init__(
        self, plan: Plan, market: Market, other: Callable[[Plan], OtherIndex], to: int | None
    ) -> None:
        self.plan, self.market, self.other = plan, market, other
        self.start = to_day(plan.index.start)
        self.has_basket = plan.rules.selection is not None
        self.warnings: dict[Diagnostic, None] = {}  # in order, each once
        self._quotes: dict[int | None, Quotes] = {}
        self._reports: dict[int, Reports] = {}
        self._checked_inputs: set[int] = set()
        self._treatments = {id(rules): treatments_by_type(rules.calculation) for rules in plan.all_rules}

        self.market = with_additions(market, plan, self.history)
        first, last = self._data_range()
        self.calendar = Calendar(
            plan, min(first, self.start), max(last, self.start), market.data.holidays(), self.days_with
        )
        self.last_data_day = last = min(last, self.calendar.last_known_day)
        self.end = last if to is None else min(last, to)
        self._check_start(last)
        self.calendar.require(self.start, self.end)
        self.days = self.calendar.between(self.start, self.end)
        self.schedule = Schedule(plan, self.calendar)
        earlier = [review.rebalance for review in self.schedule.reviews if review.rebalance < self.start]
        self.past = Past(self.calendar, [*earlier, self.start])

    def rules_on(self, day: int) -> Rules:
        return self.plan.rules_on(to_date(day)) if self.plan.amendments else self.plan.rules

    def warn(self, warning: Diagnostic) -> None:
        self.warnings[warning] = None

    @cached_property
    def listings(self) -> Listings:
        return Listings(self.market, self.plan.index.currency)

    @cached_property
    def payouts(self) -> Payouts:
        return Payouts(self.market, self.listings, self.quotes())

    def check_unit(self, declared: FieldInput) -> None:
        """Whether the data is written in the unit that the rulebook declares."""
        if id(declared) not in self._checked_inputs:
            self.warnings |= dict.fromkeys(self.market.data.field(declared.name, field_kind(declared)).doubts)
            if declared.type.kind == "money":
                check_money(declared, self.market, self.listings)
            self._checked_inputs.add(id(declared))

    def quotes(self, places: int | None = None) -> Quotes:
        if places not in self._quotes:
            self._quotes[places] = Quotes(self.market, self.listings, self.plan, self.calendar, places)
        return self._quotes[places]

    def reports(self, rules: Rules) -> Reports:
        if id(rules) not in self._reports:
            inputs = [one for one in rules.inputs if isinstance(one, FieldInput) and one.per_report]
            self._reports[id(rules)] = Reports(self.market, {one.name: field_kind(one) for one in inputs})
        return self._reports[id(rules)]

    def treatments(self, rules: Rules) -> dict[str, Treatment]:
        """By the type of event."""
        return self._treatments[id(rules)]

    def candidates(self, day: int, rules: Rules, any_earlier_close: bool = False) -> Ints:
        closes, events = self.market.closes, self.market.events
        oldest = -NEVER if any_earlier_close else day - rules.calculation.candidate_days
        trading = closes.last_days(day, closes.columns) > oldest
        if CASH in self.market.added and not any_earlier_close:
            trading[-1] = False  # it is there only to take a remainder
        return (trading & (events.end_days > day) if len(events) else trading).nonzero()[0]

    def history(self, declared: SeriesInput | IndexInput) -> History:
        if isinstance(declared, IndexInput):
            return self.other(declared.plan).published(declared.variant)
        series = self.market.data.series()
        if declared.id not in series:
            raise fault(
                f"the data has no series `{declared.id}`",
                did_you_mean(declared.id, series)
                or "add it to a `series` table with the columns `date, id, value`",
                declared.span,
            )
        return series[declared.id]

    def days_with(self, rules: Rules, name: str) -> Ints:
        declared = rules.declarations[name]
        assert isinstance(declared, SeriesInput | IndexInput)
        return self.history(declared).days

    def _data_range(self) -> tuple[int, int]:
        """A basket ends with its prices; any other index with the last of the data that it reads."""
        inputs = [one for rules in self.plan.all_rules for one in rules.inputs]
        dated = [self.history(one).days for one in inputs if not isinstance(one, FieldInput)]
        nodes = (
            []
            if self.has_basket
            else [(rules, node) for rules in self.plan.all_rules for node in walk(rules)]
        )
        for rules, node in nodes:
            if isinstance(node, Call) and node.function == "exchange_rate":
                base, quote = (major(str(constant(argument, rules))) for argument in node.arguments)
                dated.append(self.market.rates.history(base, quote).days)
                if base != quote and not len(dated[-1]):
                    raise no_rate(base, quote, self.start, "this rule", node.span)
        dated = [days for days in dated if len(days)]
        if self.has_basket or not dated or any(_is_per_security(node) for _, node in nodes):
            dated.append(self.market.closes.days)
        last = dated[-1][-1] if self.has_basket else max(days[-1] for days in dated)
        return int(min(days[0] for days in dated)), int(last)

    def _check_start(self, last: int) -> None:
        span, start = self.plan.index.span, iso(self.start)
        if last < self.start:
            message = f"the data ends on {iso(last)}, before the index starts on {start}"
            raise fault(message, "supply data up to the start date, or start earlier", span)
        if self.end < self.start:
            message = f"the run is to end on {iso(self.end)}, before the index starts on {start}"
            raise fault(message, "ask for the start date or a later day", span)
        if not len(self.calendar.between(self.start, self.start)):
            following = self.calendar.after(self.start)
            remedy = f"the next one is {iso(following)}" if following < NEVER else "check `calculate on`"
            raise fault(f"the start date {start} is not a calculation day", remedy, span)


def field_kind(declared: FieldInput) -> FieldKind:
    kind = declared.type.kind
    return kind if kind in ("percent", "text", "date", "yes/no") else "number"


def constant(expression: Expression, rules: Rules) -> Value:
    """A written value, or that of the parameter or definition which stands for one."""
    while isinstance(expression, Name):
        expression = rules.declarations[expression.name].value  # type: ignore[attr-defined]
    assert isinstance(expression, Constant)
    return expression.value


def _is_per_security(node: object) -> bool:
    return isinstance(node, Expression) and node.type.per_security
