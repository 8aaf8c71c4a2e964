"""A `Plan` to its guideline document, and plain tables to the run report."""
