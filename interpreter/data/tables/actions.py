"""The `actions` table."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np
from attrs import evolve

from dsl.diagnostics import Diagnostic, did_you_mean, warning
from dsl.plan.calculation import SHARE_COUNT_EVENTS
from interpreter.arrays import Floats, Mask
from interpreter.data.columns import Coded, Texts, encode, join
from interpreter.data.journal import Journal, first_few
from interpreter.data.model import CASH, OF_LISTINGS
from interpreter.data.shapes import read_table
from interpreter.data.source import Source
from interpreter.data.spelling.codes import currency_of_sign, meanings
from interpreter.data.spelling.text import is_missing, key_of, listed, quoted
from interpreter.data.table import Table, is_empty, same_as_previous
from interpreter.data.tables.events import Events, sorted_order
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso

# The terms that each type needs, then those that it may have.
TERMS: Mapping[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    **dict.fromkeys(CASH, (("amount",), ())),
    **dict.fromkeys(SHARE_COUNT_EVENTS, (("ratio",), ())),
    "rights": (("ratio", "price"), ("amount",)),
    "repurchase": (("ratio", "price"), ()),
    **dict.fromkeys(("stock_distribution", "spin_off"), (("ratio", "other_id"), ())),
    "merger": ((), ("amount", "ratio", "other_id")),
    **dict.fromkeys(("takeover", "delisting", "nationalisation", "insolvency", "halt", "resume"), ((), ())),
}
_SPELLINGS = {key_of(name): name for name in TERMS} | {
    "cashdividend": "dividend",
    "regulardividend": "dividend",
    "stocksplit": "split",
    "rightsissue": "rights",
    "nationalization": "nationalisation",
}
_CurrencyOf = Callable[[str], str | None]
_MEANINGS = {
    "amount": "the cash per share",
    "ratio": "such as `2` or `3:2`",
    "price": "the price per share",
    "other_id": "the id of the other security",
}


def read_actions(
    sources: Sequence[Source],
    journal: Journal,
    ids: Collection[str],
    currency_of: _CurrencyOf,
) -> Events:
    table = read_table("actions", sources)
    events = Events(
        table.days("ex_date"),
        table.texts("id"),
        table.texts("type", lambda text: _SPELLINGS.get(key_of(text), text)),
        table.numbers("amount"),
        table.currencies("currency"),
        table.numbers("ratio", "ratio"),
        table.numbers("price"),
        table.texts("other_id", lambda text: "" if is_missing(text) and text not in ids else text),
        np.arange(len(table)),
        table.place,
    )
    table.need("ex_date", events.days == NO_DAY)
    table.need("id", events.ids.where(is_empty))
    _check_types(table, events.types)
    events = _without_unused_terms(table, events, journal)
    _check_terms(table, events)
    for term in ("amount", "price"):
        events = evolve(events, currencies=_signed_currencies(table, events, term, currency_of))
    table.problems.raise_any()
    return _without_repeats(table, events, journal, currency_of)


def _check_types(table: Table, types: Texts) -> None:
    table.need("type", types.where(is_empty))
    table.refuse(
        types.where(lambda name: name and name not in TERMS),
        lambda row: f"{quoted(types[row])} is not a type of action",
        lambda row: did_you_mean(types[row], TERMS) or f"the types are {listed(list(TERMS), 20)}",
    )


def _given(events: Events) -> dict[str, Mask]:
    numbers = {"amount": events.amounts, "ratio": events.ratios, "price": events.prices}
    return {name: ~np.isnan(values) for name, values in numbers.items()} | {
        "other_id": events.other_ids.where(bool)
    }


def _using(events: Events, term: str, needed: bool = False) -> Mask:
    return events.among(
        tuple(name for name, (needs, may) in TERMS.items() if term in (needs if needed else needs + may))
    )


def _without_unused_terms(table: Table, events: Events, journal: Journal) -> Events:
    # A 0, or a ratio of 1, is how some vendors say "does not apply".
    filler = {
        "amount": events.amounts == 0,
        "price": events.prices == 0,
        "ratio": np.isin(events.ratios, (0, 1)),
    }
    unused = {term: given & ~_using(events, term) for term, given in _given(events).items()}

    def describe(finding: tuple[int, str]) -> Diagnostic:
        row, term = finding
        message = f"a `{events.types[row]}` has no use for the `{term}` {table.cell(term, row)}"
        return warning("unused terms", message, "empty the cell, or correct the type", place=table.place(row))

    known = events.among(tuple(TERMS))
    found = [
        (int(row), term)
        for term, rows in unused.items()
        for row in np.flatnonzero(rows & known & ~filler.get(term, np.False_))
    ]
    journal.warn(*first_few("unused terms", sorted(found), describe))

    def cleared(term: str, values: Floats) -> Floats:
        return np.where(unused[term], np.nan, values)

    cash_merger = events.among(("merger",)) & (events.ratios == 0)
    return evolve(
        events,
        amounts=cleared("amount", events.amounts),
        ratios=np.where(cash_merger, np.nan, cleared("ratio", events.ratios)),
        prices=cleared("price", events.prices),
        other_ids=_emptied(events.other_ids, unused["other_id"]),
        currencies=_emptied(events.currencies, ~(_using(events, "amount") | _using(events, "price"))),
    )


def _emptied(texts: Texts, rows: Mask) -> Texts:
    return join([Coded(np.where(rows, len(texts.labels), texts.codes), [*texts.labels, ""])])


def _check_terms(table: Table, events: Events) -> None:
    def refuse(rows: Mask, complaint: str, remedy: str, term: str | None = None) -> None:
        def message(row: int) -> str:
            value = f" {table.cell(term, row)}" if term else ""
            return f"the `{events.types[row]}` of `{events.ids[row]}` has {complaint}{value}"

        table.refuse(rows, message, remedy)

    given, merger, ratios = _given(events), events.among(("merger",)), events.ratios
    for term, meaning in _MEANINGS.items():
        refuse(_using(events, term, needed=True) & ~given[term], f"no `{term}`", f"fill it in: {meaning}")
    remedy = (
        "give `amount` for cash, `ratio` and `other_id` for shares, or use "
        "`delisting` if the terms are unknown"
    )
    refuse(merger & ~given["amount"] & ~given["ratio"], "no terms", remedy)
    refuse(merger & given["ratio"] & ~given["other_id"], "a `ratio` but no `other_id`", "name the acquirer")
    refuse(events.amounts < 0, "the negative `amount`", "write the cash per share without a sign", "amount")
    refuse(events.prices < 0, "the negative `price`", "write the price per share without a sign", "price")
    refuse(ratios <= 0, "the impossible `ratio`", "it must be above zero", "ratio")
    buyback = events.among(("repurchase",))
    refuse(
        buyback & (ratios >= 1),
        "the impossible `ratio`",
        "write the fraction bought back, such as `0.1`",
        "ratio",
    )
    refuse(buyback & (events.prices == 0), "the impossible `price`", "it must be above zero", "price")
    remedy = "write the old shares per new share, such as `10`"
    refuse(
        events.among(("capital_reduction",)) & (ratios > 0) & (ratios < 1),
        "the impossible `ratio`",
        remedy,
        "ratio",
    )
    itself = given["other_id"].copy()
    itself[itself] = [events.other_ids[row] == events.ids[row] for row in np.flatnonzero(itself).tolist()]
    refuse(itself, "itself as `other_id`", "name the other security; its own shares are a `stock_dividend`")


def _signed_currencies(table: Table, events: Events, term: str, currency_of: _CurrencyOf) -> Texts:
    """`£0.12` is in pounds even if the listing is in pence."""
    if (signs := table.signs(term)) is None:
        return events.currencies
    rows = np.flatnonzero(signs.where(bool) & _given(events)[term])
    open_rows = np.zeros(len(events), dtype=bool)
    currencies = [code or "" for code in events.currencies.objects()]
    for row in rows.tolist():
        codes, assumed = meanings(signs[row]), currencies[row] or currency_of(events.ids[row])
        open_rows[row] = assumed is None and not currency_of_sign(signs[row])
        if assumed in codes or open_rows[row]:
            continue
        if currencies[row] or not currency_of_sign(signs[row]):
            message = f"the `{term}` {table.cell(term, row)} is not in {assumed}"
            table.problems.add(message, "give its currency's code in the `currency` column", table.place(row))
        currencies[row] = codes[0]
    table.note_signs(OF_LISTINGS, events.ids, signs, open_rows)
    return join([encode(currencies).renamed(str)])


def _without_repeats(table: Table, events: Events, journal: Journal, currency_of: _CurrencyOf) -> Events:
    keys = [key for key in events.sort_keys() if key is not events.currencies.codes]
    currencies = events.currencies
    order = sorted_order([*keys, -currencies.codes])  # of two, the one that names its currency is kept
    repeats = same_as_previous(order, keys)
    for n in np.flatnonzero(repeats).tolist():
        first, second = currencies[order[n - 1]], currencies[order[n]]
        repeats[n] = first == second or (second or currency_of(events.ids[order[n]]) or first) in meanings(
            first
        )

    def about(row: int) -> str:
        return f"the `{events.types[row]}` of `{events.ids[row]}` on {iso(events.days[row])}"

    def describe(n: int) -> Diagnostic:
        message = f"{about(order[n])} repeats {table.place(order[n - 1])}, and is applied once"
        remedy = "remove one row; if both were paid, write their sum in one"
        return warning("actions given twice", message, remedy, place=table.place(order[n]))

    journal.warn(*first_few("actions given twice", np.flatnonzero(repeats), describe))
    order = order[~repeats]
    counts = order[events.among(SHARE_COUNT_EVENTS)[order]]
    table.distinct(counts, keys[:3], events.ratios, "ratio", lambda row: f"the ratio of {about(row)}")
    table.problems.raise_any()
    return events.take(order)
