"""What holdings are valued at."""

from docgen.marks import see
from docgen.outline import Block, blocks, provision, table
from docgen.wording.english import quoted, sentences
from docgen.wording.writer import Writer
from dsl.plan.calculation import Rounding
from dsl.plan.declarations import IndexInput
from dsl.plan.rulebook import Index
from dsl.plan.steps import CASH


def prices(rounding: Rounding) -> tuple[Block, ...]:
    rounds_rates = rounding.fx is not None
    return blocks(
        sentences(
            "An Index Component is valued at its latest close on or before the day, in its Listing "
            "Currency. If a corporate action has gone ex since that close, the theoretical price of "
            f"{see('theoretical')} is used instead.",
            "It is rounded like a close." * (rounding.prices is not None),
        ),
        sentences(
            "The Exchange Rate is the latest rate on or before the day for the two currencies, quoted in "
            "either direction. Until they have one, it is crossed through the first currency, in the "
            "alphabetical order of the codes, against which both are quoted.",
            "Each leg of a cross takes its own latest "
            f"rate{', and only the result is rounded' * rounds_rates}.",
            "For a price in a minor unit, such as pence, the rate of the major currency is "
            f"{'rounded first and then ' * rounds_rates}divided by 100.",
            "For a security that is listed in the Index Currency, the Exchange Rate is 1.",
        ),
    )


def other_holdings(index: Index, writer: Writer) -> tuple[Block, ...]:
    """Series, other indices and cash, which a basket holds as if they were securities."""
    rows = [
        (
            writer.term(each),
            quoted(str(each.security)),
            *(
                ("Its published levels", each.plan.rules.variant(each.variant).currency)
                if isinstance(each, IndexInput)
                else ("Its values", index.currency)
            ),
        )
        for each in writer.rules.held_inputs.values()
    ]
    series = provision(
        "Each of the following counts as a security, and can be a Candidate like any other. It has no "
        "Exchange, no corporate actions and no other data:",
        table(("Holding", "Identifier", "Closes", "Listing Currency"), rows),
    )
    cash = (
        f"Cash is held as an Index Component with the Identifier {quoted(CASH)}, whose Closing Price is "
        f"always {index.currency}\u00a01. It earns no interest, and is never a Candidate. A cap or floor in "
        "a later step of the weighting applies to it as to any other security."
    )
    return blocks(series if rows else None, cash if writer.rules.holds_cash else None)
