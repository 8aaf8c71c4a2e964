"""Sequences of steps, with the branches that selection and weighting have in common."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from docgen.outline import Block, Listing, Paragraph, Provision, blocks, listing
from docgen.wording import screens, weights
from docgen.wording.english import lower
from docgen.wording.writer import Writer
from dsl.plan.node import Node
from dsl.plan.steps import Choice, Refer, Stage, Step, Tier
from dsl.source import Span

_CASES = "One of the following cases applies:"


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


def introduced(opening: str, provisions: Sequence[Provision], brief: str | None = None) -> tuple[Block, ...]:
    """Numbered steps under an opening that has no full stop. A lone step follows `brief`, if there is one."""
    match provisions:
        case [Provision((Paragraph(text), *rest), origin)]:
            if text == _CASES:
                text = f"{opening} according to the case that applies:"
            else:
                text = f"{brief}, {lower(text)}" if brief else f"{opening} as follows. {text}"
            return (Provision(blocks(text, *rest), origin),)
    return blocks(f"{opening} in the following steps:", Listing(tuple(provisions)))


def step(writer: Writer, rule: Step) -> Provision:
    with writer.one_step():
        return _step(writer, rule)


def _step(writer: Writer, rule: Step) -> Provision:
    match rule:
        case Refer():
            return writer.provision(
                rule,
                "The matter is referred to the Committee, which sets the securities and their weights. The "
                "calculation stops until it has done so.",
            )
        case Stage():
            return _case(writer, rule, f"If {writer.clause(rule.condition)}", rule.steps)
        case Choice():
            return writer.provision(rule, _CASES, listing(list(_cases(writer, rule)), numbered=True))
    return writer.provision(rule, *(screens.wording(writer, rule) or weights.wording(writer, rule)))


def _cases(writer: Writer, choice: Choice) -> Iterator[Provision]:
    for place, branch in enumerate(choice.branches):
        opening = f"{'Otherwise, if' if place else 'If'} {writer.clause(branch.condition)}"
        yield _case(writer, branch, opening, branch.steps)
    # `otherwise` has no node: it is what follows the last branch.
    last = choice.branches[-1].span
    end = max(each.span.end for each in (choice, *choice.otherwise))
    yield _case(writer, Node(span=Span(last.source, last.end, end)), "In any other case", choice.otherwise)


def _case(writer: Writer, node: Node, opening: str, steps: Sequence[Step]) -> Provision:
    own = writer.provision(node)  # the condition's formulas, before the steps claim them
    match sequence(writer, steps):
        case []:
            body = blocks(f"{opening}, nothing changes at this step.", *own.blocks)
        case [Provision((Paragraph(text), *rest), origin)] if not (own.blocks and text.endswith(":")):
            body = (Provision(blocks(f"{opening}, {lower(text)}", *own.blocks, *rest), origin),)
        case several if own.blocks:
            body = blocks(
                f"{opening}, the steps that follow are taken.", *own.blocks, Listing(tuple(several))
            )
        case several:
            body = blocks(f"{opening}, these steps are taken:", Listing(tuple(several)))
    return Provision(body, own.origin)
