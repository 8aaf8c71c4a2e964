"""The open of a calculation day: the events that have gone ex since the previous one, in their order."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import fault, warning
from dsl.plan.calculation import SHARE_COUNT_EVENTS, Treatment
from interpreter.basket import removals
from interpreter.basket.book import Book
from interpreter.basket.dividends import recognised
from interpreter.days import iso
from interpreter.market.events import DISTRIBUTIONS, STAGE_OF, Event
from interpreter.market.rates import no_rate

_IN_PAYER = "reinvest in payer at open"


@frozen
class Receivable:
    """A distribution that is reinvested at the close."""

    event: Event
    amount: float  # for all the shares held
    currency: str
    rule: Treatment


class Opening:
    def __init__(self, book: Book, day: int) -> None:
        self.book, self.previous = book, book.day
        self._context, self._quotes = book.context, book.marks.quotes
        rules = self._context.rules_on(day)
        self._treatments = self._context.treatments(rules)
        self._dividends = rules.variant(book.code).dividends
        book.day, book.moment = day, "open"
        self.worth = 0.0  # of the basket at the previous close, as the events so far have left it
        self.ex_prices: dict[int, float] = {}  # theoretical
        self.receivables: list[Receivable] = []
        # What leaves after the close, with the part of the holding that does.
        self.leaving: list[tuple[int, float, Event, Treatment]] = []
        self._frozen: set[int] = set()  # before the ex-date in hand, whose own close a freeze takes
        self._restated: dict[int, float] = {}  # for the earlier ex-dates of this open

    def apply(self) -> "Opening":
        events, book = self._context.market.events, self.book
        cum: dict[int, float] = {}
        for ex_date in events.ex_dates(self.previous, book.day):
            if not (todays := events.on(ex_date, book.held)):
                continue
            if not cum:
                self.worth = book.worth()
            for column, price in cum.items():
                if price > 0:
                    self._restated[column] = self.price(column) * self.ex_prices[column] / price
            cum = {event.column: float(self._quotes.cum_prices[event.number]) for event in todays}
            self.ex_prices |= cum
            self._frozen = set(book.frozen)
            for (_, column), group in groupby(todays, lambda event: (STAGE_OF[event.type], event.column)):
                self._apply(column, list(group))
        if cum:
            book.settle()
        return self

    def price(self, column: int) -> float:
        """A held security's price of the previous calculation day, in the terms of the ex-date in hand."""
        return self._restated.get(column, float(self.book.prices[column]))

    def absorb(self, change: float, event: Event) -> None:
        """The basket's worth changes, and the level does not."""
        book, after = self.book, self.worth + change
        book.absorb(self.worth, after, None if after > 1e-9 * self.worth else event.place)
        if book.has_divisor:
            self.worth = after
        else:  # all shares have grown, and so has what they are owed
            self.receivables = [
                evolve(one, amount=one.amount * self.worth / after) for one in self.receivables
            ]

    def in_listing_currency(self, amount: float, currency: str | None, event: Event) -> float:
        local = self._quotes.local(amount, currency, event.column, self.previous)
        if local != local:
            purpose = f"the {event.words} of `{self._context.market.ids[event.column]}`"
            listing = self._context.listings.currencies[event.column]
            raise no_rate(str(currency), listing, self.previous, purpose, self._rule(event).span, event.place)
        return local

    def _apply(self, column: int, events: Sequence[Event]) -> None:
        book = self.book
        if events[0].type in DISTRIBUTIONS and book.held[column] and column not in self._frozen:
            self._distribute(column, events)
            return
        for event in events:
            rule = self._rule(event)
            entry = book.entry(column, event.type, rule.span, event)
            if not book.held[column]:
                outcome = "passed over: it has left the index"
            elif column in self._frozen:
                outcome = "passed over: its price is frozen"
            elif event.type in (*SHARE_COUNT_EVENTS, "rights", "repurchase", "spin_off"):
                outcome = self._adjust(event, rule)
            else:
                outcome = removals.apply(self, event, rule)
            book.note(entry, outcome)

    def _distribute(self, column: int, events: Sequence[Event]) -> None:
        """One security's distributions, which add up: each is per share held before any of them."""
        book, dividends = self.book, self._dividends
        assert dividends
        cum, held, in_payer = self.ex_prices[column], book.shares[column], 0.0
        # The payer is bought last, at the price that what is paid out otherwise has left.
        for event in sorted(events, key=lambda event: self._rule(event).treatment == _IN_PAYER):
            rule, (amount, currency) = self._rule(event), self._terms(event)
            gross = self.in_listing_currency(amount, currency, event)
            self._fall_to(self.ex_prices[column] - gross, event)
            fraction = recognised(self._context.market, event, dividends)
            entry = book.entry(column, event.type, (dividends if fraction is None else rule).span, event)
            if fraction is None:
                book.note(entry, "passed over: the variant leaves it out")
                continue
            paid = gross * fraction
            if rule.treatment == _IN_PAYER:
                book.shares[column] = held * cum / (cum - in_payer - paid)
                in_payer += paid
            elif rule.treatment.endswith("close"):
                self.receivables.append(Receivable(event, held * amount * fraction, currency, rule))
                cum -= paid
                continue
            else:
                self.absorb(-held * paid * book.rates[column], event)
                cum, held = cum - paid, book.shares[column]
            book.note(entry, rule.treatment)

    def _adjust(self, event: Event, rule: Treatment) -> str:
        book, column, cum = self.book, event.column, self.ex_prices[event.column]
        if event.type == "spin_off":
            return self._spin_off(event, rule)
        offer = self.in_listing_currency(event.price, event.currency, event)
        self._fall_to(self._quotes.price_after(event, cum, self.previous), event)
        ex, held = self.ex_prices[column], book.shares[column]
        if rule.treatment == "ignore":
            return "passed over: the rulebook ignores it"
        if ex == cum and event.type not in SHARE_COUNT_EVENTS:
            return "passed over: the offer is no better than the market"
        match rule.treatment:
            case "adjust shares":
                book.shares[column] *= event.share_factor
            case "reinvest in payer":
                book.shares[column] *= cum / ex
            case "adjust divisor":
                self.absorb(held * (ex - cum) * book.rates[column], event)
            case _:
                bought = held * (event.ratio if rule.treatment == "subscribe" else -event.ratio)
                book.shares[column] += bought
                self.absorb(bought * offer * book.rates[column], event)
        return rule.treatment

    def _spin_off(self, event: Event, rule: Treatment) -> str:
        book, column, market = self.book, event.column, self._context.market
        cum, decided = self.ex_prices[column], market.decision_on(event)
        treatment = str(decided.value) if decided else rule.treatment
        if (child := market.closes.column_of.get(event.other_id or "")) is None:
            raise fault(
                f"{self._named(event)} gives shares of `{event.other_id}`, which has no prices",
                "correct `other_id`, or add its closes to `prices`: an estimate, if it has yet to trade",
                rule.span,
                event.place,
            )
        if treatment in ("cash", "adjust divisor"):
            value = self.in_listing_currency(*self._terms(event), event)
            self._fall_to(cum - value, event)
            if treatment == "cash":
                book.shares[column] *= cum / (cum - value)
            else:
                self.absorb(-book.shares[column] * value * book.rates[column], event)
        else:
            self._fall_to(self._quotes.price_after(event, cum, self.previous), event)
            self._receive(child, event, rule, treatment)
        return f"{treatment}, by the committee's decision: {decided.reason}" if decided else treatment

    def _receive(self, child: int, event: Event, rule: Treatment, treatment: str) -> None:
        book, market = self.book, self._context.market
        entry = book.entry(child, "spin_off", rule.span, event)
        received = book.shares[event.column] * event.ratio
        if not book.held[child]:
            book.overrides = evolve(
                book.overrides, zero_until_traded=book.overrides.zero_until_traded | {child}
            )
            book.prices[child] = 0.0
        book.add(child, received)
        book.note(entry, f"received from {market.ids[event.column]}")
        if treatment == "delete":
            self.leaving.append((child, received / book.shares[child] if received else 1.0, event, rule))
        if market.closes.first_days[child] > book.day:
            fate = (
                "is deleted at a price of 0" if treatment == "delete" else "is worth 0 until its first close"
            )
            message = f"`{event.other_id}`, spun off on {iso(event.day)}, has no close yet and {fate}"
            remedy = "if it had a value that day, record it as a `price` decision"
            self._context.warn(warning("spin-offs", message, remedy, place=event.place))

    def _terms(self, event: Event) -> tuple[float, str]:
        """Shares of another company are valued at its last close before the ex-date."""
        amount, currency = self._quotes.terms(event, before_ex_date=True)
        if amount != amount:
            raise fault(
                f"{self._named(event)} cannot be valued: `{event.other_id}` has no close before that day",
                "add an earlier close for it, or record one as a `price` decision",
                self._rule(event).span,
                event.place,
            )
        return amount, currency

    def _rule(self, event: Event) -> Treatment:
        return self._treatments[event.type]

    def _named(self, event: Event) -> str:
        return f"the {event.words} of `{self._context.market.ids[event.column]}` on {iso(event.day)}"

    def _fall_to(self, price: float, event: Event) -> None:
        cum = self.ex_prices[event.column]
        if not price > 0:
            problem = f"would take its price from {cum:.10g} to {price:.10g}"
            remedy = "it must be worth less than the price: check its terms and their currency"
            if np.isnan(price):
                problem, remedy = "has no price to start from", "add a close before that day to `prices`"
            raise fault(
                f"{self._named(event)} {problem}",
                remedy,
                self._rule(event).span,
                event.place,
            )
        self.ex_prices[event.column] = price
