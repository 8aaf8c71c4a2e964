"""Syntax trees to a checked `Plan`.

1. `draft` merges the statements of the defaults, the includes and the rulebook, entry by entry.
2. `rules` checks one draft; `scope` checks each declaration when it is first used.
3. `plan` does so again for each amendment, and adds the index's details and the prose.
4. `examples` checks each example against the rules of its day.

A check raises `IdxError`, and the `Report` collects it at the statement. An `IdxError` with nothing in it
says that the cause is already reported.
"""
