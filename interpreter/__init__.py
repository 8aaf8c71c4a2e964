"""A `Plan` and market data to levels, compositions and a journal."""
