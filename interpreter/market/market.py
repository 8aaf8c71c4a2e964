"""One set of market data, with the look-ups that every rulebook run on it shares."""

from functools import cached_property

import numpy as np

from interpreter.arrays import Floats, Ints, Mask, Values, is_missing
from interpreter.data.model import Decision, FieldKind, MarketData
from interpreter.days import NEVER
from interpreter.market.closes import Closes, widened
from interpreter.market.events import Event, Events
from interpreter.market.rates import Rates
from interpreter.market.timeline import Timeline, as_of


class Market:
    def __init__(self, data: MarketData) -> None:
        self.data = data
        # The securities that a rulebook adds, which take the last columns, with their currencies.
        self.added: dict[str, str] = {}
        self._facts: dict[tuple[str, FieldKind], Timeline] = {}
        self._decisions: dict[tuple[str, ...], tuple[Decision, ...]] = {}

    @cached_property
    def closes(self) -> Closes:
        prices, decided = self.data.prices(), {one.id for one in self.decisions("price")}
        # A spun-off company may have no close yet but the committee's.
        unknown = decided.difference(prices.ids) if decided else decided
        if unknown and (children := sorted(unknown.intersection(self.data.actions().other_ids), key=str)):
            prices = widened(prices, prices.days, list(map(str, children)))
        return Closes(prices, self.data.decisions())

    @cached_property
    def events(self) -> Events:
        return Events(self.data.actions(), len(self.closes.ids))

    @cached_property
    def rates(self) -> Rates:
        return Rates(self.data.fx())

    @cached_property
    def ids(self) -> Values:
        return np.array(self.closes.ids, object)

    @cached_property
    def withholding_rates(self) -> Floats:
        """For each event, that of the security's country on the ex-date."""
        actions = self.events.actions
        countries = self.optional_text("country", actions.days, actions.columns)
        rates = np.full(len(countries), np.nan)
        for country, history in self.data.taxes().items():
            there = countries == country
            rates[there] = as_of(history, actions.days[there])
        return rates

    def are_traded(self, columns: Ints) -> Mask:
        """Whether they are the data's own securities."""
        return columns < len(self.closes.ids) - len(self.added)

    def decisions(self, *kinds: str) -> tuple[Decision, ...]:
        if kinds not in self._decisions:
            self._decisions[kinds] = tuple(one for one in self.data.decisions() if one.decision in kinds)
        return self._decisions[kinds]

    def decision_on(self, spin_off: Event) -> Decision | None:
        """One with no `other_id` is for all of the parent's spin-offs of that ex-date."""
        for one in self.decisions("spin_off"):
            is_for_parent = (one.day, one.id) == (spin_off.day, self.ids[spin_off.column])
            if is_for_parent and one.other_id in (None, spin_off.other_id):
                return one
        return None

    def facts(self, name: str, kind: FieldKind) -> Timeline:
        """A field through time. An undated value is dated -NEVER."""
        if (name, kind) not in self._facts:
            field = self.data.field(name, kind)
            columns, days, values = field.columns, field.days, field.values
            if field.undated is not None:
                given = np.flatnonzero(~is_missing(field.undated))
                columns = np.concatenate([given, columns])
                days = np.concatenate([np.full(len(given), -NEVER), days])
                values = np.concatenate([field.undated[given], values])
                order = columns.argsort(kind="stable")
                columns, days, values = columns[order], days[order], values[order]
            values = values.astype(object if kind == "text" else float, copy=False)
            self._facts[name, kind] = Timeline(columns, days, values, None if kind == "text" else np.nan)
        return self._facts[name, kind]

    def optional_text(self, name: str, days: Ints, columns: Ints) -> Values:
        if self.data.has_field(name):
            return self.facts(name, "text").at(days, columns)
        return np.full(np.broadcast_shapes(days.shape, columns.shape), None, object)

    def text(self, name: str, day: int, columns: Ints) -> Values:
        return self.optional_text(name, np.array([day]), columns)
