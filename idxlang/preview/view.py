"""What the page shows."""

from datetime import datetime

from attrs import frozen

from dsl.diagnostics import Diagnostic
from dsl.plan.rulebook import Plan
from idxlang.preview.figures import Figures


@frozen(eq=False)
class Save:
    """A state of the files that compiles."""

    time: datetime
    plan: Plan


@frozen(eq=False)
class Calculated:
    save: Save
    figures: Figures


@frozen
class Draft:
    """Of the latest save, but `good` and its document are of the last one with no error."""

    diagnostics: tuple[Diagnostic, ...] = ()
    good: Save | None = None
    document: bytes = b""


@frozen
class Comparison:
    """The last two saves that could be calculated, and the diagnostics of the last one that was tried."""

    tried: Save | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    latest: Calculated | None = None
    previous: Calculated | None = None


def unexpected(activity: str, error: Exception) -> Diagnostic:
    """A fault of ours must not end the preview, nor pass unseen."""
    return Diagnostic(
        f"idxlang failed while {activity}: {error!r}", "this is no fault of the rulebook's; please report it"
    )
