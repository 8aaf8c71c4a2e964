"""Corporate actions on their way from the rows of a file to the model."""

import math
from collections.abc import Mapping
from typing import Self

import numpy as np
from attrs import fields, frozen

from interpreter.arrays import Floats, Ints, Mask
from interpreter.data.columns import Coded, Texts, join, repeated
from interpreter.data.model import Actions
from interpreter.data.table import Origin

IN_KIND = ("spin_off", "stock_distribution", "rights")
TELLING = math.log(1.4)  # a smaller split can hide in a day's move


@frozen(eq=False)
class RowPlace:
    origin: Origin
    rows: Ints

    def __call__(self, index: int) -> str:
        return self.origin(self.rows[index])


@frozen(eq=False)
class Events:
    days: Ints
    ids: Texts
    types: Texts
    amounts: Floats
    currencies: Texts
    ratios: Floats
    prices: Floats
    other_ids: Texts
    rows: Ints  # in `origin`
    origin: Origin

    @classmethod
    def none(cls) -> Self:
        whole, real, text = np.empty(0, dtype=np.int64), np.empty(0), repeated("", 0)
        return cls(whole, text, text, real, text, real, real, text, whole, Origin([], [], [0]))

    def __len__(self) -> int:
        return len(self.days)

    def __add__(self, other: "Events") -> "Events":
        def both(name: str) -> Texts | np.ndarray:
            first, second = getattr(self, name), getattr(other, name)
            return join([first, second]) if isinstance(first, Coded) else np.concatenate([first, second])

        rows = np.concatenate([self.rows, other.rows + self.origin.starts[-1]])
        return Events(*map(both, _TERMS), rows, self.origin + other.origin)  # type: ignore[arg-type, call-arg]

    def take(self, which: Mask | Ints) -> "Events":
        parts = [getattr(self, name) for name in _TERMS]
        taken = [
            Coded(part.codes[which], part.labels) if isinstance(part, Coded) else part[which]
            for part in parts
        ]
        return Events(*taken, self.rows[which], self.origin)  # type: ignore[arg-type, call-arg]

    def place(self, index: int) -> str:
        return self.origin(self.rows[index])

    def among(self, types: tuple[str, ...]) -> Mask:
        return self.types.where(types.__contains__)

    def factors(self) -> Floats:
        return share_factors(self.types.objects(), self.ratios)

    def sort_keys(self) -> list[np.ndarray]:
        """Equal for identical events. Texts must have been joined, so that their codes are in order."""
        parts = [getattr(self, name) for name in _TERMS]
        return [part.codes if isinstance(part, Coded) else np.nan_to_num(part, nan=-1) for part in parts]

    def as_actions(self, column_of: Mapping[str, int]) -> Actions:
        columns = self.ids.looked_up(column_of)
        order = sorted_order(self.sort_keys())
        order = order[columns[order] >= 0]
        kept = self.take(order)
        return Actions(
            kept.days,
            columns[order],
            kept.types.objects(),
            kept.amounts,
            kept.currencies.objects(),
            kept.ratios,
            kept.prices,
            kept.other_ids.objects(),
            RowPlace(kept.origin, kept.rows),
        )


_TERMS = [field.name for field in fields(Events)][:-2]


def share_factors(types: np.ndarray, ratios: Floats) -> Floats:
    """New shares per old: 1 for events that are not share-count events."""
    factors = np.ones(len(types))
    rows = np.flatnonzero(~np.isnan(ratios))
    kinds, terms = types[rows], ratios[rows]
    cases = [
        np.isin(kinds, ("split", "par_value_change")),
        kinds == "capital_reduction",
        kinds == "stock_dividend",
    ]
    factors[rows] = np.select(cases, [terms, 1 / terms, 1 + terms], 1.0)
    return factors


def sorted_order(keys: list[np.ndarray]) -> Ints:
    """By the first key, then the second, and so on. Only ties on the first two pay for the others."""
    leading = keys[0] * (keys[1].max(initial=0) + np.int64(1)) + keys[1]
    order = np.argsort(leading, kind="stable")
    repeats = np.flatnonzero(np.diff(leading[order]) == 0)
    tied = np.union1d(repeats, repeats + 1)
    order[tied] = order[tied][np.lexsort([key[order[tied]] for key in reversed(keys)])]
    return order
