"""Market data as of a day: closes, rates, facts and events."""
