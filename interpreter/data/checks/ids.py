"""Warnings about ids that do not match from one table to another."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.arrays import Ints
from interpreter.data.columns import Texts
from interpreter.data.journal import first_few
from interpreter.data.model import Prices
from interpreter.data.spelling.text import key_of


def unknown_ids(ids: Texts, known: Collection[str], place: Callable[[int], str]) -> list[Diagnostic]:
    unknown = [code for code, label in enumerate(ids.labels) if label and label not in known]
    unknown = [code for code, used in zip(unknown, np.isin(unknown, ids.codes), strict=True) if used]
    by_likeness = _by_likeness(known) if unknown else {}

    def describe(code: int) -> Diagnostic:
        label, row = ids.labels[code], int(np.argmax(ids.codes == code))
        like = by_likeness.get(_likeness(label))
        remedy = f"did you mean `{like}`?" if like else "correct the id, or add the security to `securities`"
        return warning(
            "unknown ids", f"`{label}` is in neither `prices` nor `securities`", remedy, place=place(row)
        )

    return first_few("unknown ids", unknown, describe)


def unlisted_ids(prices: Prices, listed: Collection[str], currencies: bool) -> list[Diagnostic]:
    """A security that misses its row in `securities` would silently take the index's currency."""
    by_likeness = _by_likeness(set(listed) - set(prices.ids))
    unlisted = [
        n
        for n, label in enumerate(prices.ids)
        if label not in listed and (currencies or _likeness(label) in by_likeness)
    ]

    def describe(column: int) -> Diagnostic:
        label, day = prices.ids[column], prices.days[np.argmax(prices.close[:, column] > 0)]
        like = by_likeness.get(_likeness(label))
        remedy = f"is it `{like}` there? Spell them alike" if like else "add its row, with its currency"
        message = f"`{label}` has prices, but no row in `securities`"
        return warning("unknown ids", message, remedy, place=prices.place(int(day), column))

    return first_few("unknown ids", unlisted, describe)


def respelt_ids(
    ids: Sequence[str], days_of: Callable[[int], Ints], place: Callable[[int, int], str]
) -> list[Diagnostic]:
    """Ids that are almost the same and never share a day are likely one, typed in two ways."""
    first: dict[str, int] = {}
    alike = [(m, n) for n, label in enumerate(ids) if (m := first.setdefault(_likeness(label), n)) != n]
    apart = [pair for pair in alike if not np.isin(days_of(pair[0]), days_of(pair[1])).any()]

    def describe(pair: tuple[int, int]) -> Diagnostic:
        rare, usual = sorted(pair, key=lambda n: len(days_of(n)))
        message = f"`{ids[rare]}` and `{ids[usual]}` are read as two ids, but never share a day"
        return warning(
            "unknown ids", message, "if they are one, spell them alike", place=place(days_of(rare)[0], rare)
        )

    return first_few("unknown ids", apart, describe)


def _likeness(label: str) -> str:
    """Spreadsheets drop leading zeros, and vendors write `BRK.B`, `BRK-B` or `BRKB`."""
    return key_of(label).lstrip("0")


def _by_likeness(labels: Collection[str]) -> Mapping[str, str]:
    return {_likeness(label): label for label in sorted(labels)}
