"""Opens a data folder, or a mapping of DataFrames, in the clean layout."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from dsl.diagnostics import Diagnostic, fault
from interpreter.arrays import Floats, Ints, Values
from interpreter.data.model import Actions, Decision, Field, FieldKind, History, MarketData, Prices


def open_data(source: str | os.PathLike[str] | Mapping[str, Any]) -> MarketData:
    return _Data(source if isinstance(source, Mapping) else Path(source))


def _place(name: str, *_: object) -> str:
    return name


def _days(cells: Any) -> Ints:
    return np.array(list(cells), dtype="datetime64[D]").astype(np.int64)


def _number(text: str) -> float:
    new, _, old = text.partition(":")
    return float(new or "nan") / float(old or 1)


def _values(cells: Any, kind: FieldKind) -> Values:
    if kind == "text":
        return np.array([c or None for c in cells], dtype=object)
    if kind == "yes/no":
        return np.array([float(c.lower() == "true") if c else np.nan for c in cells])
    if kind == "date":
        return np.array([float(_days([c])[0]) if c else np.nan for c in cells])
    return np.array([_number(c) for c in cells], dtype=float)


class _Data:
    def __init__(self, source: Path | Mapping[str, Any]) -> None:
        self.source = source
        self.warnings: list[Diagnostic] = []
        self.kept: dict[Any, Any] = {}

    def has(self, table: str) -> bool:
        source = self.source
        return any(source.glob(f"{table}.*")) if isinstance(source, Path) else table in source

    def table(self, name: str, *columns: str) -> Any:
        import pandas as pd

        if name not in self.kept:
            if not self.has(name):
                frame = pd.DataFrame()
            elif isinstance(self.source, Path):
                frame = pd.read_csv(next(self.source.glob(f"{name}.*")), dtype=str, keep_default_na=False)
            else:
                frame = self.source[name]
                if isinstance(frame.index, pd.DatetimeIndex):
                    frame = frame.rename_axis("date").reset_index()
                frame = frame.astype(str).fillna("")
            self.kept[name] = frame
        return self.kept[name].assign(**{c: "" for c in columns if c not in self.kept[name]})

    def prices(self) -> Prices:
        if "grid" not in self.kept:
            if not self.has("prices"):
                raise fault("the data has no `prices` table", "add prices.csv")
            t = self.table("prices")
            t = t if "id" in t else t.melt("date", var_name="id", value_name="close")
            days, rows = np.unique(_days(t["date"]), return_inverse=True)
            columns, ids = t["id"].factorize(sort=True)

            def grid(name: str) -> Floats:
                cells = np.full((len(days), len(ids)), np.nan)
                cells[rows, columns] = _values(t[name], "number")
                return cells

            volume = grid("volume") if "volume" in t else None
            self.kept["grid"] = Prices(days, tuple(ids), grid("close"), volume, partial(_place, "prices"))
        prices: Prices = self.kept["grid"]
        return prices

    def priced(self, name: str, *columns: str) -> Any:
        t = self.table(name, "id", *columns)
        t = t.assign(_column=t["id"].map({id: n for n, id in enumerate(self.prices().ids)}))
        return t.dropna(subset="_column").astype({"_column": "int64"})

    def has_field(self, name: str) -> bool:
        return name in self.table("securities") or name in self.table("facts")

    def field(self, name: str, kind: FieldKind) -> Field:
        if not self.has_field(name):
            raise fault(f"the data has no `{name}` column", "add it to securities or facts")
        undated = None
        if name in self.table("securities"):
            t = self.priced("securities")
            undated = _values([""] * len(self.prices().ids), kind)
            undated[t["_column"].to_numpy()] = _values(t[name], kind)
        t = self.priced("facts", "date", name)
        t = t[t[name] != ""].sort_values(["_column", "date"]).drop_duplicates(["_column", "date"])
        values = _values(t[name], kind)
        return Field(undated, t["_column"].to_numpy(), _days(t["date"]), values, partial(_place, name))

    def actions(self) -> Actions:
        terms = ("type", "amount", "currency", "ratio", "price", "other_id")
        t = self.priced("actions", "ex_date", *terms).sort_values(["ex_date", "_column", *terms])
        cells = [_values(t[c], "number" if c in ("amount", "ratio", "price") else "text") for c in terms]
        kinds, amounts, currencies, ratios, prices, others = cells
        days, columns, place = _days(t["ex_date"]), t["_column"].to_numpy(), partial(_place, "actions")
        return Actions(days, columns, kinds, amounts, currencies, ratios, prices, others, place)

    def histories(self, name: str, keys: Any, value: str) -> dict[Any, History]:
        t = self.table(name, "date", "id", "base", "quote", "country", value)
        t = t.assign(date=t["date"].replace("", "1800-01-01")).sort_values("date")
        return {k: History(_days(g["date"]), _values(g[value], "number")) for k, g in t.groupby(keys)}

    def fx(self) -> Mapping[tuple[str, str], History]:
        return self.histories("fx", ["base", "quote"], "rate")

    def taxes(self) -> Mapping[str, History]:
        return self.histories("taxes", "country", "rate")

    def series(self) -> Mapping[str, History]:
        return self.histories("series", "id", "value")

    def decisions(self) -> tuple[Decision, ...]:
        t = self.table("decisions", "date", "decision", "id", "other_id", "value", "reason")
        found = []
        for r in t.sort_values(["date", "decision", "id"]).itertuples():
            value = r.value if r.decision == "spin_off" else float(r.value) if r.value else None
            day = int(_days([r.date])[0])
            found.append(Decision(day, r.decision, r.id or None, r.other_id or None, value, r.reason, ""))
        return tuple(found)

    def holidays(self) -> Mapping[str, Ints]:
        t = self.table("holidays", "exchange", "date")
        return {mic: np.unique(_days(g["date"])) for mic, g in t.groupby("exchange")}
