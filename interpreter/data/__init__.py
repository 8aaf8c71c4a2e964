"""Market data: read from files or DataFrames, checked, and held as arrays."""
