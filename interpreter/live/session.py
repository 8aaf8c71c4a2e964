"""One day's ticks, turned into levels at the rulebook's interval by the ticks' own clock."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from attrs import frozen

from dsl.diagnostics import fault
from dsl.plan.rulebook import Plan
from dsl.plan.schedule import Ticks
from interpreter.data.model import MarketData
from interpreter.days import iso, to_date, to_day
from interpreter.live.board import Board
from interpreter.live.intraday import Intraday
from interpreter.live.ticks import Refused, Tick
from interpreter.outages import Outages
from interpreter.results.inputs import Inputs
from interpreter.run import Calculator, Run


@frozen
class Print:
    time: datetime  # in the rulebook's zone
    levels: dict[str, float]


def hours_of(plan: Plan, day: date | None = None) -> Ticks:
    """With no day, the latest that the rulebook states."""
    eras = [plan.rules_on(day)] if day else reversed(plan.all_rules)
    if ticks := next((rules.schedule.ticks for rules in eras if rules.schedule.ticks), None):
        return ticks
    raise fault(
        "this rulebook has no `tick` line"
        + (f" in force on {day}" if day else "")
        + ", so it has no live levels",
        'add one to its schedule: `tick every 15 seconds from 09:30 to 16:30 in "America/New_York"`',
        plan.rules.schedule.span,
    )


class Session:
    """With no day, the calculation day after the data's last. Raises `Refused` for one with no levels."""

    def __init__(self, plan: Plan, data: MarketData, day: date | None) -> None:
        if day and day <= plan.index.start:
            raise Refused("another day", f"the index starts at the close of {plan.index.start}")
        calculator = Calculator(data, to_day(day) - 1 if day else None)
        self.run = run = calculator.run(plan)
        self.day = day or to_date(run.context.calendar.after(run.context.end))
        _check(run, to_day(self.day))
        hours = hours_of(plan, self.day)
        self._zone, self._interval = ZoneInfo(hours.zone), timedelta(seconds=hours.seconds)
        self._opens, self._closes = (
            datetime.combine(self.day, clock, self._zone).astimezone(UTC)
            for clock in (hours.opens, hours.closes)
        )
        has_prices = Inputs(plan, data).reads("prices")
        self._board = Board(calculator.market, to_day(self.day), has_prices)
        self._index = Intraday(run, calculator, self._board)
        self._clock: datetime | None = None  # of the latest tick
        self._due: datetime | None = None  # the next print

    def take(self, tick: Tick, moment: datetime) -> Iterator[Print]:
        """First gives the levels that were due before it."""
        if self._clock is None and moment <= self._closes:
            intervals = max(0, -((self._opens - moment) // self._interval))
            self._due = min(self._opens + intervals * self._interval, self._closes)
        self._clock = moment
        while self._due and self._due < moment:
            yield self._print(self._due)
        if moment > self._closes:
            raise Refused("after hours", f"the last level of the day is at {self._local(self._closes)}")
        self._board.take(tick.id, tick.price)

    def last_prints(self) -> Iterator[Print]:
        """At the end of the stream: the level that takes in its last ticks."""
        if self._due:
            yield self._print(self._due)

    def checked(self, tick: Tick) -> datetime:
        """The tick's moment, if it can be used."""
        moment = tick.moment(self.day, self._zone)
        if not self._board.knows(tick.id):
            raise Refused("unknown", f"`{tick.id[:40]}` is no security, series or pair of currencies")
        if tick.price <= 0 and self._board.is_price(tick.id):
            raise Refused("malformed", f"the price of `{tick.id}` is not above zero")
        if (stated := moment.astimezone(self._zone).date()) != self.day:
            raise Refused(
                "another day", f"it is of {stated} in {self._zone}, and the levels are of {self.day}"
            )
        if self._clock and moment < self._clock:
            raise Refused("out of order", f"{self._local(moment)} comes after {self._local(self._clock)}")
        return moment

    def _print(self, due: datetime) -> Print:
        self._due = min(due + self._interval, self._closes) if due < self._closes else None
        return Print(due.astimezone(self._zone), self._index.levels())

    def _local(self, moment: datetime) -> str:
        return moment.astimezone(self._zone).time().isoformat()


def _check(run: Run, day: int) -> None:
    context = run.context
    if (needed := context.calendar.before(day)) > context.end:
        reason = f"the data ends on {iso(context.end)}, and {iso(day)} starts from the close of {iso(needed)}"
        raise Refused("another day", reason)
    if day not in context.calendar.days:
        raise Refused("another day", f"{iso(day)} is no calculation day")
    context.calendar.require(day, day)
    outages = run.first_walk.outages if run.walks else Outages(context)
    if not outages.has_level(day):
        raise Refused("another day", f"{iso(day)} is on record as a disruption day with no level")
