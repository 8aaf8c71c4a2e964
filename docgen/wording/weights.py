"""The steps of the weighting."""

from collections.abc import Sequence

from attrs import evolve

from docgen.outline import Block, Provision, table
from docgen.wording.english import bare, capital, sentences
from docgen.wording.nouns import alike, groups
from docgen.wording.writer import Writer
from dsl.plan.expressions import Conditional, Constant, Expression
from dsl.plan.steps import CASH, Equal, Hold, LargeWeightsCap, Limit, Remainder, Step, Tier, Weigh


def wording(writer: Writer, step: Step) -> list[Block | str]:
    match step:
        case Equal(()):
            return ["Every selected security is given the same weight."]
        case Equal(per):
            return [
                f"Every {groups(writer, per)} among the selected securities is given the same weight, which "
                "is split equally among its securities."
            ]
        case Weigh(value, proportional=True):
            return [f"Each selected security is weighted in proportion to {writer.noun(value, nested=True)}."]
        case Weigh(Conditional() as value):
            return _switch(writer, value)
        case Weigh(value):
            return [f"Each selected security is given a weight equal to {writer.noun(value)}."]
        case Hold():
            return [_hold(writer, step)]
        case Tier(first, last, weight):
            who = "The security in position" if first == last else "Each security in positions"
            return [f"{who} {_positions(step)} of the selection is given a weight of {writer.noun(weight)}."]
        case Remainder():
            return [_remainder(writer, step)]
        case Limit():
            return [_limit(writer, step)]
        case LargeWeightsCap(threshold, limit, per):
            above = f"above {writer.noun(threshold)}"
            large = f"The weights that are {above}"
            if per:
                large = f"The total weights, taken for each {groups(writer, (per,))}, that are {above}"
            return [f"{large} may together come to no more than {writer.noun(limit)}."]
    return []


def tiers(writer: Writer, steps: Sequence[Tier]) -> Provision:
    rows = [(_positions(tier), capital(writer.noun(tier.weight))) for tier in steps]
    lead = "Each selected security is given the weight that goes with its position in the selection:"
    shown = writer.provision(steps[0], lead, table(("Position", "Weight of each security"), rows))
    return evolve(shown, origin=tuple(tier.span for tier in steps))


def _hold(writer: Writer, step: Hold) -> str:
    number = writer.noun(step.shares)
    held = "one share" if number == "1" else f"{number} shares"
    if not isinstance(step.shares, Constant):
        held = f"as many shares as {number}"
    return f"Each selected security is allotted {held}, so that the weights follow from the prices."


def _positions(tier: Tier) -> str:
    return str(tier.first) if tier.first == tier.last else f"{tier.first} to {tier.last}"


def _switch(writer: Writer, switch: Conditional) -> list[Block | str]:
    cases: list[tuple[str, Expression]] = []
    value: Expression = switch
    while isinstance(value, Conditional):
        cases.append((f"{'Otherwise, if' if cases else 'If'} {writer.clause(value.condition)}", value.value))
        value = value.otherwise
    cases.append(("Otherwise", value))
    lead = "Each selected security is given the weight that the table shows for its case:"
    return [lead, table(("Case", "Weight"), ((case, capital(writer.noun(weight))) for case, weight in cases))]


def _remainder(writer: Writer, step: Remainder) -> str:
    if step.how == "pro rata":
        return (
            "If the weights total less than 100%, they are all scaled up in proportion until they total 100%."
        )
    if step.to == CASH:
        return "Whatever is left of 100% is held in cash."
    if step.to is not None:
        return f"Whatever is left of 100% is added to the weight of {writer.security(step.to)}."
    how = f"in proportion to their {bare(writer.noun(step.by, 'the', True))}" if step.by else "equally"
    return (
        f"Whatever is left of 100% is shared {how} among the selected securities that have no weight yet, or "
        "among all of them if each already has one."
    )


def _limit(writer: Writer, step: Limit) -> str:
    return sentences(
        _bound(writer, step),
        "The excess is shared equally." * step.excess_equally,
        f"Each group of securities {alike(writer, (step.within,))} keeps its total weight."
        if step.within
        else None,
    )


def _bound(writer: Writer, step: Limit) -> str:
    bound = f"{'capped at' if step.bound == 'cap' else 'floored at'} {writer.noun(step.limit)}"
    if not step.per and not step.total:
        return (
            f"The weight of each security{f' {writer.relative(step.where)}' if step.where else ''} is "
            f"{bound}."
        )
    which = f"the securities {writer.relative(step.where, plural=True)}" if step.where else "all securities"
    if not step.per:
        return f"The total weight of {which} is {bound}."
    counting = f", counting only {which}," if step.where else ""
    return f"The total weight of each {groups(writer, (step.per,))}{counting} is {bound}."
