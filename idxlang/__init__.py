"""Write an index methodology once; calculate it and publish it from the same rulebook.

>>> book = idxlang.load("dynamic-allocation")
>>> book.run("data").levels
>>> book.document("guideline.pdf")
"""

from typing import TYPE_CHECKING

from dsl.diagnostics import Diagnostic, IdxError
from idxlang.rulebook import Rulebook, load

if TYPE_CHECKING:
    from idxlang.results import Results

__all__ = ["Diagnostic", "IdxError", "Results", "Rulebook", "load"]


def __getattr__(name: str) -> object:
    # Results need numpy, which checking a rulebook must not wait for.
    if name == "Results":
        from idxlang.results import Results

        return Results
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
