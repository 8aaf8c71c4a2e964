"""pandas DataFrames."""

from typing import Any

import numpy as np
import pandas as pd

from interpreter.data.columns import Coded, Column
from interpreter.data.formats.cells import as_cell, as_days
from interpreter.data.formats.header import field_and_owner
from interpreter.data.formats.sheet import Sheet
from interpreter.data.source import Source
from interpreter.data.spelling.text import text_of


def read_frame(source: Source, frame: Any) -> Sheet:
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(source.layout.quotes if frame.name is None else frame.name)
    if not isinstance(frame, pd.DataFrame):
        message = f"`{source.label}` is a {type(frame).__name__}, not a DataFrame"
        raise source.fault(message, "pass pandas DataFrames, or the path of a data folder")
    levels = [frame.index.get_level_values(n) for n in range(frame.index.nlevels)]
    levels = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    if frame.columns.nlevels == 1:  # an index that repeats a column adds nothing
        headers = frame.columns.tolist()
        levels = [level for level in levels if level.name is None or level.name not in headers]
    names, owners = _names(source, frame, [_name(level.name) for level in levels])
    columns = [_column(level) for level in levels]
    matrix = frame.to_numpy() if set(frame.dtypes.tolist()) == {np.dtype(np.float64)} else None
    columns += [_column(series) for _, series in frame.items()] if matrix is None else list(matrix.T)
    return Sheet(
        source, names, columns, range(1, len(frame) + 1), owners, matrix=matrix if len(levels) == 1 else None
    )


def _names(source: Source, frame: pd.DataFrame, index: list[str]) -> tuple[list[str], list[str] | None]:
    depth = frame.columns.nlevels
    rows = [[*index, *map(_name, frame.columns.get_level_values(n).tolist())] for n in range(depth)]
    if depth == 1:
        return rows[0], None
    if depth > 2 or len(index) != 1 or source.layout.table != "prices":
        remedy = "flatten them; only prices indexed by date may have two, for the field and the security"
        raise source.fault(f"the columns have {depth} levels", remedy)
    return field_and_owner(source, *rows)


def _name(label: object) -> str:
    return text_of(as_cell(label))


def _column(values: Any) -> Column:
    dtype = values.dtype
    if isinstance(dtype, pd.DatetimeTZDtype):
        return as_days(pd.DatetimeIndex(values).tz_convert(None).to_numpy(), dtype.tz)
    if isinstance(dtype, np.dtype) and dtype.kind == "M":
        return as_days(values.to_numpy(), None)
    if isinstance(dtype, np.dtype) and (dtype.kind in "iu" or dtype == np.float64):
        return np.asarray(values)
    if dtype.kind == "f":
        import pyarrow as pa

        from interpreter.data.formats.arrow import from_arrow

        return from_arrow(pa.chunked_array([pa.array(values, from_pandas=True)]))
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # cells that hold lists
        codes, distinct = pd.factorize(values.map(str))
    labels = [as_cell(label) for label in distinct.tolist()]
    if len(codes) and codes.min() < 0:
        return Coded(np.where(codes < 0, len(labels), codes), [*labels, ""])
    return Coded(codes, labels)
