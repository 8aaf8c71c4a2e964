"""Moving a basket to its targets: in steps, at a fee, around halted securities."""

import numpy as np
from attrs import evolve

from dsl.diagnostics import fault, warning
from dsl.plan.rulebook import Rules
from interpreter.arrays import Floats, Ints, Mask
from interpreter.basket import after_close
from interpreter.basket.book import Book
from interpreter.basket.closing import close
from interpreter.basket.opening import Opening
from interpreter.days import iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known


def fixed_shares(book: Book, columns: Ints, weights: Floats, fixing_day: int) -> tuple[Ints, Floats]:
    """Shares struck on the fixing day, as corporate actions have left them by the book's day."""
    context = book.context
    rounding = evolve(book.rounding, shares=None, divisor=None)
    fixed = Book(context, context.plan.rules.variant(book.code), fixing_day, rounding)
    fixed.mark(columns, fixing_day)
    fixed.hold(columns, weights / (fixed.prices[columns] * fixed.rates[columns]))
    for day in (
        context.calendar.between(fixing_day + 1, book.day).tolist() if len(context.market.events) else ()
    ):
        opening = Opening(fixed, day).apply()
        close(fixed, np.array([day]), opening.receivables)
        after_close.delete_leavers(fixed, opening)
        fixed.release(set(fixed.frozen))  # these shares will be bought at the market
    traded = fixed.columns[context.market.closes.first_days[fixed.columns] <= book.day]
    return traded, fixed.shares[traded]


def aim(book: Book, columns: Ints, weights: Floats) -> None:
    book.targets[:] = 0.0
    book.targets[columns] = weights
    book.postponed = {}


def aim_at_shares(book: Book, columns: Ints, shares: Floats) -> float:
    """Sets the targets that these shares amount to today, and gives their worth."""
    prices, rates = book.marks.on(book.day, columns)
    values = shares * prices * rates
    aim(book, columns, values / values.sum())
    return float(values.sum())


def step(
    book: Book, level: float, steps_left: int, evaluate: Evaluator | None, worth: float | None = None
) -> None:
    """One day of a rebalance; with no evaluator, the first purchase. `worth` sets the basket's size."""
    rules = evaluate.rules if evaluate else None
    entry = book.entry(None, "rebalance", (rules or book.context.plan.rules).schedule.span, None)
    wanted = book.targets > 0
    columns = (wanted | book.held).nonzero()[0]
    weights, fee = book.targets[columns], 0.0
    halted = _postpone_halted(book, columns, rules) if rules else None
    if evaluate and (steps_left > 1 or halted is not None or evaluate.rules.calculation.fee):
        drifted = book.shares[columns] * book.prices[columns] * book.rates[columns] / book.worth()
        weights = drifted + (weights - drifted) / steps_left
        if halted is not None:
            weights = _around(halted, weights, drifted)
        fee = _fee(book, columns, np.abs(weights - drifted), evaluate)
        if halted is not None and fee:  # the others pay all of it
            weights = _around(halted, weights, drifted / (1 - fee))
    if fee:
        book.ledger.fees[book.day] = level * fee
    if worth is not None and book.has_divisor and halted is None:
        book.divisor = worth / (level * (1 - fee))

    # What is wanted is bought at the market, even if it was frozen. What is on its way out keeps its price.
    if halted is not None:
        wanted[columns[halted]] = False
    _mark_at_market(book, wanted)
    if not (kept := weights > 0).all():
        columns, weights = columns[kept], weights[kept]
    shares = weights * (level * (1 - fee) * book.divisor) / (book.prices[columns] * book.rates[columns])
    book.hold(columns, shares)
    book.settle(level * (1 - fee))
    book.ledger.rebalance_days.append(book.day)
    book.note(entry, f"{len(columns)} components" + (f", fee of {level * fee:.10g} points" if fee else ""))


def _mark_at_market(book: Book, bought: Mask) -> None:
    """The close has already marked those that are held, unless at another price or at none."""
    unmarked = ~(book.held & (book.prices > 0))
    if overridden := list(book.overrides.columns):
        unmarked[overridden] = True
        book.release({column for column in overridden if bought[column]})
    if len(columns := (bought & unmarked).nonzero()[0]):
        book.mark(columns, book.day)


def _postpone_halted(book: Book, columns: Ints, rules: Rules) -> Mask | None:
    market, day = book.context.market, np.array([book.day])
    if not len(market.events) or (rule := rules.calculation.treatment("halt")).treatment != "postpone":
        return None
    halted = market.events.halted(day, columns) & (market.events.end_days[columns] > book.day)
    for column in columns[halted].tolist():
        book.postponed[column] = float(book.targets[column])
        book.note(book.entry(column, "halt", rule.span, None), "rebalance postponed")
        # On its first day, a halt may have come after some trading.
        has_close = not np.isnan(market.closes.on(day, np.array([column]))[0, 0])
        if has_close and market.events.halted(day - 1, np.array([column]))[0]:
            message = (
                f"`{market.ids[column]}` has a close on {iso(book.day)}, but is not rebalanced: it is halted"
            )
            book.context.warn(warning("halts", message, "if it is trading, add its `resume`", rule.span))
    return halted if halted.any() else None


def _around(halted: Mask, weights: Floats, drifted: Floats) -> Floats:
    """Halted securities keep their shares, and the others share the rest in proportion."""
    others = weights[~halted].sum()
    if not others:
        return drifted
    return np.where(halted, drifted, weights * (1 - drifted[halted].sum()) / others)


def _fee(book: Book, columns: Ints, traded: Floats, evaluate: Evaluator) -> float:
    fee = evaluate.rules.calculation.fee
    if fee is None or not traded.any():
        return 0.0
    frame = Frame.on(book.day, columns).part(np.flatnonzero(traded))
    rates = known(evaluate, fee, frame, "the fee")
    charged = float(rates @ traded[traded > 0])
    if rates.min() < 0 or charged >= 1:
        problem = "is negative" if rates.min() < 0 else "takes the whole level"
        raise fault(f"the fee {problem} on {iso(book.day)}", "check the rate and its data", fee.span)
    return charged
