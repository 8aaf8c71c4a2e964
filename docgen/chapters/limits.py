"""How the caps and floors of a weighting are met."""

from collections.abc import Sequence

from docgen.maths import Symbol, applied, total
from docgen.outline import Block, blocks, formula
from dsl.plan.steps import LargeWeightsCap, Limit, Step

_INFEASIBLE = (
    "The weights must total 100% before the first limit is applied. If the limits cannot all be met, the "
    "calculation stops."
)
_KEPT_TOTALS = (
    "Where a group keeps its total weight, that is the total which it had before those consecutive steps. It "
    "counts as a limit like any other."
)


def limits(steps: Sequence[Step]) -> tuple[Block, ...]:
    every = [step for step in steps if isinstance(step, Limit | LargeWeightsCap)]
    caps = [each for each in every if isinstance(each, Limit) and _is_on_each(each)]
    equal = [cap for cap in caps if cap.excess_equally]
    if not every:
        return ()
    if len(caps) == len(every) and len({cap.within for cap in caps}) == 1 and (not equal or len(caps) == 1):
        lasts = " A cap stays in force in all later steps." * (steps[-1] is not caps[0])
        return blocks(_sharing(caps, equally=bool(equal)) + lasts, _INFEASIBLE)
    return blocks(
        *_closest(),
        _KEPT_TOTALS * any(isinstance(each, Limit) and each.within is not None for each in every),
        f"Where the excess is shared equally, the method is different. {_sharing(equal, equally=True)} Only "
        "then are any earlier limits that this has broken met again, as above."
        if equal
        else None,
        _large_weights() if any(isinstance(each, LargeWeightsCap) for each in every) else None,
        _INFEASIBLE,
    )


def _is_on_each(limit: Limit) -> bool:
    return limit.bound == "cap" and not (limit.per or limit.total)


def _sharing(caps: Sequence[Limit], equally: bool) -> str:
    grouped = [cap.within is not None for cap in caps]
    group = " of the same group" + ", if the step names groups," * (not all(grouped)) if any(grouped) else ""
    uncapped = " or have none" * any(cap.where for cap in caps)
    return (
        f"A weight above its cap is reduced to the cap, and the excess is shared among the securities{group} "
        f"that are below their caps{uncapped}, "
        f"{'in equal amounts' if equally else 'in proportion to their weights'}. This is repeated until no "
        "weight exceeds its cap."
    )


def _closest() -> tuple[Block | str, ...]:
    weight = Symbol("w", "i", f"the weight of security {Symbol('i')} once the limits are met")
    before = Symbol("v", "i", "its weight before they are applied")
    return (
        "Limits in consecutive steps are met together, and stay in force in all later steps. Of all the "
        "sets of weights that total 100% and meet every limit in force, the one closest to the earlier "
        "weights is used. It is the one that minimises their relative entropy:",
        formula(total(weight * applied("ln", [weight / before]))),
        "In effect, each weight is multiplied by one factor that is common to all securities, and by one "
        "more for each group that it belongs to and that stands at its limit; it is then held within any "
        "cap or floor of its own. Securities that no limit touches therefore keep their proportions. A "
        "weight of zero stays zero, unless it has a floor of its own.",
    )


def _large_weights() -> str:
    k = Symbol("k")
    return (
        "The limit on the sum of the weights above a threshold is met last. If those weights exceed it once "
        "the other limits are met, they are put in order, highest first, with ties settled by the earlier "
        f"weight and then by Identifier. For each number {k}, a set of weights is found as above in which "
        f"the first {k} are together held to the limit, and every other is capped at the threshold. The "
        "closest of these sets is used. Where the limit concerns groups, the groups’ totals take the place "
        "of the weights."
    )
