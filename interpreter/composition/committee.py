"""The committee's decisions on a composition."""

import numpy as np
from attrs import field, frozen

from dsl.diagnostics import fault
from interpreter.arrays import Floats, Ints
from interpreter.context import Context
from interpreter.data.model import Decision
from interpreter.days import NEVER, iso

# A committee writes a third as 0.33333333. What that leaves over must not fall out of the level.
_WRITTEN_TOLERANCE = 1e-6


@frozen(eq=False)
class Rulings:
    """`include` and `exclude` decisions, by column."""

    included: dict[int, Decision] = field(factory=dict)
    excluded: dict[int, Decision] = field(factory=dict)

    def __bool__(self) -> bool:
        return bool(self.included or self.excluded)


def rulings_for(context: Context, day: int) -> Rulings:
    """Those made since the selection before; the later of two on one security stands."""
    rulings, decisions = Rulings(), context.market.decisions("include", "exclude")
    if not decisions:
        return rulings
    previous, scheduled = context.past.selection_before(day), context.schedule.selection_days
    since = previous.day if previous else int(scheduled[scheduled < day].max(initial=-NEVER))
    for decision in decisions:
        if since < decision.day <= day:
            column = context.market.closes.column(decision.id, decision.place)
            rulings.included.pop(column, None)
            rulings.excluded.pop(column, None)
            (rulings.included if decision.decision == "include" else rulings.excluded)[column] = decision
    return rulings


def committee_weights(
    context: Context, after: int, until: int
) -> tuple[Ints, Floats, tuple[Decision, ...]] | None:
    """The latest composition that the committee set in these days."""
    decisions = [decision for decision in context.market.decisions("weight") if after < decision.day <= until]
    if not decisions:
        return None
    decisions = [decision for decision in decisions if decision.day == decisions[-1].day]
    by_column = {context.market.closes.column(one.id, one.place): one for one in decisions}
    columns = np.array(sorted(by_column))
    weights = np.array([by_column[column].value for column in columns.tolist()], float)
    if abs(weights.sum() - 1) > _WRITTEN_TOLERANCE:
        raise fault(
            f"the committee's weights of {iso(decisions[0].day)} total {100 * weights.sum():.6g}%, not 100%",
            "give one `weight` row for each security, as a fraction or a percent",
            place=decisions[0].place,
        )
    return columns, weights / weights.sum(), tuple(by_column[column] for column in columns.tolist())
