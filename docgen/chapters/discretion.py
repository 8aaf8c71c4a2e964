"""The chapter on disruption, and on what the committee may decide."""

from docgen.marks import see
from docgen.outline import Provision, Section, provision, section, table
from docgen.wording.english import counted, ordinal
from dsl.plan.calculation import Outage
from dsl.plan.rulebook import Rules

_DECISIONS = (
    (
        "Removal",
        "The Index Component leaves after the close of the day, and its value is spread across the Index. "
        "If the Committee sets a price, that price is used in the day’s level.",
    ),
    (
        "Replacement",
        "After the close of the day, another security takes over the value of the Index Component.",
    ),
    (
        "Inclusion",
        "At the next selection, a Candidate passes every step of every pool, and every starting point and "
        "requirement of the selection. It must still earn its place wherever the selection keeps only the "
        "first securities of an order.",
    ),
    (
        "Exclusion",
        "At the next selection, the security is left out of every pool and of the selection itself.",
    ),
    (
        "Composition",
        "The securities and weights that the Committee sets take the place of those of one selection.",
    ),
    ("Price", "The price that the Committee sets takes the place of one close."),
    ("Spin-off", "One spin-off is given another treatment than the usual one."),
    ("Disruption", "The day is a Market Disruption Day."),
)


def discretion(rules: Rules) -> Section | None:
    calculation = rules.calculation
    disruption = _outage(
        calculation.on_disruption, "a Market Disruption Day", "prices" if rules.selection else "values"
    )
    if rules.selection is None:
        return section("disruption", "Market disruption", disruption)
    limits = (calculation.on_missing_price.days_without_level, calculation.on_disruption.days_without_level)
    counts_both = any(limits) and limits[0] != 0
    return section(
        "disruption",
        "Disruption and discretion",
        section(
            "outages",
            "Missing prices and market disruption",
            _outage(
                calculation.on_missing_price,
                "a Calculation Day on which an Index Component has no close",
                "prices",
            ),
            disruption,
            "Days of both kinds count towards one and the same run." if counts_both else None,
        ),
        section(
            "decisions",
            "Decisions of the Committee",
            "Discretion takes the form of a decision of the Committee, which is recorded with its date and "
            f"its reason and becomes part of the data in {see('data')}. These decisions are possible:",
            table(("Decision", "Effect"), _DECISIONS),
        ),
    )


def _outage(rule: Outage, day: str, figures: str) -> Provision:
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
    return provision(text, origin=(rule.span,))
