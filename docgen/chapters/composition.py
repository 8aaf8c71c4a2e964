"""The chapters on selection and weighting."""

from collections.abc import Sequence

from docgen.chapters.limits import limits
from docgen.chapters.measures import Measures
from docgen.marks import plain, see
from docgen.outline import Block, Section, blocks, provision, section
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
    Order,
    Pool,
    Quota,
    Refer,
    Remainder,
    Require,
    Selection,
    Stage,
    Step,
    Take,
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
        candidates(writer),
        *measures.tables(part),
        *(_pool(writer, pool) for pool in rules.pools),
        section(
            "components",
            "Selection of the Index Components",
            _procedure(writer, "The selection", rules.selection),
            _safeguards(writer, list(walk(part))),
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
    fault = "the Target Weights do not total 100%"
    if any(isinstance(step, Remainder) for step in rules.weighting.steps):
        fault = "the weights exceed 100% before the remainder is dealt with"
    faults = [fault] * may_fall_short
    faults += ["a value that a weight depends on is missing or would make it negative"] * reads_data
    shares_rest = any(isinstance(step, Remainder) and step.how in ("equally", "by") for step in taken)
    outcome = sentences(
        "A selected security to which no step gives a weight is not held."
        * (any(isinstance(step, Tier) for step in taken) and not shares_rest),
        "If a merger, delisting, nationalisation or insolvency takes effect for a selected security by the "
        "Rebalance Day, it is dropped, and the other Target Weights are scaled up in proportion.",
        f"The calculation stops if {', or if '.join(faults)}." if faults else None,
    )
    return section(
        "weighting",
        "Weighting",
        provision(*procedure, origin=(rules.weighting.span,)),
        outcome,
        section("limits", "How the limits are met", *limits(taken)),
        *measures.tables(rules.weighting),
        *measures.sections("weighting", rules.weighting),
    )


def candidates(writer: Writer) -> Section | None:
    rules = writer.rules
    days = counted(rules.calculation.candidate_days, "calendar day")
    listed = any(
        isinstance(n, From) and is_fixed_list(writer, n.source) for n in walk((rules.pools, rules.selection))
    )
    rule = sentences(
        f"A security is a Candidate on a day if it has a close within the {days} up to and including that "
        "day, and no merger, delisting, nationalisation or insolvency has taken effect for it by then.",
        "For a security on a fixed list, any earlier close is enough." if listed else None,
        f"The securities include those of {see('holdings')}." if rules.held_inputs else None,
    )
    return section("candidates", "Candidates", provision(rule, origin=("candidates",)))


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


def _safeguards(writer: Writer, nodes: Sequence[Node]) -> str:
    def uses(*kinds: type) -> bool:
        return any(isinstance(node, kinds) for node in nodes)

    if not uses(Require, Cut, Cover, Fill, Order, Choice, Stage):
        return ""
    ordered = uses(Order, Cut, Cover, Fill)
    grouped = any(isinstance(node, Cut | Cover | Quota) and node.per for node in nodes)
    needs = [f"to put securities in order{' or in groups' * grouped}"] * ordered
    needs += ["to choose between cases"] * uses(Choice, Stage)
    assert writer.rules.weighting
    remainder = writer.rules.weighting.refuge
    refuge = writer.security(remainder.to) if remainder and remainder.to else None
    faults = ["there is no Candidate" if refuge else "no security is selected"]
    faults += [f"a value needed {' or '.join(needs)} is missing"] * bool(needs)
    return sentences(
        "A security fails a requirement if a value needed to test it is missing." * uses(Require),
        "A pass does not take a security for which a value that it needs is missing." * uses(Take),
        "Any tie that remains in an order is settled by Identifier, in alphabetical order." * ordered,
        refuge
        and f"If no security is selected, no step of the weighting applies, and 100% goes to {refuge}.",
        f"The calculation stops if {', or if '.join(faults)}.",
    )
