"""Writes invented tables as a data folder."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from interpreter.data.settings import SETTINGS_FILE
from interpreter.results.table import shielded

MOST_CSV_PRICES = 200_000
README = """\
All the data in this folder is invented: the prices, companies, corporate actions and rates were drawn at
random, even where an id is that of a real security. Only the exchanges' sessions are real. Levels that
are calculated from it say nothing about any real index.
"""
SETTINGS = """\
# Reports print this under their title. Remove it when the data is real.
label = "The market data is invented. These levels say nothing about any real index."
"""


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "README.txt").write_text(README, encoding="utf-8", newline="\n")
    (folder / SETTINGS_FILE).write_text(SETTINGS, encoding="utf-8", newline="\n")
    for name, table in tables.items():
        if name == "prices" and len(table) > MOST_CSV_PRICES:
            table.to_parquet(folder / "prices.parquet", index=False)
        else:
            _shielded(table).to_csv(
                folder / f"{name}.csv", index=False, encoding="utf-8", lineterminator="\n"
            )


def _shielded(table: pd.DataFrame) -> pd.DataFrame:
    """Ids and other texts may come from a rulebook."""
    changed = {}
    for name, cells in table.items():
        texts = [cell for cell in cells.unique() if isinstance(cell, str)] if cells.dtype.kind == "O" else []
        if formulas := {text: shielded(text) for text in texts if shielded(text) != text}:
            changed[str(name)] = cells.astype(object).replace(formulas)
    return table.assign(**changed).rename(columns=shielded)
