"""The tables of dated values: `fx`, `taxes`, `series` and `holidays`."""

import re
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np
from attrs import evolve

from dsl.diagnostics import IdxError
from interpreter.arrays import Floats, Ints
from interpreter.data.checks.ids import respelt_ids
from interpreter.data.checks.rates import opposed_rates
from interpreter.data.columns import Coded, Texts, join
from interpreter.data.journal import first_few_of_each
from interpreter.data.model import OF_SERIES, History
from interpreter.data.shapes import is_wide, long_part, match, read_table, wide_columns
from interpreter.data.source import Source
from interpreter.data.spelling.codes import currency_code, meanings, mic
from interpreter.data.spelling.text import quoted
from interpreter.data.table import Part, Reader, Table, is_empty
from interpreter.data.tables.events import RowPlace
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso, to_day

ALWAYS = to_day(date.min)  # the day of an undated tax rate
_PAIR = re.compile(r"([A-Za-z]{3})[-/._ ]?([A-Za-z]{3})(?:=X|=| Curncy)?", re.I)
_EXCHANGE = re.compile(r"\w+", re.ASCII)
_ECB_ORDER = ["USD", "JPY"], {"CZK", "DKK", "GBP", "HUF", "PLN", "RON", "SEK", "CHF", "ISK", "NOK", "ZAR"}


def read_series(sources: Sequence[Source]) -> dict[str, History]:
    series = series_of(read_table("series", sources))
    histories = list(series.values())

    def first_place(_: int, n: int) -> str:
        return (histories[n].place or str)(0)

    for source in sources[:1]:
        source.journal.warn(*respelt_ids(list(series), lambda n: histories[n].days, first_place))
    return series


def series_of(table: Table) -> dict[str, History]:
    days, ids, values = table.days("date"), table.texts("id"), table.numbers("value", "series")
    table.need("id", ids.where(is_empty) & ~np.isnan(values))
    if signs := table.signs("value"):
        table.note_signs(OF_SERIES, ids, signs, ~np.isnan(values))
    return _histories(table, days, ids, values, "value", lambda row: f"`{ids[row]}` on {iso(days[row])}")


def read_taxes(sources: Sequence[Source]) -> dict[str, History]:
    table = read_table("taxes", sources)
    days, countries, rates = table.days("date"), table.texts("country"), table.numbers("rate", "percent")
    table.need("country", countries.where(is_empty))
    table.need("rate", np.isnan(rates))
    table.refuse(
        (rates < 0) | (rates > 1),
        lambda row: f"the tax rate {table.cell('rate', row)} of `{countries[row]}` is outside 0 to 1",
        "write 15 per cent as `0.15` or `15%`",
    )
    days = np.where(days == NO_DAY, ALWAYS, days)
    return _histories(
        table, days, countries, rates, "rate", lambda row: f"the tax rate of `{countries[row]}`"
    )


def read_holidays(sources: Sequence[Source]) -> dict[str, Ints]:
    table = read_table("holidays", sources)
    days, exchanges = table.days("date"), table.texts("exchange", mic)
    table.need("date", days == NO_DAY)
    table.need("exchange", exchanges.where(is_empty))
    odd = exchanges.where(lambda text: text and not _EXCHANGE.fullmatch(text))
    table.refuse(
        odd, lambda row: f"{quoted(exchanges[row])} is not an exchange", "write its MIC, such as `XNYS`"
    )
    table.problems.raise_any()
    return {
        exchange: np.unique(days[exchanges.codes == code]) for code, exchange in enumerate(exchanges.labels)
    }


def read_fx(sources: Sequence[Source]) -> dict[tuple[str, str], History]:
    table = read_table("fx", sources, _fx_parts)
    days, rates = table.days("date"), table.numbers("rate")
    pairs = _pairs(table, rates)
    remedy = "correct it, or leave the cell empty"
    table.refuse(
        rates <= 0, lambda row: f"the {pairs[row]} rate is {table.cell('rate', row)}, not above zero", remedy
    )
    same = pairs.where(lambda pair: pair and pair[:3] == pair[4:])
    table.refuse(
        same & (np.abs(rates - 1) > 0), lambda row: f"the {pairs[row]} rate is not 1", "correct a currency"
    )
    rates = np.where(same, np.nan, rates)
    if signs := table.signs("rate"):
        odd = [bool(signs[row]) and pairs[row][4:] not in meanings(signs[row]) for row in range(len(table))]
        table.refuse(
            np.array(odd) & ~np.isnan(rates),
            lambda row: f"the {pairs[row]} rate is written in {signs[row]}",
            "a rate is the price of one `base` in `quote`: check which is which",
        )
    histories = _histories(table, days, pairs, rates, "rate", lambda row: f"{pairs[row]} on {iso(days[row])}")
    opposed = list(opposed_rates(histories))
    if errors := [one for one in opposed if one.severity == "error"]:
        table.problems.absorb(IdxError(*errors))
        table.problems.raise_any()
    for source in sources[:1]:
        source.journal.warn(*first_few_of_each(opposed))
    return {(pair[:3], pair[4:]): history for pair, history in histories.items()}


def _fx_parts(reader: Reader) -> list[Part]:
    sheet, source = reader.sheet, reader.source
    columns = match(sheet, lenient=True)
    if not is_wide(sheet, columns):
        return [_with_currencies(long_part(reader, match(sheet)))]
    wide, stated = wide_columns(sheet, columns), source.options.stated
    names = [name for name, _ in wide]
    if not stated and names[:2] == _ECB_ORDER[0] and _ECB_ORDER[1] <= set(names) and "EUR" not in names:
        stated = {"base": "EUR"}  # the European Central Bank's file
    if len(stated) > 1:
        raise source.fault(
            "`base` and `quote` are both stated, but the file has a column for each rate", "remove one"
        )
    side = "base" if "quote" in stated else "quote"
    return [
        _with_currencies(
            Part(reader, part, {**stated, side: name} if currency_code(name) else {"pair": name})
        )
        for name, part in wide
    ]


def _with_currencies(part: Part) -> Part:
    source, name = part.reader.source, part.stated.get("pair")
    if (part.has("base") and part.has("quote")) or "pair" in part.columns:
        return part
    if name and (found := _PAIR.fullmatch(name)):
        return evolve(part, stated={"base": found[1], "quote": found[2]})
    if name and currency_code(name) and part.has("base") != part.has("quote"):
        return evolve(part, stated={**part.stated, "quote" if part.has("base") else "base": name})
    subject = quoted(name or part.stated["quote"]) if name or "quote" in part.stated else "the file"
    remedy = "use the columns `base` and `quote`, or headers such as `EUR/USD`"
    message = f"{subject} does not say which currency buys which"
    raise source.fault(message, remedy + source.or_state('base = "EUR"', 'quote = "USD"'))


def _pairs(table: Table, rates: Floats) -> Texts:
    """Such as `EUR/USD`."""
    given = ~np.isnan(rates)
    bases, quotes = table.currencies("base"), table.currencies("quote")
    written = table.texts(
        "pair",
        lambda text: (
            "/".join(currency_code(code) or "" for code in found.groups())
            if (found := _PAIR.fullmatch(text))
            else ""
        ),
    )
    sizes = (len(bases.labels), len(quotes.labels), len(written.labels))
    combined = (bases.codes.astype(np.int64) * sizes[1] + quotes.codes) * sizes[2] + written.codes
    _, rows, codes = np.unique(combined, return_index=True, return_inverse=True)
    pairs = join(
        [
            Coded(
                codes,
                [
                    f"{bases[row]}/{quotes[row]}" if bases[row] and quotes[row] else written[row]
                    for row in rows
                ],
            )
        ]
    )
    remedy = "give `base` and `quote`, or a `pair` such as `EUR/USD`"
    if not table.problems.found:
        table.refuse(
            given & pairs.where(lambda pair: len(pair) != 7),
            lambda _: "the rate has no pair of currencies",
            remedy,
        )
    return pairs


def _histories(
    table: Table, days: Ints, keys: Texts, values: Floats, name: str, about: Callable[[int], str]
) -> dict[str, History]:
    given = ~np.isnan(values)
    table.need("date", given & (days == NO_DAY))
    rows = np.flatnonzero(given & (days != NO_DAY))
    rows = table.distinct(rows, [keys.codes.astype(np.int64), days], values, name, about)
    table.problems.raise_any()
    groups = np.split(rows, np.flatnonzero(np.diff(keys.codes[rows])) + 1)
    return {
        keys[some[0]]: History(days[some], values[some], RowPlace(table.place, some))
        for some in groups
        if len(some)
    }
