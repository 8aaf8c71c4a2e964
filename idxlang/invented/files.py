"""Writes invented tables as a data folder."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

MOST_CSV_PRICES = 200_000
README = """\
All the data in this folder is invented: the prices, companies, corporate actions and rates were drawn at
random, even where an id is that of a real security. Only the exchanges' sessions are real. Levels that
are calculated from it say nothing about any real index.
"""


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "README.txt").write_text(README, encoding="utf-8", newline="\n")
    for name, table in tables.items():
        if name == "prices" and len(table) > MOST_CSV_PRICES:
            table.to_parquet(folder / "prices.parquet", index=False)
        else:
            table.to_csv(folder / f"{name}.csv", index=False, encoding="utf-8", lineterminator="\n")
