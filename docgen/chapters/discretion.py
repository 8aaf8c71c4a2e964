"""The chapter on disruption, and on what the committee may decide."""

from collections.abc import Iterator

from docgen.marks import mark, see
from docgen.outline import Block, Provision, Section, blocks, provision, section, table
from docgen.wording.english import counted, ordinal, sentences, series
from docgen.wording.writer import Writer
from dsl.plan.calculation import Calculation, Outage
from dsl.plan.node import walk
from dsl.plan.steps import Cover, Cut, Fill, Require

_DISRUPTED = "a Market Disruption Day"
_UNPRICED = "a Calculation Day on which an Index Component has no close"


def discretion(writer: Writer) -> Section | None:
    calculation = writer.rules.calculation
    if writer.rules.selection is None:
        return section(
            "disruption", "Market disruption", _outage(_DISRUPTED, "values", calculation.on_disruption)
        )
    return section(
        "disruption",
        "Disruption and discretion",
        section("outages", "Missing prices and market disruption", *_outages(calculation)),
        section(
            "decisions",
            "Decisions of the Committee",
            "Discretion takes the form of a decision of the Committee, which is recorded with its date and "
            f"its reason and becomes part of the data in {see('data')}. These decisions are possible:",
            table(("Decision", "Effect"), _decisions(writer)),
            "A removal or replacement that is dated on a day without a level moves to the next day that has "
            "one. Of an inclusion and an exclusion of the same security, the later stands.",
        ),
    )


def _decisions(writer: Writer) -> Iterator[tuple[str, str]]:
    rules = writer.rules
    pools = mark("echo", series(f"the {writer.term(pool)}" for pool in rules.pools)) if rules.pools else None
    yield (
        "Removal",
        (
            "The Index Component leaves after the close of the day, and its value is spread across the "
            "Index. If the Committee sets a price, that price is used in the day’s level. A later selection "
            "may choose the security again."
        ),
    )
    yield (
        "Replacement",
        (
            "After the close of the day, the Index Component is sold at the price used in that day’s level, "
            "and the proceeds buy another security at its Closing Price. That security takes its place"
            + (", and its Target Weight in any steps that remain." if rules.schedule.phase_days > 1 else ".")
        ),
    )
    yield "Inclusion", _inclusion(writer, pools)
    yield (
        "Exclusion",
        (
            f"At the next selection, the security is left out{f' of {pools}, and' if pools else ''} of the "
            "selection, from the first step on."
        ),
    )
    yield (
        "Composition",
        (
            "The securities and weights that the Committee sets are the whole composition of the first "
            "rebalance on or after the decision, and of any later one whose weights are set as of that date "
            "or earlier. They must total 100% to within 0.0001%, and are scaled to exactly 100%."
        ),
    )
    yield "Price", "The price that the Committee sets replaces or supplies one close, for every purpose."
    yield "Spin-off", f"One spin-off is given another of the treatments in {see('event-spin_off')}."
    yield "Disruption", "The day is a Market Disruption Day."


def _inclusion(writer: Writer, pools: str | None) -> str:
    steps = list(walk(writer.rules.selection))
    cuts = any(isinstance(step, Cut | Cover | Fill) for step in steps)
    if not (pools or cuts or any(isinstance(step, Require) for step in steps)):
        return "At the next selection, the security is selected too, provided that it is a Candidate."
    return sentences(
        "At the next selection, the security counts as meeting every requirement"
        + (f" and as part of {pools}" if pools else " and as part of the starting point")
        + ", provided that it is a Candidate.",
        f"It must still earn its place wherever a step of {see('components')} keeps only part of an order."
        * cuts,
    )


def _outages(calculation: Calculation) -> tuple[Block, ...]:
    unpriced, disrupted = calculation.on_missing_price, calculation.on_disruption
    waits = unpriced.days_without_level != 0
    rules = (
        [_outage(f"{_DISRUPTED} or {_UNPRICED}", "prices", unpriced, disrupted)]
        if unpriced == disrupted
        else [_outage(_UNPRICED, "prices", unpriced), _outage(_DISRUPTED, "prices", disrupted)]
    )
    return blocks(
        *rules,
        sentences(
            "Days of both kinds count towards one and the same run."
            * (waits and bool(unpriced.days_without_level or disrupted.days_without_level)),
            "For this purpose no close is expected of a security that is halted, has a frozen price, has "
            "ceased to trade or has yet to trade, or that the Committee removes at a price that it sets."
            * waits,
        ),
    )


def _outage(day: str, figures: str, rule: Outage, *alike: Outage) -> Provision:
    days = rule.days_without_level
    last = f"the level is calculated from the last available {figures}"
    then = (
        last
        if rule.then == "use last prices"
        else "the calculation stops until the Committee has decided how to proceed"
    )
    if days is None:
        text = f"No level is calculated on {day}."
    elif days == 0:
        text = f"On {day}, {then}."
    elif days == 1:
        text = f"No level is calculated on {day}. From the second such day in a row on, {then}."
    else:
        text = (
            f"No level is calculated on {day}, for up to {counted(days, 'such day')} in a row. From the "
            f"{ordinal(days + 1)} on, {then}."
        )
    return provision(text, origin=tuple(each.span for each in (rule, *alike)))
