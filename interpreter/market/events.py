"""Corporate actions, indexed by day and by security."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property

import numpy as np
from attrs import field, frozen

from dsl.plan.calculation import SHARE_COUNT_EVENTS, Calculation, Treatment
from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.model import CASH, ENDINGS, Actions
from interpreter.days import NEVER
from interpreter.market.timeline import Timeline, accumulated

DISTRIBUTIONS = (*CASH, "stock_distribution")
# The order in which one ex-date's events are applied.
_STAGES = (
    (*ENDINGS, "takeover", "halt", "resume"),
    DISTRIBUTIONS,
    ("spin_off",),
    ("rights",),
    ("repurchase",),
    SHARE_COUNT_EVENTS,
)
STAGE_OF = {kind: stage for stage, kinds in enumerate(_STAGES) for kind in kinds}


@frozen
class Event:
    number: int  # its row in `Actions`
    day: int
    column: int
    type: str
    amount: float  # an absent term is 0
    currency: str | None
    ratio: float
    price: float
    other_id: str | None
    _places: Callable[[int], str] = field(repr=False, eq=False)

    @property
    def place(self) -> str:
        return self._places(self.number)

    @property
    def words(self) -> str:
        return self.type.replace("spin_off", "spin-off").replace("_", " ")

    @property
    def share_factor(self) -> float:
        """Shares after a share-count event, for each one before."""
        if self.type == "capital_reduction":
            return 1 / self.ratio
        return 1 + self.ratio if self.type == "stock_dividend" else self.ratio


class Events:
    def __init__(self, actions: Actions, securities: int) -> None:
        self.actions, self._securities = actions, securities
        self._events: dict[int, Event] = {}
        self._kinds: dict[tuple[str, ...], Ints] = {}

    def __len__(self) -> int:
        return len(self.actions.days)

    def __getitem__(self, number: int) -> Event:
        if number not in self._events:
            a = self.actions
            amount, ratio, price = self._terms[number].tolist()
            day, column = a.days.item(number), a.columns.item(number)
            self._events[number] = Event(
                number, day, column, a.types[number], amount, a.currencies[number], ratio, price,
                a.other_ids[number], a.place,
            )  # fmt: skip
        return self._events[number]

    @cached_property
    def _terms(self) -> Floats:
        actions = self.actions
        return np.nan_to_num(np.stack([actions.amounts, actions.ratios, actions.prices], axis=1))

    @cached_property
    def days(self) -> Ints:
        return np.unique(self.actions.days)

    def ex_dates(self, after: int, until: int) -> list[int]:
        days = self._listed_days
        return days[bisect_right(days, after) : bisect_right(days, until)]

    @cached_property
    def _listed_days(self) -> list[int]:
        return list(self.days.tolist())

    def of(self, *types: str) -> Ints:
        if types not in self._kinds:
            wanted = frozenset(types)
            self._kinds[types] = np.flatnonzero([kind in wanted for kind in self.actions.types.tolist()])
        return self._kinds[types]

    def on(self, day: int, securities: Mask) -> list[Event]:
        """In the order in which they are applied."""
        first, last = self.actions.days.searchsorted((day, day + 1)).tolist()
        return in_order(first + securities[self.actions.columns[first:last]].nonzero()[0], self)

    @cached_property
    def share_factors(self) -> Timeline:
        """How many shares one original share has become."""
        numbers = self.of(*SHARE_COUNT_EVENTS)
        factors = np.array([self[number].share_factor for number in numbers.tolist()])
        return accumulated(self.actions.columns[numbers], self.actions.days[numbers], factors, np.multiply)

    def growth(self, since: Ints, until: Ints, columns: Ints) -> Floats | float:
        """Shares on `until` for each one held on `since`."""
        if not len(self.share_factors):
            return 1.0
        return np.asarray(self.share_factors.at(until, columns) / self.share_factors.at(since, columns))

    @cached_property
    def end_days(self) -> Ints:
        """For each security, the day from which it can no longer be selected."""
        days, numbers = np.full(self._securities, NEVER), self.of(*ENDINGS)
        np.minimum.at(days, self.actions.columns[numbers], self.actions.days[numbers])
        return days

    def halted(self, days: Ints, columns: Ints) -> Mask:
        return np.asarray(self._halts.at(days, columns) == 1)

    @cached_property
    def _halts(self) -> Timeline:
        numbers = self.of("halt", "resume")
        columns, days = self.actions.columns[numbers], self.actions.days[numbers]
        halts = (self.actions.types[numbers] == "halt").astype(float)
        order = np.lexsort((-halts, days, columns))
        return Timeline(columns[order], days[order], halts[order], 0.0)


def treatments_by_type(calculation: Calculation) -> dict[str, Treatment]:
    rules = {rule.event: rule for rule in calculation.treatments}
    special = rules[
        "dividend" if rules["special_dividend"].treatment == "as dividend" else "special_dividend"
    ]
    return rules | {kind: special for kind in DISTRIBUTIONS if kind != "dividend"} | {"resume": rules["halt"]}


def in_order(numbers: Ints, events: Events) -> list[Event]:
    return sorted(map(events.__getitem__, numbers.tolist()), key=lambda event: STAGE_OF[event.type])
