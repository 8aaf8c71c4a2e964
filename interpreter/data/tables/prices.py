"""The `prices` table, with the dividends, splits and currencies that price files carry."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import product

import numpy as np
from attrs import frozen

from interpreter.arrays import Floats, Ints
from interpreter.data.checks.ids import respelt_ids
from interpreter.data.columns import Coded, Texts, encode, join, repeated
from interpreter.data.model import OF_LISTINGS, Prices
from interpreter.data.settings import AS_TRADED, SPLITS, SPLITS_AND_DIVIDENDS
from interpreter.data.shapes import BAR_KEYS, read_table
from interpreter.data.source import Source
from interpreter.data.spelling.codes import currency_of_sign, meanings
from interpreter.data.table import Part, Table, is_empty
from interpreter.data.tables.events import Events
from interpreter.data.tables.grid import long_grid, wide_grid
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso

NOT_STATED = "not stated"
_PAID = ("dividend", "capital_gain")
_RAW_SPLIT_KEYS = {"splitcoefficient", "splitfactor", "splitratio"}  # Alpha Vantage, Tiingo, Quandl
# Yahoo, Nasdaq.com and Investing.com
_SPLIT_ADJUSTED = ({"open", "close", "adjclose"}, {"closelast"}, {"price", "vol", "change"})


@frozen(eq=False)
class Basis:
    """What a vendor has done to one security's closes."""

    adjusted: str
    stated: bool  # by the user, and not inferred from the headers
    until: date | None
    source: Source


@frozen(eq=False)
class Quotes:
    """The price files as they are, before the actions table has had its say."""

    prices: Prices
    events: Events
    bases: Mapping[str, Basis]  # by id, for those that may be adjusted
    currencies: Mapping[str, tuple[str, str]]  # by id: the currency and where it is given


def read_prices(sources: Sequence[Source]) -> Quotes:
    table = read_table("prices", sources)
    currencies = _currencies(table)
    if prices := wide_grid(table):
        return Quotes(prices, Events.none(), _bases(table), currencies)
    days, ids = table.days("date"), table.texts("id")
    events = _events(table, days, ids)
    prices = long_grid(table, days, ids)
    respelt = respelt_ids(prices.ids, lambda n: prices.days[prices.close[:, n] > 0], prices.place)
    sources[0].journal.warn(*respelt)
    return Quotes(prices, events, _bases(table), currencies)


def _bases(table: Table) -> dict[str, Basis]:
    by_reader = {id(part.reader): part for part in table.parts}
    by_sheet = {key: _basis(part) for key, part in by_reader.items()}
    if all(basis.adjusted == AS_TRADED for basis in by_sheet.values()):
        return {}
    bases: dict[str, Basis] = {}
    for part in table.parts:
        basis = by_sheet[id(part.reader)]
        for security in part.texts("id").labels:
            other = bases.setdefault(security, basis)
            if (other.adjusted, other.until) != (basis.adjusted, basis.until):
                if other.stated and basis.stated:
                    message = (
                        f"the closes of `{security}` are adjusted differently "
                        f"here and in {other.source.label}"
                    )
                    raise basis.source.fault(message, "take a security's closes from one source")
                bases[security] = Basis(NOT_STATED, False, None, basis.source)
    return {security: basis for security, basis in bases.items() if basis.adjusted != AS_TRADED}


def _basis(part: Part) -> Basis:
    source = part.reader.source
    basis = Basis(
        source.options.adjusted or _inferred(part),
        bool(source.options.adjusted),
        source.options.adjusted_until,
        source,
    )
    if basis.until and basis.adjusted not in (SPLITS, SPLITS_AND_DIVIDENDS):
        raise source.fault(
            "`adjusted_until` is stated, but not that the closes are adjusted", 'add `adjusted = "splits"`'
        )
    source.note(adjusted=basis.adjusted)
    return basis


def _inferred(part: Part) -> str:
    """From the headers, which give the vendor away."""
    sheet = part.reader.sheet
    keys = set(sheet.keys)
    if part.columns["close"] == part.columns.get("adjusted_close"):
        return SPLITS_AND_DIVIDENDS
    if "id" in part.stated and len(part.columns) == 2 and part.stated["id"] in sheet.names:
        return AS_TRADED  # wide: the headers are ids
    if keys & _RAW_SPLIT_KEYS:
        return AS_TRADED
    if any(signature <= keys for signature in _SPLIT_ADJUSTED):
        return SPLITS
    if "stocksplits" in keys or (sheet.owners and keys >= {"open", "high", "low"}):  # yfinance
        return SPLITS if "adjclose" in keys else SPLITS_AND_DIVIDENDS
    return NOT_STATED if keys & (BAR_KEYS | {"pxlast", "split", "splits", "adjclose"}) else AS_TRADED


def _events(table: Table, days: Ints, ids: Texts) -> Events:
    if not any(map(table.has, (*_PAID, "split"))):
        return Events.none()
    splits = _event_column(table, "split", days, ids)
    found = [("split", *splits)] + [("dividend", *_event_column(table, name, days, ids)) for name in _PAID]
    rows = np.concatenate([rows for _, rows, _ in found])
    types = encode(kind for kind, some, _ in found for _ in some).renamed(str)
    values = np.concatenate([values for _, _, values in found])
    is_split = np.arange(len(rows)) < len(splits[0])
    blank = repeated("", len(rows))
    nothing = np.full(len(rows), np.nan)
    written = [
        _dividend_currencies(table, name, ids, some)
        for name, (_, some, _) in zip(_PAID, found[1:], strict=True)
    ]
    currencies = join([repeated("", len(splits[0])), *written])
    amounts, ratios = np.where(is_split, np.nan, values), np.where(is_split, values, np.nan)
    return Events(
        days[rows],
        Coded(ids.codes[rows], ids.labels),
        types,
        amounts,
        currencies,
        ratios,
        nothing,
        blank,
        rows,
        table.place,
    )


def _dividend_currencies(table: Table, name: str, ids: Texts, rows: Ints) -> Texts:
    if (signs := table.signs(name)) is None:
        return repeated("", len(rows))
    codes = signs.renamed(currency_of_sign)
    table.note_signs(OF_LISTINGS, ids, signs, codes.where(is_empty))
    return codes.take(rows)


def _event_column(table: Table, name: str, days: Ints, ids: Texts) -> tuple[Ints, Floats]:
    """Vendors fill the days without an event with 0, or with 1 for splits."""
    values = table.numbers(name, "ratio" if name == "split" else "amount")
    table.refuse(values < 0, lambda row: f"the {name} {table.cell(name, row)} is negative", "correct it")
    given = (values > 0) & ((values != 1) | (name != "split"))
    table.need("date", given & (days == NO_DAY))
    table.need("id", given & ids.where(is_empty))
    keys = [days, ids.codes.astype(np.int64)]
    rows = table.distinct(
        np.flatnonzero(given & (days != NO_DAY)),
        keys,
        values,
        name,
        lambda row: f"the {name} of `{ids[row]}` on {iso(days[row])}",
    )
    return rows, values[rows]


def _currencies(table: Table) -> dict[str, tuple[str, str]]:
    """From a `currency` column or setting, or else from closes such as `£1.20` or their header."""
    signs, name = table.signs("close"), "currency" if table.has("currency") else "close"
    if not signs and name == "close":
        return {}
    ids, codes = table.texts("id"), table.currencies("currency")
    if signs:
        codes = _with_signs(table, codes, signs)
        table.note_signs(OF_LISTINGS, ids, signs, codes.where(is_empty))
    given = np.flatnonzero(codes.where(bool))
    securities = ids.codes.astype(np.int64)
    rows = given[np.unique(securities[given] * len(codes.labels) + codes.codes[given], return_index=True)[1]]
    rows = table.distinct(rows, [securities], codes.codes, name, lambda row: f"the currency of `{ids[row]}`")
    return {ids[row]: (codes[row], table.place(row)) for row in rows}


def _with_signs(table: Table, codes: Texts, signs: Texts) -> Texts:
    pairs = list(product(codes.labels, signs.labels))
    which = codes.codes.astype(np.int32) * len(signs.labels) + signs.codes
    clashes = np.array([bool(code and sign and code not in meanings(sign)) for code, sign in pairs])
    table.refuse(
        clashes[which],
        lambda row: f"the close is written in {signs[row]}, but its `currency` is {codes[row]}",
        "correct one of the two",
    )
    return join([Coded(which, [code or currency_of_sign(sign) for code, sign in pairs])])
