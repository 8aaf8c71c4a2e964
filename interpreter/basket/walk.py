"""One variant's basket from the start to the last day.

1. The start day's composition is bought at its close.
2. Each stretch of days begins with an open, at which the events since the last close are applied.
3. The stretch runs until the day before the next event, or to the next day with a change after its close.
   Its levels are one product of prices and shares.
4. After its last close come the committee's decisions, deletions, resumed halts, and any rebalance.
"""

from bisect import bisect_right

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.calculation import Variant
from interpreter.arrays import NOTHING
from interpreter.basket import after_close
from interpreter.basket.book import Book
from interpreter.basket.closing import close
from interpreter.basket.opening import Opening
from interpreter.basket.reviews import Reviews
from interpreter.composition.composer import Composer
from interpreter.data.model import Decision, History
from interpreter.days import iso
from interpreter.outages import Outages

# Where a level formula needs no start level of its own.
_BASKET_START = 100.0


class Walk:
    def __init__(self, composer: Composer, variant: Variant) -> None:
        context = self._context = composer.context
        self._start_level = float(variant.start_level or _BASKET_START)
        self.book = Book(context, variant, context.start, context.plan.rules.calculation.rounding)
        self.reviews = Reviews(composer, self.book)
        self.outages = Outages(context)
        self._decisions = [
            one for one in context.market.decisions("price", "remove", "replace") if one.day > context.start
        ]
        self._waits_for_prices = any(
            rules.calculation.on_missing_price.days_without_level != 0 for rules in context.plan.all_rules
        )

    def run(self) -> History:
        book, days = self.book, self._context.days
        levels, has_level = np.empty(len(days)), np.ones(len(days), bool)
        levels[0] = self._start_level
        self.reviews.start(self._start_level)
        book.ledger.record(book.holding(days[:1]))
        starts, first = self._stretch_starts(), 1
        while first < len(days):
            day = int(days[first])
            if not self._has_level(day):
                has_level[first], first = False, first + 1
                continue
            decisions = self.decisions_between(book.day, day)
            opening = Opening(book, day).apply()
            after_close.value_removals(book, decisions)
            last = first
            if not (opening.leaving or book.postponed or self._waits_for_prices or self.reviews.are_restless):
                last = min(
                    starts[bisect_right(starts, first)] - 1,
                    max(first, int(days.searchsorted(self.reviews.next_day))),
                )
                last = first if decisions else last
            levels[first : last + 1] = close(book, days[first : last + 1], opening.receivables)
            self._after_close(float(levels[last]), opening, decisions)
            first = last + 1
        return History(days[has_level], levels[has_level])

    def decisions_between(self, after: int, day: int) -> list[Decision]:
        return [decision for decision in self._decisions if after < decision.day <= day]

    def _after_close(self, level: float, opening: Opening, decisions: list[Decision]) -> None:
        book, entries = self.book, len(self.book.ledger.entries)
        if not level > 0:
            raise fault(
                f"nothing of value is left in the index on {iso(book.day)}",
                "check the prices and events of its components, or end the run earlier",
                self._context.plan.index.span,
            )
        after_close.carry_out(book, decisions)
        after_close.delete_leavers(book, opening)
        if book.postponed:
            after_close.resume(book)
        self.reviews.after_close(level)
        if len(book.ledger.entries) > entries:
            book.ledger.after_close[book.day] = book.holding(np.array([book.day]))

    def _has_level(self, day: int) -> bool:
        book, held = self.book, NOTHING
        if self._waits_for_prices:
            events, held = self._context.market.events, book.columns
            trading = (events.end_days[held] > day) & ~events.halted(np.array([day]), held)
            trading &= self._context.market.closes.first_days[held] <= day
            for one in self.decisions_between(book.day, day):
                if one.decision == "remove" and one.value is not None:
                    trading &= self._context.market.ids[held] != one.id
            held = held[trading & ~np.isin(held, list(book.overrides.pinned))]
        has_level = self.outages.has_level(day, held)
        if decision := self.outages.disruptions.get(day):
            entry = book.entry(
                None, "disruption", self._context.rules_on(day).calculation.on_disruption.span, decision
            )
            entry.day, entry.moment = day, "close"
            book.note(entry, "level on last prices" if has_level else "no level")
        return has_level

    def _stretch_starts(self) -> list[int]:
        """Places in the days at which something happens at the open, or which stand alone; then the end."""
        context = self._context
        dates = np.concatenate(
            [context.market.events.days, [one.day for one in self._decisions], list(self.outages.disruptions)]
        )
        return [*np.unique(context.days.searchsorted(dates)).tolist(), len(context.days)]
