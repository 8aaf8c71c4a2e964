"""Sequences of steps, with the branches that selection and weighting have in common."""

from collections.abc import Sequence
from itertools import groupby

from docgen.outline import Block, Listing, Paragraph, Provision, blocks, listing
from docgen.wording import screens, weights
from docgen.wording.english import lower
from docgen.wording.writer import Writer
from dsl.plan.node import Node
from dsl.plan.steps import Choice, Refer, Stage, Step, Tier


def sequence(writer: Writer, steps: Sequence[Step]) -> list[Provision]:
    """One provision for each step, except that tiers which follow each other share a table."""
    found = []
    for tiered, group in groupby(steps, lambda step: isinstance(step, Tier)):
        run = list(group)
        if tiered and len(run) > 1:
            found.append(weights.tiers(writer, [tier for tier in run if isinstance(tier, Tier)]))
        else:
            found += [step(writer, each) for each in run]
    return found


def introduced(opening: str, provisions: Sequence[Provision]) -> tuple[Block, ...]:
    """Numbered steps under an opening that has no full stop. A single step needs no number."""
    if len(provisions) == 1:
        return blocks(f"{opening} as follows.", provisions[0])
    return blocks(f"{opening} in the following steps:", Listing(tuple(provisions)))


def step(writer: Writer, rule: Step) -> Provision:
    match rule:
        case Refer():
            return writer.provision(
                rule,
                "The matter is referred to the Committee, which sets the securities and their weights. The "
                "calculation stops until it has done so.",
            )
        case Stage(condition, steps):
            return _case(writer, rule, f"If {writer.clause(condition)}", steps)
        case Choice(branches, otherwise):
            cases = [
                _case(writer, each, f"{'Otherwise, if' if place else 'If'} {writer.clause(each.condition)}", each.steps)
                for place, each in enumerate(branches)
            ]  # fmt: skip
            cases.append(_case(writer, rule, "In any other case", otherwise))
            return writer.provision(
                rule, "One of the following cases applies:", listing(cases, numbered=True)
            )
    return writer.provision(rule, *(screens.wording(writer, rule) or weights.wording(writer, rule)))


def _case(writer: Writer, node: Node, opening: str, steps: Sequence[Step]) -> Provision:
    own = writer.provision(node)  # the condition's formulas, before the steps claim them
    match sequence(writer, steps):
        case []:
            body = blocks(f"{opening}, nothing changes at this step.")
        case [Provision((Paragraph(text), *rest), origin)]:
            body = (Provision(blocks(f"{opening}, {lower(text)}", *rest), origin),)
        case several:
            body = blocks(f"{opening}, these steps are taken:", Listing(tuple(several)))
    return Provision((*body, *own.blocks), own.origin)
