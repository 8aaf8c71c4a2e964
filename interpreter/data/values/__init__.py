"""Makes numbers, days and text of a sheet's columns. What one cell leaves open, its column settles."""
