"""One day of a basket, played again without rounding and measured at each step.

Yesterday's prices follow the open's events to their theoretical values, and what an event does to the level
at those prices is its own contribution. A price contributes its move from there at yesterday's rate, and a
currency its move at today's price. A cash distribution counts as a fall in the price, and as an event to the
extent that the variant takes it in.
"""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from interpreter.arrays import Floats
from interpreter.basket import after_close
from interpreter.basket.book import Book
from interpreter.basket.closing import close
from interpreter.basket.opening import Opening
from interpreter.data.model import Decision
from interpreter.days import iso
from interpreter.market.events import DISTRIBUTIONS, Event
from interpreter.results.next_open import book_after
from interpreter.run import Run


@frozen
class Effect:
    kind: str  # prices, currencies, events, fees, inputs, formula or rounding
    subject: str  # an id, a currency or a term of a formula
    detail: str
    points: float


def basket_effects(run: Run, code: str, previous: int, day: int) -> list[Effect]:
    """They come to the change in the basket's unrounded level, but for the rounding of shares and divisor."""
    walk = run.walks[code]
    book = book_after(run, code, previous, evolve(walk.book.rounding, shares=None, divisor=None))
    opening = _MeasuredOpening(book, day)
    opening.apply()
    decisions = walk.decisions_between(previous, day)
    after_close.value_removals(book, decisions)
    effects = [*opening.effects, *_close(opening, decisions)]
    if fee := walk.book.ledger.fees.get(previous):
        effects.append(Effect("fees", "rebalance", f"charged at the close of {iso(previous)}", -fee))
    return effects


class _MeasuredOpening(Opening):
    """Keeps `book.prices` as they are, for the events, and their theoretical values beside them."""

    def __init__(self, book: Book, day: int) -> None:
        super().__init__(book, day)
        self.theoretical = book.prices.copy()
        self.paid_out = np.zeros(len(book.prices))  # in points
        self.effects: list[Effect] = []

    def _apply(self, column: int, events: Sequence[Event]) -> None:
        book, cum = self.book, self.ex_prices[column]
        level, price, held = self._level(), self.theoretical[column], book.held.copy()
        exposure = book.shares[column] * book.rates[column] / book.divisor
        entries, owed = len(book.ledger.entries), len(self.receivables)
        super()._apply(column, events)
        self.theoretical[column] *= self.ex_prices[column] / cum
        fall = exposure * (price - self.theoretical[column])
        for child in (children := np.flatnonzero(book.held & ~held).tolist()):
            self._value_child(child, fall / len(children))
        if events[0].type in DISTRIBUTIONS:
            self.paid_out[column] += fall
            level -= fall
        outcomes = [entry.outcome for entry in book.ledger.entries[entries:] if entry.column == column]
        if outcomes or len(self.receivables) == owed:
            detail = ", ".join(dict.fromkeys(event.words for event in events))
            detail += f" ({'; '.join(dict.fromkeys(outcomes))})"
            self.effects.append(
                Effect("events", book.context.market.ids[column], detail, self._level() - level)
            )

    def _value_child(self, child: int, points: float) -> None:
        """A company that is spun off starts from what its parent's price gives up."""
        book = self.book
        for day in (book.day, self.previous):
            rates = book.marks.at(np.array([day]), np.array([child]))[1]
            if rates is not None and rates[0, 0] > 0:
                book.rates[child] = rates[0, 0]
        if book.shares[child]:
            self.theoretical[child] = points * book.divisor / (book.shares[child] * book.rates[child])

    def _level(self) -> float:
        book = self.book
        return float(book.shares @ (self.theoretical * book.rates) / book.divisor)


def _close(opening: _MeasuredOpening, decisions: Sequence[Decision]) -> list[Effect]:
    book, ids = opening.book, opening.book.context.market.ids
    columns, divisor = book.columns, book.divisor
    units = book.shares[columns] / divisor
    starts = opening.theoretical[columns]
    old_rates = book.rates[columns]
    close(book, np.array([book.day]), opening.receivables)
    prices, rates = book.prices[columns], book.rates[columns]
    moves = np.zeros(len(ids))
    moves[columns] = units * (prices - starts) * old_rates
    moves -= opening.paid_out
    causes = _causes(opening, decisions)
    effects = [
        Effect("events", ids[n], causes[n], move) if n in causes else Effect("prices", ids[n], "", move)
        for n, move in zip(np.flatnonzero(moves).tolist(), moves[moves != 0].tolist(), strict=True)
    ]
    effects += _currencies(book, units * prices * (rates - old_rates), old_rates, rates)
    for one in opening.receivables:
        column = one.event.column
        cash = book.marks.quotes.local(one.amount, one.currency, column, book.day) * book.rates[column]
        effects.append(
            Effect("events", ids[column], f"{one.event.words} ({one.rule.treatment})", cash / divisor)
        )
    return effects


def _causes(opening: _MeasuredOpening, decisions: Sequence[Decision]) -> dict[int, str]:
    """Securities whose value a rule has set, rather than the market."""
    book = opening.book
    causes = {
        column: "insolvency: valued at 0 on a day with no close"
        for column in book.overrides.zero_without_close
        if not (book.prices[column] and opening.theoretical[column])
    }
    for column in book.overrides.zero_until_traded:
        if not opening.theoretical[column]:
            causes[column] = "spin-off: its first close"
    for column, _, event, _ in opening.leaving:
        if event.type == "insolvency":
            causes[column] = f"insolvency: valued at {book.prices[column]:.10g}"
    for one in decisions:
        if one.decision == "remove" and one.value is not None:
            column = book.context.market.closes.column(one.id, one.place)
            causes[column] = f"removed by the committee at {one.value:.10g}: {one.reason}"
    return causes


def _currencies(book: Book, points: Floats, old_rates: Floats, rates: Floats) -> list[Effect]:
    listings, effects = book.context.listings.currencies[book.columns], []
    for currency in sorted(set(listings[points != 0].tolist())):
        there = listings == currency
        detail = f"from {old_rates[there][0]:.8g} to {rates[there][0]:.8g} {book.marks.currency}"
        effects.append(Effect("currencies", currency, detail, float(points[there].sum())))
    return effects
