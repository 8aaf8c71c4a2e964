"""Parquet files, and Arrow columns as numpy arrays.

Buffers are read directly, because pyarrow's own `to_numpy` imports pandas, which is slower than most reads.
"""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from interpreter.arrays import Mask
from interpreter.data.columns import Coded, Column, end_to_end
from interpreter.data.formats.cells import as_cell, as_days
from interpreter.data.formats.sheet import Sheet
from interpreter.data.source import Source


def read_parquet(source: Source) -> Sheet:
    import pyarrow.parquet as parquet

    try:
        with source.content.open("rb") as stream:
            schema = parquet.read_schema(stream)
        texts = [field.name for field in schema if field.type in (pa.string(), pa.large_string())]
        with parquet.ParquetFile(source.content, read_dictionary=texts) as file:
            table = file.read()
        if len((schema.pandas_metadata or {}).get("column_indexes", ())) > 1:
            from interpreter.data.formats.frames import read_frame

            return read_frame(source, table.to_pandas())
        names, columns = list[str](), list[Column]()
        for name, column in zip(table.column_names, table.columns, strict=True):
            unnamed = name.startswith("__index_level_")
            if not (unnamed and pa.types.is_integer(column.type)) and not pa.types.is_nested(column.type):
                names.insert(0 if unnamed else len(names), "" if unnamed else name.strip())
                columns.insert(0 if unnamed else len(columns), from_arrow(column))
    except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
        raise source.fault(f"the Parquet file cannot be read: {error}", "download or save it again") from None
    return Sheet(source, names, columns, range(1, table.num_rows + 1))


def from_arrow(column: Any) -> Column:
    kind = column.type
    if pa.types.is_float32(kind) or pa.types.is_decimal(kind):
        # Through text, so that 101.1 is the float nearest 101.1 and not 101.0999984741211.
        return from_arrow(column.cast(pa.string()).cast(pa.float64()))
    if pa.types.is_float64(kind):
        return _array(column, np.float64, np.nan)
    if pa.types.is_integer(kind):
        if column.null_count:
            return from_arrow(column.cast(pa.float64(), safe=False))
        return _array(column, np.dtype(str(kind)).type, 0)
    if pa.types.is_date32(kind):
        days = _array(column, np.int32, 0).astype(np.int64).view("datetime64[D]")
        return _with_gaps(days, column, np.datetime64("NaT"))
    if pa.types.is_timestamp(kind):
        instants = _array(column, np.int64, np.iinfo(np.int64).min).view(f"datetime64[{kind.unit}]")
        return as_days(instants, kind.tz)
    if pa.types.is_null(kind):
        return np.full(len(column), np.nan)
    return _coded(column if pa.types.is_dictionary(kind) else column.dictionary_encode())


def _coded(column: Any) -> Column:
    chunks = column.unify_dictionaries().chunks
    labels = chunks[0].dictionary.to_pylist() if chunks else []
    if not pa.types.is_string(column.type.value_type):
        labels = [as_cell(label) for label in labels]
    code_type = np.dtype(str(column.type.index_type)).type
    codes = end_to_end([_buffer(chunk.indices, code_type) for chunk in chunks], code_type)
    if column.null_count:
        codes, labels = _with_gaps(codes.astype(np.int32), column, len(labels)), [*labels, ""]
    return Coded(codes, labels)


def _array(column: Any, dtype: type, gap: float) -> NDArray[Any]:
    return _with_gaps(end_to_end([_buffer(chunk, dtype) for chunk in column.chunks], dtype), column, gap)


def _buffer(chunk: Any, dtype: type) -> NDArray[Any]:
    if not len(chunk):
        return np.empty(0, dtype)
    return np.frombuffer(chunk.buffers()[1], dtype, len(chunk), chunk.offset * np.dtype(dtype).itemsize)


def _with_gaps(values: NDArray[Any], column: Any, gap: Any) -> NDArray[Any]:
    if not column.null_count:
        return values
    return np.where(np.concatenate([_present(chunk) for chunk in column.chunks]), values, gap)


def _present(chunk: Any) -> Mask:
    if not chunk.null_count:
        return np.ones(len(chunk), dtype=bool)
    bits = np.unpackbits(np.frombuffer(chunk.buffers()[0], np.uint8), bitorder="little")
    return bits[chunk.offset : chunk.offset + len(chunk)].view(bool)
