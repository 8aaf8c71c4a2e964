"""Which files, sheets or DataFrames hold which table."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from attrs import evolve

from dsl.diagnostics import did_you_mean, fault, warning
from interpreter.data.checks.strays import table_like
from interpreter.data.formats.workbook import sheet_names
from interpreter.data.journal import Journal
from interpreter.data.layouts import LAYOUTS
from interpreter.data.settings import SETTINGS_FILE, Settings, read_settings
from interpreter.data.source import Source
from interpreter.data.spelling.text import key_of, listed

Catalogue = Mapping[str, list[Source]]

UNREAD = "unread files"  # the topic of their warnings
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_READABLE = re.compile(
    r"(.+?)(?:\.(?:csv|tsv|txt)(?:\.gz|\.zip)?|\.(?:xls[xmb]?|ods|parquet|pq|gz|zip))", re.I
)
_CLUTTER = re.compile(r"[._]|~\$|thumbs\.db$|desktop\.ini$|readme|licen[cs]e", re.I)
_NOT_DATA = (".idx", ".py", ".ipynb", ".md", ".pdf", ".html", ".png")
_RELATED_WORDS = {
    "actions": "action|dividend|^divs?$|split|^events?$|merger|spinoff|distribution|delisting",
    "prices": "price|^closes?$|^quotes?$|^volumes?$",
    "securities": "securit|^instruments?$|^universe$",
    "facts": "^facts?|fundamental",
    "fx": "^fx|fx$|forex|fxref|currenc|exchangerate",
    "taxes": "^tax|withholding",
    "series": "^series|^rates?$",
    "decisions": "decision|committee|override",
    "holidays": "holiday",
}


def stem_of(name: str) -> str | None:
    """`BRK.B` for `BRK.B.csv.gz`; None for a file of a kind that cannot be read."""
    found = _READABLE.fullmatch(name)
    return found[1] if found else None


def catalogue_frames(frames: Mapping[str, Any], journal: Journal) -> Catalogue:
    tables = dict(frames)
    document = tables.pop("settings", {})
    if not isinstance(document, Mapping):
        raise fault("`settings` must be a dictionary", f"give it the keys that {SETTINGS_FILE} would have")
    settings = Settings("`settings`", document)
    settings.check()
    journal.label = document.get("label")
    for name in tables:
        if name not in LAYOUTS:
            like = _resembled(str(name))
            remedy = f"did you mean `{like}`?" if like else f"the tables are {listed(list(LAYOUTS))}"
            raise fault(f"`{name}` is not a table", remedy)
        if settings.patterns(name):
            raise fault(f"`{name}` is a DataFrame, so it has no `file`", "remove that setting")
    settings.check_use({name: [name] for name in tables})
    return {
        name: [
            Source(name, frame, LAYOUTS[name], settings.options(LAYOUTS[name], name), journal, settings.name)
        ]
        for name, frame in tables.items()
    }


def catalogue_files(path: Path, journal: Journal) -> Catalogue:
    try:
        return _Finder(path if path.is_dir() else path.parent, journal).find(path)
    except OSError as error:
        raise fault(
            f"the data cannot be listed: {error.strerror}", "check its permissions", place=str(path)
        ) from None


class _Finder:
    def __init__(self, folder: Path, journal: Journal) -> None:
        self.folder, self.journal = folder, journal
        self.settings = Settings(SETTINGS_FILE, {})
        for path in folder.iterdir():
            if path.name.lower() == SETTINGS_FILE:
                self.settings = read_settings(path)
                self.settings.check()
                journal.label = self.settings.document.get("label")

    def find(self, path: Path) -> Catalogue:
        entries = self._entries(path) if path.is_dir() else [path]
        tables = {table: self._stated(table) for table in LAYOUTS if self.settings.patterns(table)}
        used = {each for sources in tables.values() for source in sources for each in source.content.parents}
        used |= {source.content for sources in tables.values() for source in sources}
        entries = [entry for entry in entries if entry not in used or entry == path]
        books = [path] if not path.is_dir() else _whole_workbooks(entries, bool(tables))
        for entry in entries:
            found = self._sheets(entry) if entry in books else self._named(entry)
            for table, sources in found:
                if self.settings.patterns(table):
                    continue
                if table in tables:
                    both = f"`{tables[table][0].label}` and `{sources[0].label}`"
                    raise fault(f"{both} both hold the `{table}` table", "remove or rename one of them")
                tables[table] = sources
        self.settings.check_use({table: [self._name(s.content) for s in tables[table]] for table in tables})
        return tables

    def _entries(self, folder: Path) -> list[Path]:
        entries = sorted(folder.iterdir())
        return [e for e in entries if not _CLUTTER.match(e.name) and not self.settings.ignores(self._name(e))]

    def _name(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _source(self, table: str, path: Path, in_folder: bool = False, sheet: str | None = None) -> Source:
        name, layout = self._name(path), LAYOUTS[table]
        options = self.settings.options(layout, name)
        options = evolve(options, sheet=options.sheet or sheet)
        label = f"{name}, sheet {options.sheet}" if options.sheet else name
        stem = stem_of(path.name) if in_folder else None
        return Source(label, path, layout, options, self.journal, SETTINGS_FILE, stem)

    def _stated(self, table: str) -> list[Source]:
        sources: list[Source] = []
        for pattern in self.settings.patterns(table):
            pattern = pattern.replace("\\", "/")
            if Path(pattern).anchor or ".." in Path(pattern).parts or not Path(pattern).parts:
                raise fault(
                    f"`{pattern}` is not inside the data folder", "move it there", place=SETTINGS_FILE
                )
            exact = (self.folder / pattern).exists()
            paths = (
                [self.folder / pattern] if exact else sorted(self.folder.glob(re.sub(r"\*+", "*", pattern)))
            )
            if not paths:
                remedy = did_you_mean(pattern, [path.name for path in self.folder.iterdir()])
                message = f"there is no file `{pattern}` for `{table}`"
                raise fault(message, remedy or "name it from the data folder", place=SETTINGS_FILE)
            for path in paths:
                if exact or not (_CLUTTER.match(path.name) or self.settings.ignores(self._name(path))):
                    sources += (
                        self._folder(table, path) if path.is_dir() else [self._source(table, path, not exact)]
                    )
        if not sources:
            raise fault(f"every file named for `{table}` is ignored", "change `ignore`", place=SETTINGS_FILE)
        return list({source.label: source for source in sources}.values())

    def _named(self, entry: Path) -> list[tuple[str, list[Source]]]:
        table = (entry.name if entry.is_dir() else stem_of(entry.name) or "").lower()
        if table in LAYOUTS and not self.settings.patterns(table):
            return [(table, self._folder(table, entry) if entry.is_dir() else [self._source(table, entry)])]
        if entry.name.lower() != SETTINGS_FILE and entry.suffix.lower() not in _NOT_DATA:
            self._pass_over(entry.name.partition(".")[0], entry.name, entry)
        return []

    def _folder(self, table: str, folder: Path) -> list[Source]:
        sources = []
        for path in self._entries(folder):
            if stem_of(path.name) and not path.is_dir():
                sources.append(self._source(table, path, in_folder=True))
            else:
                self._warn(
                    self._name(path),
                    f"`{table}` is read from CSV, Excel and Parquet files directly in its folder",
                )
        if not sources:
            message = f"the `{self._name(folder)}` folder holds no CSV, Excel or Parquet file"
            raise fault(message, "put the files directly in it, or remove it", place=self._name(folder))
        return sources

    def _sheets(self, book: Path) -> list[tuple[str, list[Source]]]:
        found = []
        for sheet in sheet_names(book):
            stated = [t for t in LAYOUTS if self.settings.options(LAYOUTS[t], book.name).sheet == sheet]
            for table in stated or [key_of(sheet)]:
                if table in LAYOUTS and self.settings.options(LAYOUTS[table], book.name).sheet in (
                    None,
                    sheet,
                ):
                    found.append((table, [self._source(table, book, sheet=sheet)]))
                elif not self.settings.ignores(sheet):
                    self._pass_over(sheet, f"{book.name}, sheet {sheet}", book, sheet)
        return found

    def _pass_over(self, name: str, label: str, path: Path, sheet: str | None = None) -> None:
        if label.lower().endswith(".toml") or label.lower().startswith(SETTINGS_FILE):
            if get_close_matches(name.lower(), ["data"]):
                self._warn(label, f"settings are read from `{SETTINGS_FILE}`")
        elif table := _resembled(name) or (path.is_file() and stem_of(path.name) and table_like(path, sheet)):
            self._warn(
                label, f"if it belongs to `{table}`, put its rows in {table}.csv or name it with `file`"
            )

    def _warn(self, label: str, advice: str) -> None:
        remedy = f"{advice}; if it is not data, list it under `ignore` in {SETTINGS_FILE}"
        self.journal.warn(warning(UNREAD, f"`{label}` is not read", remedy, place=label))


def _whole_workbooks(entries: list[Path], any_stated: bool) -> list[Path]:
    """Workbooks with a sheet per table: `data.xlsx`, or the only workbook in a folder with no other table."""
    books = [entry for entry in entries if entry.suffix.lower() in WORKBOOKS]
    others = any_stated or any((stem_of(entry.name) or entry.name).lower() in LAYOUTS for entry in entries)
    return (
        books if len(books) == 1 and not others else [book for book in books if book.stem.lower() == "data"]
    )


def _resembled(name: str) -> str | None:
    key = key_of(name)
    related = [table for table, words in _RELATED_WORDS.items() if re.search(words, key)]
    return next(iter(related or get_close_matches(key, LAYOUTS, 1, 0.75)), None)
