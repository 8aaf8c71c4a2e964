"""Data that is valid but implausible. These checks need no rulebook."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from dsl.diagnostics import Diagnostic, warning
from interpreter.arrays import Ints, Mask
from interpreter.data.checks.actions import ActionChecks, split_like
from interpreter.data.checks.scan import equal_runs, histories, uneven_columns
from interpreter.data.journal import first_few_of_each
from interpreter.data.model import History, MarketData, Prices
from interpreter.data.spelling.codes import major
from interpreter.days import iso

JUMP = 1.8  # a close this many times the last, or the last this many times it
QUIET_JUMP = 1.45  # enough, on a day of ordinary volume
WILD_JUMP = 3.0  # too much to put down to news, however heavy the trading
STALE_VALUES = 15  # equal closes or rates in a row
PEGGED_VALUES = 250  # a rate that holds this long is fixed
GAP_DAYS = 30
LONE_DAYS = 366

# The scan reads every close, and is the same for all the rulebooks of a family.
_uneven: WeakKeyDictionary[Prices, Mask] = WeakKeyDictionary()


def suspects(
    data: MarketData, columns: Sequence[int] | Ints | None = None, currencies: Collection[str] = ()
) -> list[Diagnostic]:
    """Warnings about prices, actions and exchange rates.

    `columns` restricts them to some securities. Rates are checked for those securities' currencies and for
    `currencies`, which should hold the index's.
    """
    if not data.has("prices"):
        return []
    prices, found = data.prices(), list[Diagnostic]()
    chosen = np.arange(len(prices.ids)) if columns is None else np.unique(np.asarray(columns, dtype=np.int64))
    listings = data.field("currency", "text").undated if data.has_field("currency") else None
    with np.errstate(all="ignore"):
        actions = ActionChecks(prices, data.actions(), listings, chosen)
        found += [*_lone_days(prices), *_closes(prices, chosen, actions), *actions.check()]
        if listings is not None:
            currencies = {*currencies, *listings[chosen].tolist()}
        for pair, history in _rates_in_use(data, set(map(major, currencies))):
            found += _rates("/".join(pair), history, prices.days)
    return first_few_of_each(found)


def _lone_days(prices: Prices) -> Iterator[Diagnostic]:
    for row in np.flatnonzero(np.diff(prices.days) > LONE_DAYS):
        odd = row if row < len(prices.days) / 2 - 1 else row + 1
        message = f"no security has a close between {iso(prices.days[row])} and {iso(prices.days[row + 1])}"
        place = prices.place(int(prices.days[odd]), int(np.argmax(prices.close[odd] > 0)))
        yield warning("stray dates", message, "check the year", place=place)


def _closes(prices: Prices, chosen: Ints, actions: ActionChecks) -> Iterator[Diagnostic]:
    least = JUMP if prices.volume is None else QUIET_JUMP
    if len(chosen) > len(prices.ids) / 8:
        if prices not in _uneven:
            _uneven[prices] = uneven_columns(prices.close, least)
        chosen = chosen[_uneven[prices][chosen]]
    for column, rows, closes in histories(prices.close, chosen):
        days, name = prices.days[rows], f"`{prices.ids[column]}`"
        stale = [
            (a, b, f"stays at {closes[a]:g} from {{}} to {{}}") for a, b in equal_runs(closes, STALE_VALUES)
        ]
        # A day that no security has is not a gap: the closes may be monthly.
        gaps = (
            np.flatnonzero((np.diff(days) > GAP_DAYS) & (np.diff(rows) > 1))
            if len(rows) <= rows[-1] - rows[0]
            else ()
        )
        for first, last, text in stale + [(n, n + 1, "is missing between {} and {}") for n in gaps]:
            if not actions.suspends(column, days[first], days[last]):
                message = f"the close of {name} {text.format(iso(days[first]), iso(days[last]))}"
                remedy = "check the source; if trading was suspended, add `halt` and `resume` actions"
                yield warning("stale prices", message, remedy, place=prices.place(int(days[last]), column))
        moves = closes[1:] / closes[:-1]
        for n in np.flatnonzero((moves > least) | (moves < 1 / least)).tolist():
            if _unexplained(prices, column, rows, n, moves[n]) and not actions.explains(
                column, days[n], days[n + 1]
            ):
                message = (
                    f"{name} goes from {closes[n]:g} to {closes[n + 1]:g} on "
                    f"{iso(days[n + 1])} with no action"
                )
                undone = any(
                    0 <= m < len(moves) and abs(np.log(moves[m] * moves[n])) < 0.2 for m in (n - 1, n + 1)
                )
                yield warning(
                    "jumps with no action",
                    message,
                    _cause(moves[n], undone),
                    place=prices.place(int(days[n + 1]), column),
                )


def _unexplained(prices: Prices, column: int, rows: Ints, step: int, move: float) -> bool:
    """News brings heavy trading, and a split does not."""
    size = max(move, 1 / move)
    if rows[step + 1] - rows[step] > GAP_DAYS:
        return size > WILD_JUMP
    if prices.volume is None or size > WILD_JUMP:
        return True
    before = prices.volume[rows[max(0, step - 60) : step + 1], column]
    volume = prices.volume[rows[step + 1], column]
    if not volume > 0 or not (before > 0).any():
        return size > JUMP
    surge = volume / np.median(before[before > 0]) * min(move, 1)
    return bool(surge < 2 if size > JUMP else surge < 1.2 and split_like(move, 0.03))


def _cause(move: float, undone: bool) -> str:
    if abs(abs(np.log(move)) - np.log(100)) < 0.2:
        return (
            "it looks like pence for pounds, or cents for a whole unit: quote "
            "every close in the listing's currency"
        )
    if undone:
        return "it is undone at once, so one close is probably wrong"
    if ratio := split_like(move, 0.12):
        return f"if it was a split, add a `split` with the ratio `{ratio}` to `actions`"
    return "check the close, or add the spin-off, special dividend or split to `actions`"


def _rates_in_use(data: MarketData, currencies: set[str]) -> list[tuple[tuple[str, str], History]]:
    """A central bank's file has dozens of rates that no index needs, some of them long dead."""
    rates = data.fx()
    hubs = {code for code, pairs in Counter(code for pair in rates for code in pair).items() if pairs > 1}
    return [(pair, rates[pair]) for pair in rates if len(rates) == 1 or set(pair) <= currencies | hubs]


def _rates(name: str, history: History, priced: Ints) -> Iterator[Diagnostic]:
    days, values = history.days, history.values

    def note(topic: str, message: str, remedy: str, first: int, last: int) -> Iterator[Diagnostic]:
        if days[first] < priced[-1] and (days[last] > priced[0] or first == last):
            yield warning(
                topic, f"the {name} rate {message}", remedy, place=history.place and history.place(last)
            )

    def span(first: int, last: int) -> str:
        return f"from {iso(days[first])} to {iso(days[last])}"

    for first, last in equal_runs(values, STALE_VALUES):
        if last - first < PEGGED_VALUES and last - first < len(values) - 1:
            yield from note(
                "stale rates",
                f"stays at {values[first]:g} {span(first, last)}",
                "check the source",
                first,
                last,
            )
    unrated = np.diff(np.searchsorted(priced, days)) > 1
    for n in np.flatnonzero((np.diff(days) > GAP_DAYS) & unrated).tolist():
        yield from note(
            "stale rates", f"is not updated {span(n, n + 1)}", "add the rates in between", n, n + 1
        )
    if priced[-1] - days[-1] > GAP_DAYS:
        message = f"ends on {iso(days[-1])}, but the closes go on to {iso(priced[-1])}"
        yield from note("stale rates", message, "add the later rates", len(days) - 1, len(days) - 1)
    for n in np.flatnonzero(np.abs(np.diff(np.log(values))) > np.log(QUIET_JUMP)).tolist():
        message = f"goes from {values[n]:g} to {values[n + 1]:g} on {iso(days[n + 1])}"
        yield from note(
            "jumps in rates", message, "check that `base` and `quote` are the right way round", n, n + 1
        )
