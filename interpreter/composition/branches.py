"""Which steps of a block apply on a day."""

from collections.abc import Callable, Iterator, Sequence

from dsl.diagnostics import fault
from dsl.plan.expressions import Expression
from dsl.plan.steps import Choice, Refer, Stage, Step
from interpreter.days import iso


def steps_taken(steps: Sequence[Step], holds: Callable[[Expression], bool], day: int) -> Iterator[Step]:
    """Lazy, so that each condition sees what the steps before it have done."""
    for step in steps:
        if isinstance(step, Choice):
            chosen = next(
                (branch.steps for branch in step.branches if holds(branch.condition)), step.otherwise
            )
            yield from steps_taken(chosen, holds, day)
        elif isinstance(step, Stage):
            yield from steps_taken(step.steps if holds(step.condition) else (), holds, day)
        elif isinstance(step, Refer):
            raise fault(
                f"the composition of {iso(day)} is referred to the committee, and no decision is on record",
                f"add a `weight` row dated {iso(day)} to `decisions` for each security that it chose",
                step.span,
            )
        else:
            yield step
