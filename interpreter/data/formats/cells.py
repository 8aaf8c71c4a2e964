"""Typed values from workbooks, Parquet and DataFrames, as cells."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from interpreter.data.columns import Coded, Column
from interpreter.data.spelling.text import Cell

_UTC = ("UTC", "Etc/UTC", "GMT", "+00:00", "UTC+00:00")


def as_cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime):
        return value.isoformat() if value.tzinfo else value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, float | np.floating | Decimal):
        return float(str(value)) if not isinstance(value, float) else float(value)
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def as_days(instants: NDArray[Any], zone: Any) -> Column:
    """The dates that a clock in `zone` shows at these instants, which are in UTC if there is a zone."""
    if zone is not None and str(zone) not in _UTC:
        import pandas as pd

        instants = pd.DatetimeIndex(instants, tz="UTC").tz_convert(zone).tz_localize(None).to_numpy()
    if instants.view(np.int64).min(initial=0) == np.iinfo(np.int64).min:  # NaT
        days = instants.astype("datetime64[D]")
    else:  # the same, several times faster
        ticks = np.datetime64(1, "D").astype(instants.dtype).astype(np.int64)
        days = (instants.view(np.int64) // ticks).view("datetime64[D]")
    if str(zone) in _UTC and (instants > days).any():
        # As text, which keeps the time of day for the check that these are the exchange's own dates.
        distinct, codes = np.unique(instants, return_inverse=True)
        return Coded(codes, np.datetime_as_string(distinct, "s", "UTC").tolist())
    return days
