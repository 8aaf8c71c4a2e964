"""Which securities an index holds, and at what weights."""
