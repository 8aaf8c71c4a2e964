"""Market data: read from files or DataFrames, checked, and held as arrays."""

from interpreter.data.journal import FileReading, TableReading
from interpreter.data.market import Market, open_data
from interpreter.data.published import read_levels

__all__ = ["FileReading", "Market", "TableReading", "open_data", "read_levels"]
