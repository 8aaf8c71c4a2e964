"""What each variant's basket held, and the journal of changes to it."""

from collections.abc import Iterator

import numpy as np

from interpreter.arrays import Values
from interpreter.basket.ledger import Entry, Ledger
from interpreter.citations import line_of
from interpreter.data.model import Decision
from interpreter.market.events import Event
from interpreter.results.levels import WEIGHT_PLACES
from interpreter.results.rows import stacked
from interpreter.results.table import Table, as_dates
from interpreter.rounding import rounded
from interpreter.run import Run

_HOLDINGS = ("date", "variant", "id", "shares", "price", "currency", "rate", "weight", "divisor")
_MOMENTS = ("open", "close", "after close")


def holdings(run: Run, daily: bool = False) -> Table:
    """As they stand after the changes at each day's close."""
    blocks = sorted(
        (
            block
            for code, walk in run.walks.items()
            for block in _holdings(run, code, walk.book.ledger, daily)
        ),
        key=lambda block: block[0][0],
    )
    rounding = run.plan.rules.calculation.rounding
    places = {"shares": rounding.shares, "divisor": rounding.divisor, "weight": WEIGHT_PLACES}
    return stacked(_HOLDINGS, blocks, places)


def adjustments(run: Run) -> Table:
    pairs = [(code, entry) for code, walk in run.walks.items() for entry in walk.book.ledger.entries]
    pairs.sort(key=lambda pair: (pair[1].day, _MOMENTS.index(pair[1].moment)))
    entries, calculation = [entry for _, entry in pairs], run.plan.rules.calculation
    lines = {id(entry.rule): entry.rule for entry in entries}
    line = {key: line_of(span) for key, span in lines.items()}
    columns: dict[str, Values] = {
        "date": as_dates([entry.day for entry in entries]),
        "variant": _text([code for code, _ in pairs]),
        "when": _text([entry.moment for entry in entries]),
        "id": _text(
            [None if entry.column is None else run.context.market.ids[entry.column] for entry in entries]
        ),
        "event": _text([entry.what for entry in entries]),
        "terms": _text([_terms(entry) for entry in entries]),
        "outcome": _text([entry.outcome for entry in entries]),
    }
    places = {}
    for name in ("shares_before", "shares_after", "divisor_before", "divisor_after"):
        places[name] = (
            calculation.rounding.shares if name.startswith("shares") else calculation.rounding.divisor
        )
        values = np.array([getattr(entry, name) for entry in entries], float)
        has_none = name.startswith("divisor") and calculation.formula == "shares"
        columns[name] = np.full(len(values), np.nan) if has_none else rounded(values, places[name])
    columns["rule"] = _text([line[id(entry.rule)] for entry in entries])
    columns["reason"] = _text(
        [entry.source.reason if isinstance(entry.source, Decision) else None for entry in entries]
    )
    return Table(columns, places)


def _holdings(run: Run, code: str, ledger: Ledger, daily: bool) -> Iterator[tuple[Values, ...]]:
    market, has_divisor = run.context.market, run.plan.rules.calculation.formula == "divisor"
    for day in run.days.tolist() if daily else sorted({*ledger.rebalance_days, int(run.days[-1])}):
        found = ledger.holding(day, after_close=True)
        assert found
        holding, size = found[0], len(found[0].columns)
        prices, rates = ledger.valued(holding, day)
        values = holding.shares * prices * rates
        yield (
            as_dates([day]).repeat(size),
            np.full(size, code, object),
            market.ids[holding.columns],
            holding.shares,
            prices,
            run.context.listings.currencies[holding.columns],
            rates,
            values / values.sum(),
            np.full(size, holding.divisor if has_divisor else np.nan),
        )


def _terms(entry: Entry) -> str | None:
    event = entry.source
    if isinstance(event, Decision):
        return None if event.value is None else f"value {event.value}"
    if not isinstance(event, Event):
        return None
    terms = [f"{name} {term:.12g}" for name in ("amount", "ratio", "price") if (term := getattr(event, name))]
    return " ".join([*terms, *filter(None, (event.currency, event.other_id))]) or None


def _text(items: list[str | None]) -> Values:
    return np.array(items, object)
