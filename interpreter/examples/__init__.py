"""Runs a rulebook's examples, with the interpreter that runs the index.

`needs` finds what the rules read and the example must give, `staging` puts the given values in place of the
rules behind them, `tables` makes market data of the rest, and `comparison` sets results beside expectations.
"""
