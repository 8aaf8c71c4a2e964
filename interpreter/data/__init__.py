"""Market data: read from files or DataFrames, checked, and held as arrays."""

from interpreter.data.market import open_data

__all__ = ["open_data"]
