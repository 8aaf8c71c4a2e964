"""Plan nodes as English sentences and typeset formulas."""
