"""`data.toml`: what a data folder states because it cannot be guessed."""

import codecs
import tomllib
from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from attrs import Factory, evolve, frozen

from dsl.decoding import marked_encoding
from dsl.diagnostics import did_you_mean, fault
from interpreter.data.journal import Problems
from interpreter.data.layouts import LAYOUTS, Layout
from interpreter.data.spelling.dates import order_of
from interpreter.data.spelling.text import listed

SETTINGS_FILE = "data.toml"
AS_TRADED, SPLITS, SPLITS_AND_DIVIDENDS = "no", "splits", "splits and dividends"


@frozen
class Options:
    """What is stated about one file."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    sheet: str | None = None
    adjusted: str | None = None
    adjusted_until: date | None = None
    percent_sign: str | None = None
    columns: Mapping[str, str] = Factory(dict)  # our name to the file's header
    stated: Mapping[str, str] = Factory(dict)  # one value for a column that the file lacks


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _is_texts(value: object) -> bool:
    return _is_text(value) or (isinstance(value, list) and bool(value) and all(map(_is_text, value)))


def _is_encoding(value: Any) -> bool:
    try:
        return isinstance("".encode(codecs.lookup(value).name), bytes)
    except (LookupError, TypeError, ValueError):
        return False


_Rule = tuple[Callable[[Any], object], str]
_TEXT: _Rule = (_is_text, "text in quotes")
_NAMES: _Rule = (_is_texts, 'a name or pattern in quotes, or a list such as ["a.csv", "b*.csv"]')
_SECTION: _Rule = (lambda value: isinstance(value, Mapping), "a section")
_SPELLING: dict[str, _Rule] = {
    "encoding": (_is_encoding, 'an encoding such as "utf-8", "cp1252" or "shift_jis"'),
    "separator": (lambda value: value in (",", ";", "\t", "|", " "), r'",", ";", "\t", "|" or " "'),
    "decimal": (lambda value: value in (".", ","), '"." or ","'),
    "date_format": (
        lambda value: _is_text(value) and order_of(value),
        '"DD/MM/YYYY", "MM/DD/YYYY" or "YY/MM/DD"',
    ),
}
_OWN: dict[str, dict[str, _Rule]] = {
    "prices": {
        "adjusted": (
            lambda value: isinstance(value, bool) or value in (AS_TRADED, SPLITS, SPLITS_AND_DIVIDENDS),
            '"no", "splits" or "splits and dividends"',
        ),
        "adjusted_until": (
            lambda value: isinstance(value, date) and not isinstance(value, datetime),
            "a date without quotes, such as 2024-06-30",
        ),
    },
    "series": {"percent_sign": (lambda value: value in ("drop", "divide"), '"drop" or "divide"')},
}


def _rules(layout: Layout) -> dict[str, _Rule]:
    stated = dict.fromkeys(layout.stated, _TEXT)
    return {**_SPELLING, "sheet": _TEXT, "columns": _SECTION, **stated, **_OWN.get(layout.table, {})}


@frozen
class Settings:
    name: str  # for messages
    document: Mapping[str, Any]

    def patterns(self, table: str) -> list[str]:
        return _as_list(self.document.get(table, {}).get("file", []))

    def ignores(self, file: str) -> bool:
        return any(_matches(file, pattern) for pattern in _as_list(self.document.get("ignore", [])))

    def options(self, layout: Layout, file: str) -> Options:
        """The top level, overridden by the table's section, overridden by the file's."""
        own = {key: part for key, part in self.document.get("files", {}).items() if _matches(file, key)}
        problems = Problems(self.name)
        for pattern, section in own.items():
            self._check_section(section, layout, {}, f'files."{pattern}"', problems)
        problems.raise_any()
        options = Options()
        top = {key: value for key, value in self.document.items() if key in _SPELLING}
        for section in (top, self.document.get(layout.table, {}), *own.values()):
            options = _overridden(options, section, layout)
        return options

    def check(self) -> None:
        problems = Problems(self.name)
        top = {**_SPELLING, "ignore": _NAMES, "label": _TEXT, **dict.fromkeys(("files", *LAYOUTS), _SECTION)}
        self._check_keys(self.document, top, "", problems)
        for table, layout in LAYOUTS.items():
            if isinstance(section := self.document.get(table), Mapping):
                self._check_section(section, layout, {"file": _NAMES}, table, problems)
        if isinstance(files := self.document.get("files"), Mapping):
            self._check_keys(files, dict.fromkeys(files, _SECTION), "files", problems)
        problems.raise_any()

    def check_use(self, files: Mapping[str, Collection[str]]) -> None:
        """No section may be about a table or a file that is not there."""
        problems = Problems(self.name)
        for table in LAYOUTS:
            if self.document.get(table) and table not in files:
                remedy = f'add {table}.csv, name its file with `file = "…"`, or remove the section'
                problems.add(f"there are settings for `{table}`, but no such table", remedy, self.name)
        names = [name for table in files.values() for name in table]
        for pattern in self.document.get("files", {}):
            if not any(_matches(name, pattern) for name in names):
                remedy = (
                    did_you_mean(pattern, names) or "name the file as it is called inside the data folder"
                )
                problems.add(f"there are settings for `{pattern}`, but no table reads it", remedy, self.name)
        problems.raise_any()

    def _check_section(
        self,
        section: Mapping[str, Any],
        layout: Layout,
        more: dict[str, _Rule],
        where: str,
        problems: Problems,
    ) -> None:
        self._check_keys(section, _rules(layout) | more, where, problems)
        if isinstance(columns := section.get("columns"), Mapping):
            names = columns if layout.table in ("securities", "facts") else layout.synonyms  # any field
            self._check_keys(columns, dict.fromkeys(names, _TEXT), f"{where}.columns", problems)

    def _check_keys(
        self, section: Mapping[str, Any], rules: Mapping[str, _Rule], where: str, problems: Problems
    ) -> None:
        place = f"{self.name}, [{where}]" if where else self.name
        for key, value in section.items():
            if key not in rules:
                remedy = did_you_mean(str(key), rules) or f"the settings here are {listed(list(rules), 20)}"
                problems.add(f"`{key}` is not a setting here", remedy, place)
            elif not rules[key][0](value):
                problems.add(f"`{key}` cannot be {value!r}", f"it must be {rules[key][1]}", place)


def read_settings(path: Path) -> Settings:
    try:
        raw = path.read_bytes()
        text = raw.decode(marked_encoding(raw) or "utf-8")
        return Settings(path.name, tomllib.loads(text))
    except (OSError, ValueError, RecursionError) as error:
        remedy = 'save it as UTF-8, with lines such as `decimal = ","` under headings such as `[prices]`'
        raise fault(f"the settings cannot be read: {error}", remedy, place=path.name) from None


def check_spelling(stated: Mapping[str, str]) -> None:
    Settings("the options", stated).check()


def _as_list(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def _matches(file: str, pattern: str) -> bool:
    return file == pattern or fnmatchcase(file.lower(), pattern.replace("\\", "/").lower())


def _overridden(options: Options, section: Mapping[str, Any], layout: Layout) -> Options:
    plain = {key: value for key, value in section.items() if key not in ("file", "columns", *layout.stated)}
    if isinstance(plain.get("adjusted"), bool):
        plain["adjusted"] = SPLITS if plain["adjusted"] else AS_TRADED
    stated = {**options.stated, **{key: section[key] for key in layout.stated if key in section}}
    return evolve(options, **plain, stated=stated, columns={**options.columns, **section.get("columns", {})})
