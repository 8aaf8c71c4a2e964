"""Corporate actions that the closes do not bear out."""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.arrays import Ints, Mask, Values
from interpreter.data.checks.scan import nearest
from interpreter.data.model import CASH, ENDINGS, Actions, Prices
from interpreter.data.tables.events import IN_KIND, TELLING, share_factors
from interpreter.days import iso

WIDE_OF_THE_MARK = math.log(1.5)
LARGE_YIELD = 0.25  # of one regular dividend
TOKEN_YIELD = 0.003  # a dividend this small is often kept the same after a split
LEAST_STEP = 0.06  # a smaller one hides in the moves of the calmest share
USUAL_MOVES = 7  # times the median daily move: nearly five standard deviations
REPEAT_DAYS = 4  # over a weekend, and sooner than a weekly dividend
DAILY_YIELD = 0.001  # the most that a fund pays each day
_PRICED = (*IN_KIND, "repurchase")
_SPLITS = [(3, 2), (5, 2), *((new, 1) for new in (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50))]
_SUSPENDING = ("halt", "takeover", *ENDINGS)


def split_like(move: float, tolerance: float) -> str | None:
    """The usual split that would move a close by this factor, such as `2:1` for 0.5."""
    new, old = min(_SPLITS, key=lambda split: abs(math.log(split[0] / split[1]) - abs(np.log(move))))
    if abs(np.log(new / old) - abs(np.log(move))) > tolerance:
        return None
    return f"{new}:{old}" if move < 1 else f"{old}:{new}"


class ActionChecks:
    def __init__(self, prices: Prices, actions: Actions, listings: Values | None, chosen: Ints) -> None:
        self.prices, self.actions, self.listings = prices, actions, listings
        self.order = np.argsort(actions.columns, kind="stable")
        self.bounds = np.searchsorted(actions.columns[self.order], np.arange(len(prices.ids) + 1))
        self.factors = share_factors(actions.types, actions.ratios)
        self.regular: Mask = actions.types == "dividend"
        self.cash = self.regular.copy()
        self.cash[~self.regular] = np.isin(actions.types[~self.regular], CASH)
        foreign = actions.currencies.astype(bool)
        if listings is not None:
            foreign[foreign] = actions.currencies[foreign] != listings[actions.columns[foreign]]
        self.amounts = np.where(self.cash & ~foreign, actions.amounts, 0)
        self.foreign, self.priced = foreign, ~self.cash
        self.priced[~self.cash] = np.isin(actions.types[~self.cash], _PRICED)
        self.rows = np.searchsorted(prices.days, actions.days)
        self.before = nearest(prices.close, self.rows - 1, actions.columns, -1)
        self.wanted: Mask = np.isin(actions.columns, chosen) & (self.before >= 0)
        self.yields = self.amounts / prices.close[self.before, actions.columns]

    def check(self) -> Iterator[Diagnostic]:
        yield from self._steps()
        yield from self._unadjusted_dividends()
        yield from self._repeated_dividends()

    def explains(self, column: int, after: int, until: int) -> bool:
        """Whether an event between two closes may account for a jump. If it does so badly, `check` says."""
        events = self._between(column, after, until)
        small_dividends = self.regular[events] & (self.yields[events] < LARGE_YIELD)
        small_splits = (self.factors[events] != 1) & (np.abs(np.log(self.factors[events])) <= TELLING)
        return bool((~small_dividends & ~small_splits).any()) or self.suspends(column, after, until)

    def suspends(self, column: int, first: int, last: int) -> bool:
        """Whether the security is halted, bid for or gone at some time between two days."""
        events = self._between(column, -(10**9), last)
        resumed = self.actions.days[events][self.actions.types[events] == "resume"]
        since = resumed[resumed <= first].max(initial=-(10**9))
        return bool(np.isin(self.actions.types[events[self.actions.days[events] > since]], _SUSPENDING).any())

    def _between(self, column: int, after: int, until: int) -> Ints:
        events = self.order[self.bounds[column] : self.bounds[column + 1]]
        return events[(self.actions.days[events] > after) & (self.actions.days[events] <= until)]

    def _steps(self) -> Iterator[Diagnostic]:
        """Events that must show in the close."""
        prices, actions, seen = self.prices, self.actions, set()
        large = (np.abs(np.log(self.factors)) > TELLING) | (self.yields > LARGE_YIELD)
        slight = (np.abs(np.log(self.factors)) > LEAST_STEP) | self.priced
        events = np.flatnonzero((large | slight) & self.wanted)
        afters = nearest(prices.close, self.rows[events], actions.columns[events], 1)
        for event, after in zip(events.tolist(), afters.tolist(), strict=True):
            column, before = int(actions.columns[event]), self.before[event]
            if after < 0 or (column, after) in seen:
                continue
            seen.add((column, after))
            together = self._between(column, prices.days[before], prices.days[after])
            old, new = prices.close[before, column], prices.close[after, column]
            if math.isnan(expected := self._ex_price(together, old, after)):
                continue
            miss, move = abs(np.log(new / expected)) if expected > 0 else math.inf, abs(np.log(new / old))
            if large[together].any() and not self.priced[together].any():
                is_off = miss > max(0.15, min(WIDE_OF_THE_MARK, move))
            else:
                is_off = miss > max(LEAST_STEP, min(WIDE_OF_THE_MARK, 2 * move))
                is_off = is_off and miss > USUAL_MOVES * self._usual_move(column, before, after)
            if is_off:
                message = (
                    f"{self._about(event)} should take the close from {old:g} to about "
                    f"{expected:.4g}, but it is {new:g}"
                )
                remedy = self._remedy(event, new / old)
                yield warning("actions with no jump", message, remedy, place=actions.place(event))

    def _ex_price(self, events: Ints, price: float, row: int) -> float:
        """The theoretical one, or NaN if it cannot be told."""
        actions, priced = self.actions, self.priced[events]
        if not (self.cash[events] | (self.factors[events] != 1) | priced).all():
            return math.nan
        if priced.any() and self.foreign[events].any():
            return math.nan
        price -= self.amounts[events].sum()
        for event in events[priced].tolist():
            ratio, offer = actions.ratios[event], actions.prices[event]
            if actions.types[event] == "rights":
                price -= max(price - offer - np.nan_to_num(actions.amounts[event]), 0) * ratio / (1 + ratio)
            elif actions.types[event] == "repurchase":
                price -= max(offer - price, 0) * ratio / (1 - ratio)
            else:
                price -= ratio * self._received_close(event, row)
        return float(price / self.factors[events].prod())

    def _received_close(self, event: int, row: int) -> float:
        ids, other, listings = self.prices.ids, self.actions.other_ids[event], self.listings
        column = bisect_left(ids, other)
        if ids[column : column + 1] != (other,):
            return math.nan
        is_alike = listings is None or listings[column] == listings[self.actions.columns[event]]
        return float(self.prices.close[row, column]) if is_alike else math.nan

    def _usual_move(self, column: int, before: int, after: int) -> float:
        """Between two closes, going by the weeks around them. NaN if there are no others."""
        close = self.prices.close[:, column]
        sides = (close[max(0, before - 30) : before + 1], close[after : after + 30])
        moves = np.concatenate([np.abs(np.diff(np.log(side[side > 0]))) for side in sides])
        return float(np.median(moves)) * math.sqrt(after - before) if len(moves) else math.nan

    def _repeated_dividends(self) -> Iterator[Diagnostic]:
        """Two sources round one dividend differently, or date it a day apart."""
        actions, paid = self.actions, self.order[(self.cash & self.wanted)[self.order]]
        paid = paid[np.argsort(self.regular[paid], kind="stable")]  # each kind next to its like
        near = (np.abs(np.diff(actions.days[paid])) <= REPEAT_DAYS) & (np.diff(actions.columns[paid]) == 0)
        steps = np.flatnonzero(near)
        first, second = paid[steps], paid[steps + 1]
        gap, size = np.abs(actions.amounts[second] - actions.amounts[first]), actions.amounts[first]
        alike = (gap <= np.clip(0.00501, 0.01 * size, 0.1 * size)) & (size > 0)
        in_a_run = np.isin(steps - 1, steps) | np.isin(steps + 1, steps)
        daily = in_a_run & (self.yields[first] < DAILY_YIELD) & (actions.days[first] != actions.days[second])
        twice = alike & ~daily & (actions.types[first] == actions.types[second])
        for earlier, later in zip(first[twice].tolist(), second[twice].tolist(), strict=True):
            message = (
                f"{self._about(later)} is {actions.amounts[later]:g}, much like the "
                f"{actions.amounts[earlier]:g} in {actions.place(earlier)}, and both are paid"
            )
            remedy = "if they are one, remove a row; if both were paid on one day, write their sum"
            yield warning("actions given twice", message, remedy, place=actions.place(later))

    def _remedy(self, event: int, move: float) -> str:
        if self.priced[event]:
            return "check its date and its terms, and that the closes are not already adjusted for it"
        if self.cash[event]:
            return "check its amount and currency, and that it is per share as they then traded"
        if abs(np.log(move / self.factors[event])) < 0.2:
            return "its ratio looks upside down: a split's is new shares per old"
        if ratio := split_like(move, 0.12):
            return f"the closes suggest a split of `{ratio}`"
        return (
            "check its date; if the closes are already adjusted, state "
            '`adjusted = "splits"` under [prices] in data.toml'
        )

    def _unadjusted_dividends(self) -> Iterator[Diagnostic]:
        """A dividend per share that stays the same across a split has been restated, or not, on one side."""
        actions = self.actions
        for column in np.unique(actions.columns[self.wanted & (self.factors != 1)]):
            events = self.order[self.bounds[column] : self.bounds[column + 1]]
            paid = events[self.regular[events] & (self.amounts[events] > 0)]
            splits = events[self.factors[events] != 1]
            following = np.searchsorted(actions.days[paid], actions.days[splits], side="right")
            for n in np.unique(following[(following > 0) & (following < len(paid))]).tolist():
                factor, earlier, later = self.factors[splits[following == n]].prod(), paid[n - 1], paid[n]
                change = self.amounts[later] / self.amounts[earlier]
                token = max(self.yields[earlier], self.yields[later]) < TOKEN_YIELD
                if abs(np.log(factor)) > TELLING and abs(np.log(change)) < 0.08 and not token:
                    message = (
                        f"{self._about(later)} is {self.amounts[later]:g}, much like "
                        f"the {self.amounts[earlier]:g} "
                        f"before it, though each share has become {factor:g} in between"
                    )
                    remedy = "give each dividend as it was declared, per share as they then traded"
                    yield warning(
                        "dividends unadjusted for a split", message, remedy, place=actions.place(later)
                    )

    def _about(self, event: int) -> str:
        actions = self.actions
        return (
            f"the `{actions.types[event]}` of "
            f"`{self.prices.ids[actions.columns[event]]}` on {iso(actions.days[event])}"
        )
