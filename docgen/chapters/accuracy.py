"""How figures are rounded and compared."""

from docgen.marks import term
from docgen.outline import Block, blocks, provision, table
from docgen.wording.english import counted, sentences
from docgen.wording.usage import operative
from dsl.plan.expressions import QUANTITIES, Binary, Call
from dsl.plan.rulebook import Rules
from dsl.plan.steps import Cover, Key

_AS_THEY_CHANGE = (
    "Once after all the actions of an open, once after any dividends of a close, and after each later change"
)


def accuracy(rules: Rules) -> tuple[Block, ...]:
    compares = any(
        isinstance(node, Key | Cover)
        or (isinstance(node, Call) and node.function in ("rank", "percentile"))
        or (isinstance(node, Binary) and node.type.kind == "yes/no" and node.left.type.kind in QUANTITIES)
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
