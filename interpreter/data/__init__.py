"""Market data: read from files or DataFrames, checked, and held as arrays."""

from interpreter.data.dataset import Dataset, open_data
from interpreter.data.journal import FileReading, TableReading
from interpreter.data.published import read_levels

__all__ = ["Dataset", "FileReading", "TableReading", "open_data", "read_levels"]
