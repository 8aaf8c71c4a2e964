"""The chapters on selection and weighting."""

from collections.abc import Sequence

from docgen.chapters.measures import Measures
from docgen.marks import plain, see
from docgen.maths import Symbol, applied, total
from docgen.outline import Block, Section, blocks, formula, provision, section
from docgen.wording import steps
from docgen.wording.english import counted, sentences
from docgen.wording.screens import is_fixed_list
from docgen.wording.usage import reached
from docgen.wording.writer import Writer
from dsl.plan.expressions import Name
from dsl.plan.node import Node, walk
from dsl.plan.steps import (
    Choice,
    Cover,
    Cut,
    Fill,
    From,
    Hold,
    LargeWeightsCap,
    Limit,
    Order,
    Pool,
    Refer,
    Require,
    Selection,
    Step,
    Weighting,
)


def selection(writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    if rules.selection is None:
        return None
    part = (rules.pools, rules.selection)
    return section(
        "selection",
        "Selection",
        "The Index Components are selected as of each Selection Day, from the data that was known on that day. "
        "Each step applies to the securities that the step before it has left.",
        section("candidates", "Candidates", _candidates(writer)),
        *measures.tables(part),
        *(_pool(writer, pool) for pool in rules.pools),
        section(
            "components",
            "Selection of the Index Components",
            _procedure(writer, "The Index Components are selected", rules.selection),
            *_safeguards(list(walk(part))),
        ),
        *measures.sections("selection", part),
    )


def weighting(writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    if rules.weighting is None:
        return None
    nodes = list(walk(rules.weighting))
    by_shares = all(isinstance(node, Hold) for node in nodes if isinstance(node, Step))
    day = "Weighting Day" if rules.schedule.weighing else "Selection Day"
    day += " and Reweighting Day" * bool(rules.schedule.reweights and not rules.schedule.weighing)
    opening = f"As of each {day}, the Target Weights are determined"
    reads_data = any(
        isinstance(node, Name) and node.type.per_security for node in reached(rules, rules.weighting)
    )
    outcome = sentences(
        None if by_shares else "The Target Weights must total 100%; if they do not, the calculation stops.",
        "It also stops if a value that a weight depends on is missing."
        if reads_data and not by_shares
        else None,
        "If a selected security is merged away, delisted, nationalised or declared insolvent by the Rebalance "
        "Day, it is dropped, and the other Target Weights are scaled up in proportion.",
    )
    return section(
        "weighting",
        "Weighting",
        section("target-weights", "Target Weights", _procedure(writer, opening, rules.weighting), outcome),
        section("limits", "How the limits are met", *_limits(nodes)),
        *measures.tables(rules.weighting),
        *measures.sections("weighting", rules.weighting),
    )


def _candidates(writer: Writer) -> Block:
    rules = writer.rules
    days = counted(rules.calculation.candidate_days, "calendar day")
    listed = any(
        isinstance(n, From) and is_fixed_list(writer, n.source) for n in walk((rules.pools, rules.selection))
    )
    return provision(
        sentences(
            f"A security is a Candidate if it has a close within the {days} up to and including the Selection "
            "Day, and no merger, delisting, nationalisation or insolvency has taken effect for it by then.",
            "For a security on a fixed list, any earlier close is enough." if listed else None,
        ),
        origin=("candidates",),
    )


def _pool(writer: Writer, pool: Pool) -> Section | None:
    title = writer.term(pool)
    return section(f"pool-{pool.name}", plain(title), _procedure(writer, f"The {title} is drawn", pool))


def _procedure(writer: Writer, opening: str, block: Pool | Selection | Weighting) -> Block:
    if not block.steps:
        return provision(f"{opening} from the Candidates, all of which are taken.", origin=(block.span,))
    if not isinstance(block, Weighting):
        opening = (
            opening.replace(" is drawn", " is determined")
            if _has_source(block.steps)
            else f"{opening} from the Candidates"
        )
    return provision(*steps.introduced(opening, steps.sequence(writer, block.steps)), origin=(block.span,))


def _has_source(sequence: Sequence[Step]) -> bool:
    match sequence:
        case [Choice(branches, otherwise), *_]:
            return all(_has_source(branch.steps) for branch in branches) and _has_source(otherwise)
    return bool(sequence) and isinstance(sequence[0], From | Refer)


def _safeguards(nodes: Sequence[Node]) -> list[str]:
    def uses(*kinds: type) -> bool:
        return any(isinstance(node, kinds) for node in nodes)

    text = sentences(
        "A security fails a requirement if a value that is needed to test it is missing." if uses(Require) else None,
        "Wherever securities are put in order, any tie that remains is settled by Identifier, in ascending "
        "order, and a missing value stops the calculation." if uses(Order, Cut, Cover, Fill) else None,
        "If a value that is needed to choose between cases is missing, the calculation stops." if uses(Choice) else None,
    )  # fmt: skip
    return [text] if text else []


def _limits(nodes: Sequence[Node]) -> tuple[Block, ...]:
    limits = [node for node in nodes if isinstance(node, Limit | LargeWeightsCap)]
    if not limits:
        return ()
    infeasible = (
        "The weights must total 100% before the first limit is applied. If the limits cannot all be met, the "
        "calculation stops."
    )
    if all(
        isinstance(each, Limit) and each.bound == "cap" and not (each.per or each.total) for each in limits
    ):
        return blocks(
            "A weight above its cap is reduced to the cap, and the excess is shared among the securities that "
            "are below their caps, in proportion to their weights. This is repeated until no weight exceeds "
            "its cap." + " A cap stays in force in all later steps." * (len(limits) > 1),
            infeasible,
        )
    weight = Symbol("w", "i", f"the weight of security {Symbol('i')} once the limits are met")
    before = Symbol("v", "i", "its weight before they are applied")
    return blocks(
        "Limits in consecutive steps are met together, and stay in force in all later steps. Of all the sets of "
        "weights that total 100% and meet every limit in force, the one closest to the earlier weights is "
        "used. It is the one that minimises their relative entropy:",
        formula(total(weight * applied("ln", [weight / before]))),
        "In effect, each weight is multiplied by one factor that is common to all securities, and by one more "
        "for each group that it belongs to and that stands at its limit; it is then held within any cap or "
        "floor of its own. Securities that no limit touches therefore keep their proportions. A weight of "
        "zero stays zero, unless it has a floor of its own.",
        _large_weights() if any(isinstance(each, LargeWeightsCap) for each in limits) else None,
        infeasible,
    )


def _large_weights() -> str:
    k = Symbol("k")
    return (
        f"The limit in {see('target-weights')} on the sum of the weights above a threshold is met last. If those "
        "weights exceed it once the other limits are met, they are put in order, highest first, with ties "
        f"settled by the earlier weight and then by Identifier. For each number {k}, a set of weights is found "
        f"as above in which the first {k} are together held to the limit, and every other is capped at the "
        "threshold. The closest of these sets is used. Where the limit concerns groups, the groups’ totals "
        "take the place of the weights."
    )
