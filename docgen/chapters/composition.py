"""The chapters on selection and weighting."""

from collections.abc import Sequence

from docgen.chapters.measures import Measures
from docgen.marks import plain, see
from docgen.maths import Symbol, applied, total
from docgen.outline import Block, Section, blocks, formula, provision, section
from docgen.wording import steps
from docgen.wording.english import counted, sentences
from docgen.wording.screens import is_fixed_list, starting_point
from docgen.wording.writer import Writer
from dsl.plan.declarations import FieldInput
from dsl.plan.expressions import Name
from dsl.plan.node import Node, walk
from dsl.plan.steps import (
    Choice,
    Cover,
    Cut,
    Fill,
    From,
    LargeWeightsCap,
    Limit,
    Order,
    Pool,
    Refer,
    Require,
    Selection,
    Stage,
    Step,
    Tier,
    Weigh,
)


def selection(writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    if rules.selection is None:
        return None
    part = (rules.pools, rules.selection)
    backcast = any(isinstance(each, FieldInput) and each.backcast_from for each in rules.inputs)
    return section(
        "selection",
        "Selection",
        "The Index Components are selected as of each Selection Day, from the data that was known on that day"
        + (f", except as stated in {see('security-data')}." if backcast else ".")
        + " Each step applies to the securities that are left after the one before it.",
        section("candidates", "Candidates", _candidates(writer)),
        *measures.tables(part),
        *(_pool(writer, pool) for pool in rules.pools),
        section(
            "components",
            "Selection of the Index Components",
            _procedure(writer, "The selection", rules.selection),
            _safeguards(list(walk(part))),
        ),
        *measures.sections("selection", part),
    )


def weighting(writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    if rules.weighting is None:
        return None
    taken = [node for node in walk(rules.weighting) if isinstance(node, Step)]
    when = f"As of each {'Weighting' if rules.schedule.weighing else 'Selection'} Day"
    provisions = steps.sequence(writer, rules.weighting.steps)
    procedure = steps.introduced(f"{when}, the Target Weights are set", provisions, brief=when)
    may_fall_short = any(
        isinstance(step, Tier) or (isinstance(step, Weigh) and not step.proportional) for step in taken
    )
    reads_data = any(
        isinstance(node, Name)
        and node.origin != "parameter"
        and node.type.per_security
        and node.name != "selected"
        for node in walk(rules.weighting)
    )
    faults = ["the Target Weights do not total 100%"] * may_fall_short
    faults += ["a value that they depend on is missing or would make a weight negative"] * reads_data
    outcome = sentences(
        "If a merger, delisting, nationalisation or insolvency takes effect for a selected security by the "
        "Rebalance Day, it is dropped, and the other Target Weights are scaled up in proportion.",
        f"The calculation stops if {', or if '.join(faults)}." if faults else None,
    )
    return section(
        "weighting",
        "Weighting",
        provision(*procedure, origin=(rules.weighting.span,)),
        outcome,
        section("limits", "How the limits are met", *_limits(taken)),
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
            f"A security is a Candidate if it has a close within the {days} up to and including the "
            "Selection Day, and no merger, delisting, nationalisation or insolvency has taken effect for "
            "it by then.",
            "For a security on a fixed list, any earlier close is enough." if listed else None,
        ),
        origin=("candidates",),
    )


def _pool(writer: Writer, pool: Pool) -> Section | None:
    title = writer.term(pool)
    return section(f"pool-{pool.name}", plain(title), _procedure(writer, f"The {title}", pool))


def _procedure(writer: Writer, subject: str, block: Pool | Selection) -> Block:
    match block.steps:
        case ():
            words = blocks(f"{subject} consists of every Candidate.")
        case (From() as only,):
            words = (writer.provision(only, starting_point(writer, only, f"{subject} consists of")),)
        case (Require(only_if=None) as only,):
            words = (
                writer.provision(
                    only, f"{subject} consists of every Candidate {writer.relative(only.condition)}."
                ),
            )
        case _:
            opening = (
                f"{subject} is {'determined' if _has_source(block.steps) else 'drawn from the Candidates'}"
            )
            words = steps.introduced(opening, steps.sequence(writer, block.steps))
    return provision(*words, origin=(block.span,))


def _has_source(sequence: Sequence[Step]) -> bool:
    match sequence:
        case [Choice(branches, otherwise), *_]:
            return all(_has_source(branch.steps) for branch in branches) and _has_source(otherwise)
    return bool(sequence) and isinstance(sequence[0], From | Refer)


def _safeguards(nodes: Sequence[Node]) -> str:
    def uses(*kinds: type) -> bool:
        return any(isinstance(node, kinds) for node in nodes)

    if not uses(Require, Cut, Cover, Fill, Order, Choice, Stage):
        return ""
    ordered = uses(Order, Cut, Cover, Fill)
    needs = ["to put securities in order"] * ordered + ["to choose between cases"] * uses(Choice, Stage)
    return sentences(
        "A security fails a requirement if a value needed to test it is missing." * uses(Require),
        "Any tie that remains in an order is settled by Identifier, in alphabetical order." * ordered,
        "The calculation stops if no security is selected"
        + (f", or if a value needed {' or '.join(needs)} is missing." if needs else "."),
    )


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
            "A weight above its cap is reduced to the cap, and the excess is shared among the securities "
            "that are below their caps, in proportion to their weights. This is repeated until no weight "
            "exceeds its cap." + " A cap stays in force in all later steps." * (nodes[-1] is not limits[0]),
            infeasible,
        )
    weight = Symbol("w", "i", f"the weight of security {Symbol('i')} once the limits are met")
    before = Symbol("v", "i", "its weight before they are applied")
    return blocks(
        "Limits in consecutive steps are met together, and stay in force in all later steps. Of all the "
        "sets of weights that total 100% and meet every limit in force, the one closest to the earlier "
        "weights is used. It is the one that minimises their relative entropy:",
        formula(total(weight * applied("ln", [weight / before]))),
        "In effect, each weight is multiplied by one factor that is common to all securities, and by one "
        "more for each group that it belongs to and that stands at its limit; it is then held within any "
        "cap or floor of its own. Securities that no limit touches therefore keep their proportions. A "
        "weight of zero stays zero, unless it has a floor of its own.",
        _large_weights() if any(isinstance(each, LargeWeightsCap) for each in limits) else None,
        infeasible,
    )


def _large_weights() -> str:
    k = Symbol("k")
    return (
        f"The limit on the sum of the weights above a threshold is met last. If "
        "those weights exceed it once the other limits are met, they are put in order, highest first, with "
        f"ties settled by the earlier weight and then by Identifier. For each number {k}, a set of weights "
        f"is found as above in which the first {k} are together held to the limit, and every other is "
        "capped at the threshold. The closest of these sets is used. Where the limit concerns groups, the "
        "groups’ totals take the place of the weights."
    )
