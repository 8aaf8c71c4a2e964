"""When an index is calculated, selected and rebalanced."""

from datetime import date, time
from typing import Literal

from attrs import frozen

from dsl.plan.expressions import Expression
from dsl.plan.node import Node

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EASTER_DAYS = {
    "Maundy Thursday": -3,
    "Good Friday": -2,
    "Easter Monday": 1,
    "Ascension Day": 39,
    "Whit Monday": 50,
}


@frozen
class Weekdays(Node):
    pass


@frozen
class CalendarDays(Node):
    pass


@frozen
class Sessions(Node):
    exchanges: tuple[str, ...]
    all_open: bool = True  # `and`; with `or`, one open exchange is enough
    full: bool = False  # shortened sessions do not count


@frozen
class DaysWith(Node):
    """The days on which each of these series or index inputs has a value."""

    inputs: tuple[str, ...]


Calendar = Weekdays | CalendarDays | Sessions | DaysWith


@frozen
class YearlyDay:
    month: int
    day: int


@frozen
class EasterDay:
    offset: int  # from Easter Sunday; one of EASTER_DAYS


@frozen
class Holidays(Node):
    exchange: str | None  # None changes the calculation days themselves
    is_open: bool
    days: tuple[date | YearlyDay | EasterDay, ...]


@frozen
class CalculationDays(Node):
    pass


@frozen
class DayOfWeek(Node):
    weekday: int  # Monday is 0


# The kinds of day that a rule can count.
Counted = CalculationDays | CalendarDays | Weekdays | DayOfWeek | Sessions


@frozen
class NthOfMonth(Node):
    n: int  # -1 is the last
    counted: Counted
    months: tuple[int, ...]  # January is 1


@frozen
class Every(Node):
    counted: Counted


@frozen
class Dates(Node):
    dates: tuple[date, ...]


@frozen
class Anchor(Node):
    to: Literal["rebalance", "selection", "start"]


@frozen
class Offset(Node):
    count: int  # negative for before
    counted: Counted | Literal["weeks", "months"]
    base: "DayRule"


DayRule = NthOfMonth | Every | Dates | Anchor | Offset


@frozen
class Timing(Node):
    """`roll` says where a day goes that is no calculation day."""

    rule: DayRule
    roll: Literal["forward", "back", "forward within month"] = "forward"


@frozen
class Trigger(Node):
    condition: Expression
    reweight_only: bool = False
    delay: int = 0  # calculation days from the day on which it holds to the rebalance


@frozen
class Wait(Node):
    """The rebalance waits for the exchanges of held and incoming securities."""

    full: bool


@frozen
class Ticks(Node):
    seconds: int
    opens: time
    closes: time
    zone: str


@frozen
class Schedule(Node):
    calendar: Calendar
    holidays: tuple[Holidays, ...] = ()
    rebalances: tuple[Timing, ...] = ()
    reweights: tuple[Timing, ...] = ()
    triggers: tuple[Trigger, ...] = ()
    selection: Timing | None = None  # None: on the rebalance day
    weighing: Timing | None = None  # None: on the selection day
    fixing: Timing | None = None
    phase_days: int = 1
    wait: Wait | None = None
    ticks: Ticks | None = None
