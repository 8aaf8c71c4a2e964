"""The symbols that the chapters on calculation and corporate actions share."""

from docgen.maths import Math, Symbol, equation
from dsl.plan.rulebook import Rules

i, t = Symbol("i"), Symbol("t")


def level_term(rules: Rules) -> str:
    """What the basket's value is called: it is the Index Level itself, unless a variant builds on it."""
    return "Basket Level" if any(variant.level for variant in rules.variants) else "Index Level"


def level_letter(rules: Rules) -> str:
    return level_term(rules)[0]


def absorbed(rules: Rules, before: Math, after: Math) -> Math:
    """Keeps the level where it is while the value of the basket goes from `before` to `after`."""
    if rules.calculation.formula == "divisor":
        divisor = Symbol("D", "", "the Divisor before the adjustment")
        return equation(divisor.after("the Divisor after the adjustment"), divisor * (after / before))
    every = Symbol("x", "j", f"the Index Shares of each Index Component {Symbol('j')} before they are scaled")
    return equation(every.after("those Index Shares once scaled"), every * (before / after))


def absorber(rules: Rules) -> str:
    return (
        "the Divisor is adjusted" if rules.calculation.formula == "divisor" else "all Index Shares are scaled"
    )
