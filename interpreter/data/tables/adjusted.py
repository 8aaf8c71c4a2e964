"""Closes that a vendor has adjusted.

The calculation wants closes as traded, and applies each split itself. So a split that the vendor has already
divided out is multiplied back in: the level then crosses it smoothly, and share counts and dividends as they
were declared fit the closes. Dividends cannot be taken back out, so there the event is left out instead.
"""

import numpy as np
from attrs import evolve

from dsl.diagnostics import Diagnostic, IdxError, warning
from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.journal import Journal, Problems, first_few_of_each
from interpreter.data.model import CASH, Prices
from interpreter.data.settings import AS_TRADED, SPLITS, SPLITS_AND_DIVIDENDS
from interpreter.data.tables.events import IN_KIND, TELLING, Events
from interpreter.data.tables.merging import per_old_share, superseded
from interpreter.data.tables.prices import NOT_STATED, Basis, Quotes
from interpreter.days import iso, to_day

TOPIC = "adjusted closes"
_CHOICES = [f'adjusted = "{choice}"' for choice in (AS_TRADED, SPLITS, SPLITS_AND_DIVIDENDS)]


def as_traded(quotes: Quotes, listed: Events, journal: Journal) -> tuple[Prices, Events]:
    """The closes, and the events that are still to be applied to them."""
    both = listed + per_old_share(quotes.events, quotes.prices, journal)
    from_table = np.arange(len(both)) < len(listed)
    if not quotes.bases:
        return quotes.prices, both.take(~superseded(both, from_table, journal))
    return _Restoration(quotes, both, from_table, journal).run()


class _Restoration:
    def __init__(self, quotes: Quotes, events: Events, from_table: Mask, journal: Journal) -> None:
        self.quotes, self.prices, self.journal = quotes, quotes.prices, journal
        self.events, self.from_table = evolve(events, amounts=events.amounts.copy()), from_table
        self.factors, self.cash, self.in_kind = events.factors(), events.among(CASH), events.among(IN_KIND)
        self.regular = events.among(("dividend",))
        # Splits are matched first, because a vendor's dividends can be compared only once they are restored.
        splits = np.flatnonzero(self.factors != 1)
        self.keep = np.ones(len(events), dtype=bool)
        self.keep[splits] = ~superseded(events.take(splits), from_table[splits], Journal())
        self.inside = np.zeros(len(events), dtype=bool)  # dividends that the closes already include
        self.notes: list[Diagnostic] = []

    def run(self) -> tuple[Prices, Events]:
        problems, codes = Problems("prices"), self.events.ids.codes
        order = np.argsort(codes, kind="stable")
        bounds = np.searchsorted(codes[order], np.arange(len(self.events.ids.labels) + 1))
        rows_of = {label: order[bounds[n] : bounds[n + 1]] for n, label in enumerate(self.events.ids.labels)}
        for column, security in enumerate(self.prices.ids):
            if basis := self.quotes.bases.get(security):
                rows = rows_of.get(security, order[:0])
                try:
                    self._settle(column, basis, rows[self.keep[rows]])
                except IdxError as error:
                    problems.absorb(error)
        problems.raise_any()
        self.journal.warn(*first_few_of_each(self.notes))
        return self.prices, self.events.take(
            ~superseded(self.events, self.from_table, self.journal) & ~self.inside
        )

    def _settle(self, column: int, basis: Basis, rows: Ints) -> None:
        close = self.quotes.prices.close[:, column]
        days, closes = self.prices.days[~np.isnan(close)], close[~np.isnan(close)]
        rows = rows[self.events.days[rows] > days[0]]
        within = rows[self.events.days[rows] <= days[-1]]
        adjusted = basis.adjusted if basis.stated else self._judged(column, basis, within, days, closes)
        basis.source.note(adjusted=adjusted)
        if adjusted not in (SPLITS, SPLITS_AND_DIVIDENDS):
            return
        for row in rows[self.factors[rows] != 1]:
            if basis.until is None and self.events.days[row] > days[-1]:
                message = (
                    f"{self._about(row)} comes after the last close, and the vendor "
                    "may or may not have adjusted for it"
                )
                remedy = "use closes as traded" + basis.source.or_state("adjusted_until = YYYY-MM-DD")
                raise basis.source.fault(message, remedy + ", with the day of the download")
            if basis.until is None or self.events.days[row] <= to_day(basis.until):
                self._restore(column, row, rows)
        undone = np.isin(self.events.days[within], self.events.days[rows[self.factors[rows] != 1]])
        for row in within[self.in_kind[within] & ~undone]:
            message = (
                "the vendor may have adjusted the closes for "
                f"{self._about(row)}, which would then count twice"
            )
            self._note(basis, message, "use closes as traded for this security")
        if adjusted == SPLITS:
            self._check_dividends(within)
        else:
            self.inside[within[self.cash[within]]] = True
            if not basis.stated:
                message = (
                    f"the closes of `{self.prices.ids[column]}` include its dividends, so none is applied, "
                    "and a price or net index of them is a gross one"
                )
                self._note(basis, message, "use closes as traded" + basis.source.or_state(*_CHOICES))

    def _check_dividends(self, rows: Ints) -> None:
        """Dividends as declared fall at a split that the closes hide and that nobody has listed."""
        paid = rows[self.from_table[rows] & self.regular[rows]]
        amounts, split_days = self.events.amounts[paid], self.events.days[rows[self.factors[rows] != 1]]
        splits_before = np.searchsorted(np.sort(split_days), self.events.days[paid])
        for n in range(3, len(paid)):
            fall, steady = amounts[n - 1] / amounts[n], np.ptp(amounts[n - 3 : n]) < 0.2 * amounts[n - 1]
            if steady and fall > 1.75 and splits_before[n] == splits_before[n - 1]:
                message = (
                    f"{self._about(paid[n])} is 1/{fall:.2g} of those before it, which look unadjusted for a "
                    "split that the closes are adjusted for"
                )
                remedy, place = "if there was a split, add it to `actions`", self.events.place(paid[n - 1])
                self.journal.warn(warning("dividends unadjusted for a split", message, remedy, place=place))

    def _judged(self, column: int, basis: Basis, rows: Ints, days: Ints, closes: Floats) -> str:
        """What the headers suggest, unless the closes show otherwise."""
        splits = rows[self.factors[rows] != 1]
        telling = splits[np.abs(np.log(self.factors[splits])) > TELLING]
        after = np.searchsorted(days, self.events.days[telling])
        moves = np.log(closes[after] / closes[after - 1])
        jumps = np.abs(moves + np.log(self.factors[telling])) < np.abs(moves)
        if len(jumps) and jumps.all():
            return AS_TRADED
        if basis.adjusted != NOT_STATED and not jumps.any():
            return basis.adjusted
        remedy = "use closes as traded" + basis.source.or_state(*_CHOICES)
        if len(jumps):
            message = (
                f"the closes do not jump at {self._about(telling[~jumps][0])}: they "
                "may be adjusted, or it may be misdated"
            )
            raise basis.source.fault(message, remedy)
        if _off_tick(closes):
            message = f"the closes of `{self.prices.ids[column]}` have the odd decimals of adjusted prices"
            doubtful = rows[self.cash[rows] | (self.factors[rows] != 1)]
            if len(doubtful):
                raise basis.source.fault(f"{message}, so {self._about(doubtful[0])} may count twice", remedy)
            self._note(basis, f"{message}, and may include its dividends", remedy)
        return NOT_STATED

    def _restore(self, column: int, row: int, rows: Ints) -> None:
        if self.prices is self.quotes.prices:
            volume = self.prices.volume
            self.prices = evolve(
                self.prices, close=self.prices.close.copy(), volume=None if volume is None else volume.copy()
            )
        before, factor = slice(np.searchsorted(self.prices.days, self.events.days[row])), self.factors[row]
        self.prices.close[before, column] *= factor
        if self.prices.volume is not None:
            self.prices.volume[before, column] /= factor
        # The file's own dividends were scaled with its closes. One beside its own split is restored already.
        days, own = self.events.days, rows[~self.from_table[rows]]
        own_split = days[row] in self.quotes.events.days[self._own_splits(self.events.ids[row])]
        self.events.amounts[own[days[own] <= days[row] - own_split]] *= factor

    def _own_splits(self, security: str) -> Mask:
        own = self.quotes.events
        return own.among(("split",)) & own.ids.where(security.__eq__)

    def _about(self, row: int) -> str:
        events = self.events
        return (
            f"the `{events.types[row]}` of `{events.ids[row]}` on "
            f"{iso(events.days[row])} ({events.place(row)})"
        )

    def _note(self, basis: Basis, message: str, remedy: str) -> None:
        self.notes.append(warning(TOPIC, message, remedy, place=basis.source.label))


def _off_tick(closes: Floats) -> bool:
    """Shares above 10 trade in cents or, long ago, in 64ths. Single-precision noise is allowed for."""
    dear = closes[closes > 10]
    on_tick = [np.abs(dear * ticks - np.round(dear * ticks)) <= dear * ticks * 2e-7 for ticks in (200, 64)]
    return len(dear) > 0 and float(np.mean(on_tick[0] | on_tick[1])) < 0.5
