"""The close: valuing the basket, and reinvesting the dividends that are reinvested then."""

import math
from collections.abc import Sequence

from interpreter.arrays import Floats, Ints
from interpreter.basket.book import Book
from interpreter.basket.opening import Receivable


def close(book: Book, days: Ints, receivables: Sequence[Receivable]) -> Floats:
    """The levels of days on which nothing happens after the first one's open."""
    columns, book.moment = book.columns, "close"
    prices, rates = book.marks.at(days, columns, book.overrides)
    if receivables:
        book.marks.require(days[:1], columns, prices[:1], None if rates is None else rates[:1])
        _keep_marks(book, prices, rates, 0)
        _reinvest(book, receivables)
    holding = book.holding(days)
    levels: Floats = (prices if rates is None else prices * rates) @ holding.shares / book.divisor
    if math.isnan(levels.sum()) or (rates is not None and book.rounding.fx is not None and not rates.all()):
        book.marks.require(days, columns, prices, rates)
    _keep_marks(book, prices, rates, -1)
    book.ledger.record(holding)
    book.day, book.moment = int(days[-1]), "after close"
    return levels


def _keep_marks(book: Book, prices: Floats, rates: Floats | None, row: int) -> None:
    book.prices[book.columns] = prices[row]
    if rates is not None:
        book.rates[book.columns] = rates[row]


def _reinvest(book: Book, receivables: Sequence[Receivable]) -> None:
    across = []
    for one in receivables:
        column = one.event.column
        cash = book.marks.quotes.local(one.amount, one.currency, column, book.day)
        # A payer that has left, or is worth nothing, cannot be bought.
        if (
            one.rule.treatment == "reinvest in payer at close"
            and book.held[column]
            and book.prices[column] > 0
        ):
            entry = book.entry(column, one.event.type, one.rule.span, one.event)
            book.shares[column] += cash / book.prices[column]
            book.note(entry, one.rule.treatment)
        else:
            across.append((one, cash * book.rates[column]))
    worth = book.worth()
    for one, cash in across:
        entry = book.entry(one.event.column, one.event.type, one.rule.span, one.event)
        book.absorb(worth + cash, worth)
        worth += cash
        book.note(entry, "reinvest across basket at close")
    book.settle()
