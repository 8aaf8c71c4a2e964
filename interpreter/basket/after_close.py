"""Changes after the close, other than a rebalance: decisions, deletions and resumed halts."""

from collections.abc import Sequence

import numpy as np

from dsl.diagnostics import fault, warning
from interpreter.basket.book import Book
from interpreter.basket.opening import Opening
from interpreter.data.model import Decision
from interpreter.days import iso
from interpreter.rounding import round_number


def value_removals(book: Book, decisions: Sequence[Decision]) -> None:
    """A removal's `value` stands for the security's price in that day's level."""
    for decision in decisions:
        column = book.context.market.closes.column(decision.id, decision.place)
        if decision.decision == "remove" and decision.value is not None and book.held[column]:
            book.pin(column, round_number(float(decision.value), book.rounding.prices))


def carry_out(book: Book, decisions: Sequence[Decision]) -> None:
    for decision in decisions:
        column = book.context.market.closes.column(decision.id, decision.place)
        entry = book.entry(column, decision.decision, None, decision)
        if not book.held[column]:
            message = f"`{decision.id}` is not held on {iso(book.day)}, "
            message += f"so the committee cannot {decision.decision} it"
            if decision.decision != "price":
                remedy = "check the id and the date"
                book.context.warn(warning("decisions", message, remedy, place=decision.place))
            book.note(entry, "passed over: it is not held")
            continue
        if decision.decision == "remove":
            _spread(book, column, 1.0, decision.place)
        elif decision.decision == "replace":
            _replace(book, column, decision)
        book.note(
            entry, f"its close is set to {decision.value:.10g}" if decision.decision == "price" else "applied"
        )


def delete_leavers(book: Book, opening: Opening) -> None:
    for column, part, event, rule in opening.leaving:
        if book.held[column]:
            entry = book.entry(column, event.type, rule.span, event)
            _spread(book, column, part, event.place)
            book.note(entry, "deleted after the close")


def resume(book: Book) -> None:
    """Securities that were halted at a rebalance move to their targets once they trade again."""
    context, day = book.context, np.array([book.day])
    for column in [
        column for column in book.postponed if not context.market.events.halted(day, np.array([column]))[0]
    ]:
        rule = context.rules_on(book.day).calculation.treatment("halt")
        entry, target = book.entry(column, "resume", rule.span, None), book.postponed.pop(column)
        worth, own = book.worth(), book.value(column)
        if context.market.events.end_days[column] <= book.day or (own >= worth and target < 1):
            continue
        if own < worth:
            book.shares *= (1 - target) * worth / (worth - own)
        if target:
            book.release({column})
            book.mark(np.array([column]), book.day)
            book.add(
                column, target * worth / (book.prices[column] * book.rates[column]) - book.shares[column]
            )
        else:
            book.remove(column)
        book.settle(worth / book.divisor)
        book.note(entry, "moved to its postponed target")


def _spread(book: Book, column: int, part: float, place: str) -> None:
    """Sells part of a holding, or all of it, pro rata into the rest."""
    before = book.worth()
    if part < 1:
        book.shares[column] *= 1 - part
    else:
        book.remove(column)
    book.absorb(before, book.worth(), place)
    book.settle()


def _replace(book: Book, column: int, decision: Decision) -> None:
    successor = book.context.market.closes.column(decision.other_id, decision.place)
    entry, level = book.entry(successor, "replace", None, decision), book.worth() / book.divisor
    value, target, is_selected = book.value(column), book.targets[column], book.roster[column]
    book.remove(column)
    if not book.held[successor]:
        book.mark(np.array([successor]), book.day)
    if book.context.market.events.end_days[successor] <= book.day or not book.prices[successor] > 0:
        message = (
            f"`{decision.other_id}` is not trading on {iso(book.day)}, so it cannot replace `{decision.id}`"
        )
        raise fault(message, "name another successor, or correct the date", place=decision.place)
    book.add(successor, value / (book.prices[successor] * book.rates[successor]))
    book.targets[successor] += target
    book.roster[successor] |= is_selected
    book.settle(level)
    book.note(entry, f"takes over from {decision.id}")
