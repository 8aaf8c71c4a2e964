"""Matches a sheet's headers to a table's columns, and tells long, wide and one-security sheets apart."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches

import numpy as np

from dsl.diagnostics import IdxError, did_you_mean, warning
from interpreter.data.columns import Coded
from interpreter.data.formats.load import load
from interpreter.data.formats.sheet import Sheet, blank
from interpreter.data.journal import Problems
from interpreter.data.source import Source
from interpreter.data.spelling.numbers import parse_number
from interpreter.data.spelling.text import is_missing, key_of, listed, quoted, text_of
from interpreter.data.table import Part, Reader, Table

Columns = dict[str, int]
# Headers of a vendor's file for one security that the reader has no use for.
BAR_KEYS = frozenset(
    {"open", "high", "low", "pxopen", "pxhigh", "pxlow", "erster", "eröffn", "hoch", "tief", "change"}
)
_FRACTION = re.compile(r"[.,]\d*[1-9]\d*$")
# Headers that speak of an optional column, whatever else they say.
_HINTS = {
    "currency": re.compile(r"^(?!report).*(?:currenc|ccy|crncy)|^curr?$"),
    "dividend": re.compile(r"^(?!.*(?:yield|yld|date|adj|ratio)).*(?:dividend|distribution)|^(?:divs?|dps)$"),
    "split": re.compile(r"^(?!.*(?:adj|date)).*split"),
}
_DIVIDEND_CURRENCY = re.compile(r"div.*(?:currency|ccy)")
LONGEST_TICKER = 4  # `NAV`, `LAST` and `VOL` are tickers as well as headers


def read_table(
    name: str, sources: Sequence[Source], split: Callable[[Reader], list[Part]] | None = None
) -> Table:
    problems, parts = Problems(name), []
    for source in sources:
        try:
            parts += (split or parts_of)(Reader(load(source), problems))
        except IdxError as error:
            problems.absorb(error)
    problems.raise_any()
    return Table(parts, problems)


def parts_of(reader: Reader) -> list[Part]:
    sheet, source = reader.sheet, reader.source
    if sheet.owners:
        return _by_owner(reader, sheet.owners)
    columns = match(sheet, lenient=bool(source.layout.quotes))
    if is_wide(sheet, columns):
        wide, stated = wide_columns(sheet, columns), source.options.stated
        if len(wide) == 1 and (source.stem or "id" in stated):
            return [long_part(reader, wide[0][1])]
        if "id" in stated:
            raise source.fault("an `id` is stated, but the file has a column for each", "remove that setting")
        _refuse_text_column(sheet, wide)
        return [Part(reader, part, {**stated, "id": name}) for name, part in wide]
    return [long_part(reader, match(sheet))]


def match(sheet: Sheet, among: Sequence[int] | None = None, lenient: bool = False) -> Columns:
    """The position of each column that the table knows. Unless `lenient`, two for one name are refused."""
    source, among = sheet.source, range(len(sheet.names)) if among is None else among
    named = {name: _stated_column(sheet, among, header) for name, header in source.options.columns.items()}
    ranks, candidates = source.layout.ranks, dict[str, list[tuple[int, int]]]()
    for n in among:
        if (found := ranks.get(sheet.keys[n])) and found[0] not in named and n not in named.values():
            candidates.setdefault(found[0], []).append((found[1], n))
    for name, ranked in candidates.items():
        rivals = [n for rank, n in ranked if rank == min(ranked)[0]]
        if len(rivals) > 1 and not (lenient and name != source.layout.anchor):
            remedy = "remove or rename one" + source.or_state(f'columns.{name} = "{sheet.names[rivals[0]]}"')
            raise source.fault(
                f"the columns {listed([sheet.names[n] for n in rivals])} could each be `{name}`", remedy
            )
        named[name] = rivals[0]
    if sheet.names and 0 not in named.values() and (source.layout.quotes or sheet.keys[0] in ("", "index")):
        named.setdefault(source.layout.anchor, 0)
    return named


def is_wide(sheet: Sheet, columns: Columns) -> bool:
    source, layout = sheet.source, sheet.source.layout
    if not layout.quotes or layout.quotes in source.options.columns:
        return False
    keys = [columns[name] for name in ("id", "pair", "base", "quote") if name in columns]
    if any(not _holds_quotes(sheet, n) for n in keys):
        return False
    value = columns.get(layout.quotes, columns.get("adjusted_close"))
    bars = {"high", "low"} <= set(sheet.keys)
    if layout.table != "prices":  # one series among others may well be called `rate`
        return value is None or not (bars or layout.table == "fx" or source.stem or source.options.stated)
    headers = [(name, key) for name, key in zip(sheet.names, sheet.keys, strict=True) if key]
    known = [name for name, key in headers if key in BAR_KEYS or key in layout.ranks]
    words = sum(not name.isupper() or len(name) > LONGEST_TICKER for name in known)
    if value is not None and (len(sheet.keys[value]) > LONGEST_TICKER or len(known) == len(headers)):
        return False
    return not (bars or (words > len(headers) / 2 and (value is not None or words > 2)))


def wide_columns(sheet: Sheet, columns: Columns) -> list[tuple[str, Columns]]:
    """The header and the columns of each security, rate or series."""
    source, layout = sheet.source, sheet.source.layout
    _need(sheet, columns, {}, ["date"])
    found = []
    for n, name in enumerate(sheet.names):
        if name and n != columns["date"]:
            found.append((name, {"date": columns["date"], str(layout.quotes): n}))
        elif n not in (0, columns["date"]) and not (empty := blank(sheet.columns[n])).all():
            row = sheet.rows[int(np.argmin(empty))]
            raise source.fault(f"column {n + 1} has values but no header", "name it, or remove it", row)
    if not found:
        _need(sheet, columns, {}, [str(layout.quotes)])
    source.note(shape="wide", columns=(("date", sheet.names[columns["date"]]),))
    return found


def long_part(reader: Reader, columns: Columns, owner: str | None = None) -> Part:
    sheet, source, layout = reader.sheet, reader.source, reader.source.layout
    stated = dict(source.options.stated)
    for name in stated.keys() & columns.keys():
        message = f"`{name}` is stated, but the file has the column {quoted(sheet.names[columns[name]])}"
        raise source.fault(message, "remove that setting")
    key = next((name for name in ("id", "exchange") if name in layout.stated), "pair")
    if key in layout.synonyms and key not in columns and (owner := owner or source.stem):
        stated.setdefault(key, owner)
    if "adjusted_close" in columns:
        columns = {"close": columns["adjusted_close"], **columns}
    _need(sheet, columns, stated, layout.required)
    _warn_of_misspelt(sheet, columns)
    headers = tuple((name, sheet.names[n]) for name, n in sorted(columns.items(), key=lambda pair: pair[1]))
    source.note(shape="one id" if key in stated else "long", columns=headers)
    return Part(reader, columns, stated)


def _refuse_text_column(sheet: Sheet, wide: list[tuple[str, Columns]]) -> None:
    """It may be a long file whose id column has a header that the reader does not know."""
    for name, part in wide:
        column = sheet.columns[part[str(sheet.source.layout.quotes)]]
        if isinstance(column, Coded):
            texts = [text for cell in column.labels[:50] if not is_missing(text := text_of(cell))]
            if texts and not any(map(parse_number, texts)):
                message = (
                    f"the file is read as one column per id, but {quoted(name)} "
                    f"holds text: {quoted(texts[0])}"
                )
                remedy = "remove the column; if it holds the ids, call it `id`"
                raise sheet.source.fault(message, remedy + sheet.source.or_state(f'columns.id = "{name}"'))


def _warn_of_misspelt(sheet: Sheet, columns: Columns) -> None:
    """An optional column under a mistyped or unfamiliar header would go unnoticed."""
    source = sheet.source
    absent = {key_of(name): name for name in source.layout.synonyms if name not in columns and len(name) > 4}
    hints = {
        name: hint for name, hint in _HINTS.items() if name in absent and name not in source.options.stated
    }
    for n, (header, key) in enumerate(zip(sheet.names, sheet.keys, strict=True)):
        if n in columns.values():
            continue
        if source.layout.table in ("prices", "actions") and _DIVIDEND_CURRENCY.match(key):
            remedy = "list such dividends in `actions`, with their currency in its `currency` column"
            message = f"the column {quoted(header)} is not read"
            source.journal.warn(warning("unread columns", message, remedy, place=source.label))
            continue
        like = [each for each in get_close_matches(key, absent, 1, 0.8) if abs(len(each) - len(key)) < 2]
        like += [name for name, hint in hints.items() if hint.search(key)]
        if like and key not in source.layout.ranks:
            message = f"the column {quoted(header)} is not read as `{absent[like[0]]}`"
            remedy = "correct the header, or make it less alike if it is something else"
            source.journal.warn(warning("unread columns", message, remedy, place=source.label))


def _by_owner(reader: Reader, owners: Sequence[str]) -> list[Part]:
    groups: dict[str, list[int]] = {}
    for n, owner in enumerate(owners[1:], 1):
        groups.setdefault(owner, [0]).append(n)
    alone = len(groups) == 1 and reader.source.stem  # then the file's name is the id, as for any other
    parts = [long_part(reader, match(reader.sheet, among), alone or owner) for owner, among in groups.items()]
    if len(parts) > 1:
        reader.source.note(shape="wide")
    return parts


def _stated_column(sheet: Sheet, among: Sequence[int], header: str) -> int:
    found = [n for n in among if sheet.names[n] == header] or [
        n for n in among if sheet.keys[n] == key_of(header)
    ]
    if len(found) != 1:
        remedy = did_you_mean(header, sheet.names) if not found else "rename one of them"
        message = f"the settings name the column `{header}`, and there are {len(found) or 'none'}"
        raise sheet.source.fault(message, remedy or f"the columns are {listed(list(sheet.names))}")
    return found[0]


def _holds_quotes(sheet: Sheet, n: int) -> bool:
    """Whether a column headed `ID` or `RIC` is the prices of a security with that ticker."""
    column = sheet.columns[n]
    cells = column.labels[:200] if isinstance(column, Coded) else column[-200:].tolist()
    texts = [text for cell in cells if cell is not None and not is_missing(text := text_of(cell))]
    return sheet.names[n].isupper() and all(map(parse_number, texts)) and any(map(_FRACTION.search, texts))


def _need(sheet: Sheet, columns: Columns, stated: dict[str, str], names: Sequence[str]) -> None:
    source = sheet.source
    if missing := [name for name in names if name not in columns and name not in stated]:
        name = missing[0]
        settings = [f'columns.{name} = "…"', *([f'{name} = "…"'] if name in source.layout.stated else [])]
        remedy = "add it" if len(missing) == 1 else "add them"
        if (
            name == "id"
            and source.layout.quotes
            and source.stem is None
            and sheet.source.label != source.layout.table
        ):
            remedy += f", or move the file to {source.layout.table}/ID.csv"
        message = (
            f"there is no column {listed(missing)}; the columns are {listed([n for n in sheet.names if n])}"
        )
        raise source.fault(message, remedy + source.or_state(*settings))
