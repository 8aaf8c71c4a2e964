"""How people write numbers, dates, headers and codes in a cell."""
