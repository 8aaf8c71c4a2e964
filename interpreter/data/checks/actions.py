"""Corporate actions that the closes do not bear out."""

import math
from collections.abc import Iterator

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.arrays import Ints, Mask, Values
from interpreter.data.checks.scan import nearest
from interpreter.data.model import Actions, Prices
from interpreter.data.tables.events import CASH, TELLING, share_factors
from interpreter.days import iso

WIDE_OF_THE_MARK = math.log(1.5)
LARGE_YIELD = 0.25  # of one regular dividend
TOKEN_YIELD = 0.003  # a dividend this small is often kept the same after a split
_SPLITS = [(3, 2), (5, 2), *((new, 1) for new in (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50))]
_ENDINGS = ("halt", "merger", "takeover", "delisting", "nationalisation", "insolvency")


def split_like(move: float, tolerance: float) -> str | None:
    """The usual split that would move a close by this factor, such as `2:1` for 0.5."""
    new, old = min(_SPLITS, key=lambda split: abs(math.log(split[0] / split[1]) - abs(np.log(move))))
    if abs(np.log(new / old) - abs(np.log(move))) > tolerance:
        return None
    return f"{new}:{old}" if move < 1 else f"{old}:{new}"


class ActionChecks:
    def __init__(self, prices: Prices, actions: Actions, listings: Values | None, chosen: Ints) -> None:
        self.prices, self.actions = prices, actions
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
        self.rows = np.searchsorted(prices.days, actions.days)
        self.before = nearest(prices.close, self.rows - 1, actions.columns, -1)
        self.wanted: Mask = np.isin(actions.columns, chosen) & (self.before >= 0)
        self.yields = self.amounts / prices.close[self.before, actions.columns]

    def check(self) -> Iterator[Diagnostic]:
        yield from self._steps()
        yield from self._unadjusted_dividends()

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
        return bool(np.isin(self.actions.types[events[self.actions.days[events] > since]], _ENDINGS).any())

    def _between(self, column: int, after: int, until: int) -> Ints:
        events = self.order[self.bounds[column] : self.bounds[column + 1]]
        return events[(self.actions.days[events] > after) & (self.actions.days[events] <= until)]

    def _steps(self) -> Iterator[Diagnostic]:
        """Events that must show in the close."""
        prices, actions, seen = self.prices, self.actions, set()
        large = (np.abs(np.log(self.factors)) > TELLING) | (self.yields > LARGE_YIELD)
        events = np.flatnonzero(large & self.wanted)
        afters = nearest(prices.close, self.rows[events], actions.columns[events], 1)
        for event, after in zip(events.tolist(), afters.tolist(), strict=True):
            column, before = int(actions.columns[event]), self.before[event]
            if after < 0 or (column, after) in seen:
                continue
            seen.add((column, after))
            together = self._between(column, prices.days[before], prices.days[after])
            old, new = prices.close[before, column], prices.close[after, column]
            expected = (old - self.amounts[together].sum()) / self.factors[together].prod()
            miss = abs(np.log(new / expected)) if expected > 0 else math.inf
            known = (self.cash[together] | (self.factors[together] != 1)).all()
            if known and miss > max(0.15, min(WIDE_OF_THE_MARK, abs(np.log(new / old)))):
                message = (
                    f"{self._about(event)} should take the close from {old:g} to about "
                    f"{expected:.4g}, but it is {new:g}"
                )
                remedy = self._remedy(event, new / old)
                yield warning("actions with no jump", message, remedy, place=actions.place(event))

    def _remedy(self, event: int, move: float) -> str:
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
            paid, splits = (
                events[self.regular[events] & (self.amounts[events] > 0)],
                events[self.factors[events] != 1],
            )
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
