"""What `idx run` is held against: `python -m benchmarks.bare DATA SIZE LEVELS.csv`. It checks nothing."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as parquet
from numpy.typing import NDArray

from benchmarks import plain


def read_prices(path: Path) -> tuple[NDArray[Any], list[str], plain.Floats]:
    """Dates, ids and closes, from either layout."""
    if "id" not in parquet.read_schema(path).names:
        table = parquet.ParquetFile(path).read()
        ids = [name for name in table.column_names if name != "date"]
        return table["date"].to_numpy(), ids, np.array([table[name].to_numpy() for name in ids]).T
    table = parquet.ParquetFile(path, read_dictionary=["id"]).read()
    names, days = table["id"].combine_chunks(), table["date"].dictionary_encode().combine_chunks()
    closes = np.full((len(days.dictionary), len(names.dictionary)), np.nan)
    closes[days.indices.to_numpy(), names.indices.to_numpy()] = table["close"].to_numpy()
    return days.dictionary.to_numpy(zero_copy_only=False), names.dictionary.to_pylist(), closes


def main(data: str, size: str, out: str) -> None:
    dates, ids, closes = read_prices(Path(data, "prices.parquet"))
    securities = parquet.ParquetFile(Path(data, "securities.parquet")).read().to_pydict()
    shares = dict(zip(securities["id"], securities["shares_outstanding"], strict=True))
    levels = plain.levels(dates, closes, np.array([shares[name] for name in ids]), int(size))
    lines = [f"{day},{level:.2f}\n" for day, level in zip(dates.astype("datetime64[D]"), levels, strict=True)]
    Path(out).write_text("date,PR\n" + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
