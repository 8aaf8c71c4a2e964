"""Exchange sessions, calculation days, and the days on which an index is reviewed."""
