"""Write an index methodology once; calculate it and publish it from the same rulebook.

>>> book = idxlang.load("dynamic-allocation")
>>> book.run("data").levels
>>> book.document("guideline.pdf")
"""

from typing import TYPE_CHECKING

from dsl.diagnostics import Diagnostic, IdxError
from idxlang.rulebook import Rulebook, load

if TYPE_CHECKING:
    from idxlang.results import Results, verify

__all__ = ["Diagnostic", "IdxError", "Results", "Rulebook", "load", "verify"]


def __getattr__(name: str) -> object:
    # Results need numpy, which checking a rulebook must not wait for.
    if name in ("Results", "verify"):
        from idxlang import results

        return getattr(results, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
