"""Events at the open that end or interrupt a security's life in the index."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from dsl.diagnostics import fault
from dsl.plan.calculation import Treatment
from interpreter.days import iso
from interpreter.market.events import Event

if TYPE_CHECKING:
    from interpreter.basket.opening import Opening


def apply(opening: Opening, event: Event, rule: Treatment) -> str:
    """Gives the outcome, for the journal."""
    book, column = opening.book, event.column
    match rule.treatment:
        case "remove" | "exchange" | "at terms":
            _leave(opening, event, rule)
        case "freeze":
            price = book.marks.quotes.on(event.day, column)
            book.pin(column, 0.0 if np.isnan(price) else price)
            book.frozen.add(column)
        case "write off":
            traded = book.context.market.closes.last_days(book.day, np.array([column]))[0] >= event.day
            book.pin(column, book.marks.quotes.on(book.day, column) if traded else 0.0)
            opening.leaving.append((column, 1.0, event, rule))
        case "keep or zero":
            book.overrides = evolve(
                book.overrides, zero_without_close=book.overrides.zero_without_close | {column}
            )
        case "ignore":
            return "passed over: the rulebook ignores it"
    return "trading resumes" if event.type == "resume" else rule.treatment


def _leave(opening: Opening, event: Event, rule: Treatment) -> None:
    book, column = opening.book, event.column
    shares = book.shares[column]
    value = shares * opening.price(column) * book.rates[column]
    if rule.treatment == "at terms":
        marked = shares * _terms(opening, event)
        opening.worth, value = opening.worth + marked - value, marked
    book.remove(column)
    acquirer = book.context.market.closes.column_of.get(event.other_id or "")
    if rule.treatment != "remove" and event.ratio and acquirer is not None and book.held[acquirer]:
        entry = book.entry(acquirer, event.type, rule.span, event)
        book.add(acquirer, shares * event.ratio)
        value -= shares * event.ratio * opening.price(acquirer) * book.rates[acquirer]
        book.note(entry, f"received for {book.context.market.ids[column]}")
    opening.absorb(-value, event)


def _terms(opening: Opening, event: Event) -> float:
    """What a merger pays for each share, in the basket's currency."""
    book = opening.book
    if not event.amount and not event.ratio:
        message = f"the merger of `{book.context.market.ids[event.column]}` on {iso(event.day)} has no terms"
        raise fault(message, "give its cash `amount`, or the `ratio` of `other_id` shares", place=event.place)
    cash = opening.in_listing_currency(event.amount, event.currency, event) * book.rates[event.column]
    if not event.ratio:
        return float(cash)
    acquirer = book.context.market.closes.column(event.other_id, event.place)
    if book.held[acquirer]:
        return float(cash + event.ratio * opening.price(acquirer) * book.rates[acquirer])
    rate = book.marks.on(opening.previous, np.array([acquirer]))[1][0]
    return float(cash + event.ratio * book.marks.quotes.on(event.day - 1, acquirer) * rate)
