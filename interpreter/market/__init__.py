"""Market data as of a day: closes, rates, facts and events. Nothing here can see a later day."""
