"""File formats and DataFrames, each read into a `Sheet` of uninterpreted cells."""
