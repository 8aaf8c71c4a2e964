"""What holdings are valued at, and how figures are rounded and compared."""

from docgen.marks import see, term
from docgen.outline import Block, blocks, provision, table
from docgen.wording.english import counted, quoted, sentences
from docgen.wording.usage import held_inputs, holds_cash, operative
from docgen.wording.writer import Writer
from dsl.plan.calculation import Rounding
from dsl.plan.declarations import IndexInput
from dsl.plan.expressions import Binary, Call
from dsl.plan.rulebook import Index, Rules
from dsl.plan.steps import CASH, Cover, Key

_AS_THEY_CHANGE = (
    "Once after all the actions of an open, once after any dividends of a close, and after each later change"
)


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
        for each in held_inputs(writer.rules)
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
    return blocks(series if rows else None, cash if holds_cash(writer.rules) else None)


def accuracy(rules: Rules) -> tuple[Block, ...]:
    compares = any(
        isinstance(node, Key | Cover)
        or (isinstance(node, Call) and node.function in ("rank", "percentile"))
        or (
            isinstance(node, Binary)
            and node.type.kind == "yes/no"
            and node.left.type.kind in ("number", "percent", "money")
        )
        for node in operative(rules)
    )
    return blocks(
        provision(*_rounding(rules), origin=("round", "carry")),
        "Wherever numbers are compared or put in order, two that differ by no more than one part in ten "
        "trillion count as equal." * compares,
    )


def _rounding(rules: Rules) -> tuple[Block | str, ...]:
    rounding = rules.calculation.rounding
    figures = {
        "Index Level": (rounding.level, "For publication"),
        "Index Shares": (rounding.shares, _AS_THEY_CHANGE),
        "Divisor": (
            rounding.divisor,
            _AS_THEY_CHANGE if rounding.shares is None else "With the Index Shares",
        ),
        "Closing Price": (rounding.prices, "In the Listing Currency, before it is used in the calculation"),
        "Exchange Rate": (rounding.fx, "Before it is used in the calculation"),
    }
    rows = [(term(name), str(places), when) for name, (places, when) in figures.items() if places is not None]
    if not rows:
        return ("No figure is rounded.",)
    raw = rules.selection and (rounding.prices is not None or rounding.fx is not None)
    carried = "published, rounded" if rules.calculation.carry_rounded else "unrounded"
    ending = sentences(
        "A figure is first taken to 15 significant digits, and a half is then rounded away from zero. "
        "Nothing else is rounded.",
        "Selection and weighting use the data as given." if raw else None,
        f"Later calculations continue from the {carried} Index Level.",
    )
    if len(rows) == 1 and rounding.level is not None:
        return (f"The Index Level is published to {counted(rounding.level, 'decimal place')}. {ending}",)
    shown = table(("Figure", "Decimal places", "When it is rounded"), rows)
    return "These figures are rounded:", shown, ending
