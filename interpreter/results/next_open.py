"""The basket at the next open, after the events that go ex by then."""

from collections import defaultdict

import numpy as np

from dsl.plan.calculation import Rounding
from interpreter.arrays import Values
from interpreter.basket.book import Book
from interpreter.basket.opening import Opening
from interpreter.context import Context
from interpreter.results.rows import stacked
from interpreter.results.table import Table, as_dates
from interpreter.run import Run

_COLUMNS = ("date", "variant", "id", "shares", "previous_shares", "currency", "divisor", "events")


def book_after(
    run: Run, code: str, day: int, rounding: Rounding | None = None, context: Context | None = None
) -> Book:
    """A new book, as a variant stood after all the changes at a day's close."""
    ledger = run.walks[code].book.ledger
    found = ledger.holding(day, after_close=True)
    assert found
    holding, closed = found
    rules = run.plan.rules
    book = Book(context or run.context, rules.variant(code), closed, rounding or rules.calculation.rounding)
    book.hold(holding.columns, holding.shares)
    book.divisor, book.overrides = holding.divisor, holding.overrides
    book.frozen = set(holding.overrides.pinned)  # any other pinned price leaves with its day
    book.prices[holding.columns], book.rates[holding.columns] = ledger.valued(holding, closed)
    return book


def next_open(run: Run) -> Table:
    """Those that leave at the open are listed with no shares."""
    day = run.context.calendar.after(run.context.end)
    blocks = [_block(run, code, day) for code in run.walks]
    rounding = run.plan.rules.calculation.rounding
    places = {"shares": rounding.shares, "previous_shares": rounding.shares, "divisor": rounding.divisor}
    return stacked(_COLUMNS, blocks, places)


def _block(run: Run, code: str, day: int) -> tuple[Values, ...]:
    book = book_after(run, code, run.context.end)
    before, held = book.shares.copy(), book.columns
    opening = Opening(book, day).apply()
    columns = np.union1d(held, book.columns)
    outcomes = [(entry.column, entry.what, entry.outcome) for entry in book.ledger.entries]
    outcomes += [(one.event.column, one.event.type, one.rule.treatment) for one in opening.receivables]
    events: dict[int | None, list[str]] = defaultdict(list)
    for column, what, outcome in outcomes:
        events[column].append(f"{what} ({outcome})")
    return (
        as_dates([day]).repeat(len(columns)),
        np.full(len(columns), code, object),
        run.context.market.ids[columns],
        book.shares[columns],
        before[columns],
        run.context.listings.currencies[columns],
        np.full(len(columns), book.divisor if book.has_divisor else np.nan),
        np.array(["; ".join(events[column]) or None for column in columns.tolist()], object),
    )
