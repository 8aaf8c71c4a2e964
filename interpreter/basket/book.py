"""A variant's shares and divisor, as they stand."""

import numpy as np
from attrs import evolve

from dsl.diagnostics import fault, warning
from dsl.plan.calculation import Rounding, Variant
from dsl.source import Span
from interpreter.arrays import NOTHING, Floats, Ints, Mask
from interpreter.basket.ledger import Entry, Holding, Ledger
from interpreter.basket.marks import NO_OVERRIDES, Marks
from interpreter.context import Context
from interpreter.data.model import Decision
from interpreter.days import iso
from interpreter.market.events import Event
from interpreter.rounding import round_number, rounded

FIRST_DIVISOR = 1_000_000.0


class Book:
    """Arrays are by column. `prices` and `rates` are those of the last close, for the securities held."""

    def __init__(self, context: Context, variant: Variant, day: int, rounding: Rounding) -> None:
        self.context, self.code, self.rounding = context, variant.code, rounding
        self.marks = Marks(context, variant.currency, rounding)
        self.ledger = Ledger(self.marks)
        self.has_divisor = context.plan.rules.calculation.formula == "divisor"
        self.divisor = FIRST_DIVISOR if self.has_divisor else 1.0
        self.day, self.moment = day, "after close"
        size = len(context.market.closes.ids)
        self.shares, self.prices, self.rates = np.zeros(size), np.zeros(size), np.ones(size)
        self.held: Mask = np.zeros(size, bool)
        self.columns = NOTHING
        self.overrides = NO_OVERRIDES
        self.frozen: set[int] = set()
        # Those selected, whatever their weight, that have not left since: what a reweighting keeps.
        self.roster: Mask = np.zeros(size, bool)
        self.targets = np.zeros(size)  # of a rebalance that is still being phased in
        self.postponed: dict[int, float] = {}  # halted at a rebalance, with their targets

    def value(self, column: int) -> float:
        return float(self.shares[column] * self.prices[column] * self.rates[column])

    def values(self) -> Floats:
        """Of the securities held."""
        columns = self.columns
        return self.shares[columns] * self.prices[columns] * self.rates[columns]

    def worth(self) -> float:
        return float(self.values().sum())

    def holding(self, days: Ints) -> Holding:
        return Holding(days, self.columns, self.shares[self.columns], self.divisor, self.overrides)

    def hold(self, columns: Ints, shares: Floats) -> None:
        self.shares[:], self.held[:] = 0.0, False
        self.shares[columns], self.held[columns], self.columns = shares, True, columns
        if gone := {column for column in self.overrides.columns if not self.held[column]}:
            self.release(gone)

    def add(self, column: int, shares: float) -> None:
        self.shares[column] += shares
        if not self.held[column]:
            self.held[column] = True
            self.columns = np.flatnonzero(self.held)

    def remove(self, column: int) -> None:
        self.shares[column], self.targets[column] = 0.0, 0.0
        self.held[column] = self.roster[column] = False
        self.columns = np.flatnonzero(self.held)
        self.postponed.pop(column, None)
        self.release({column})

    def pin(self, column: int, price: float) -> None:
        self.overrides = evolve(self.overrides, pinned=self.overrides.pinned | {column: price})

    def release(self, columns: set[int]) -> None:
        """These are valued at market prices again."""
        self.overrides = self.overrides.without(columns)
        self.frozen -= columns

    def mark(self, columns: Ints, day: int) -> None:
        self.prices[columns], self.rates[columns] = self.marks.on(day, columns)

    def absorb(self, before: float, after: float, place: str | None = None) -> None:
        """Keeps the level as it is while the basket's worth changes."""
        if not after > 1e-12 * before:
            message = f"nothing of value is left in the index on {iso(self.day)}"
            raise fault(
                message, "name a successor with a `replace` decision, or end the run earlier", place=place
            )
        if self.has_divisor:
            self.divisor *= after / before
        else:
            self.shares *= before / after

    def settle(self, level: float | None = None) -> None:
        """Rounds the shares and the divisor. With a level, the divisor is first reset to give it."""
        if self.rounding.shares is not None:
            exact = self.shares[self.columns]
            self.shares[self.columns] = shares = rounded(exact, self.rounding.shares)
            if not shares.all() and (lost := self.columns[(shares == 0) & (exact > 0)]).size:
                message = (
                    f"the index shares of `{self.context.market.ids[lost[0]]}` round to 0 on {iso(self.day)}"
                )
                span = self.context.plan.rules.calculation.span
                self.context.warn(warning("rounding", message, "round shares to more places", span))
        if self.has_divisor:
            self.divisor = round_number(
                self.divisor if level is None else self.worth() / level, self.rounding.divisor
            )
            if not self.divisor > 0:
                span = self.context.plan.rules.calculation.span
                raise fault(f"the divisor rounds to 0 on {iso(self.day)}", "round it to more places", span)

    def entry(
        self, column: int | None, what: str, rule: Span | None, source: Event | Decision | None
    ) -> Entry:
        """Starts a line of the journal, which `note` completes after the change."""
        shares = np.nan if column is None else self.shares[column]
        return Entry(
            self.day, self.moment, column, what, "", shares, shares, self.divisor, self.divisor, rule, source
        )

    def note(self, entry: Entry, outcome: str) -> None:
        entry.outcome, entry.divisor_after = outcome, self.divisor
        if entry.column is not None:
            entry.shares_after = self.shares[entry.column]
        self.ledger.entries.append(entry)
