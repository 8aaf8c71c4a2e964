"""The chapter on how levels are calculated."""

from docgen.chapters.measures import Measures
from docgen.chapters.notation import i, level_letter, level_term, t
from docgen.chapters.specifications import variant_name
from docgen.marks import see
from docgen.maths import ONE, Fence, Symbol, equation, total
from docgen.outline import Block, Provision, Section, blocks, formula, listing, provision, section, table
from docgen.wording import english
from docgen.wording.english import counted, figure, in_words, sentences
from docgen.wording.writer import Writer
from dsl.plan.calculation import Scaling, Variant
from dsl.plan.expressions import Expression
from dsl.plan.node import walk
from dsl.plan.rulebook import Rules
from dsl.plan.steps import Hold, Step

_PRICE = Symbol("p", "i,t", f"the Closing Price of Index Component {i} on day {t}")
_RATE = Symbol("f", "i,t", f"the Exchange Rate for Index Component {i} on day {t}")
_SHARES = Symbol("x", "i,t", f"the Index Shares of Index Component {i} on day {t}")
_DIVISOR = Symbol("D", "t", f"the Divisor on day {t}")
_NEW_SHARES = Symbol("x′", "i", f"the new Index Shares of Index Component {i}")
_TARGET = Symbol("w", "i", f"the Target Weight of Index Component {i}")


def calculation(writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    rest = (rules.calculation, rules.variants, rules.definitions, rules.tables)
    basket = [
        section("formula", "Index formula", _index_formula(rules)),
        section("prices", "Prices and exchange rates", *_prices()),
        section("rebalancing", "Rebalancing", *_rebalancing(writer)),
        section("order", "Order of a day", *_order_of_a_day()),
    ] if rules.selection else []  # fmt: skip
    return section(
        "calculation",
        "Calculation",
        *basket[:1],
        section(
            "variant-levels", "Levels of the Variants" if basket else "Index formula", *_variants(writer)
        ),
        *basket[1:],
        *measures.tables(rest),
        *measures.sections("calculation", rest),
        section("accuracy", "Accuracy", _accuracy(rules)),
    )


def _level(rules: Rules) -> Symbol:
    return Symbol(level_letter(rules), "t", f"the {level_term(rules)} on Calculation Day {t}")


def _index_formula(rules: Rules) -> Provision:
    value, by_divisor = total(_SHARES * _PRICE * _RATE), rules.calculation.formula == "divisor"
    own = f"Each Variant has its own Index Shares{' and its own Divisor' * by_divisor}."
    return provision(
        f"The {level_term(rules)} is the total value of the Index Components{', divided by the Divisor' * by_divisor}:",
        formula(equation(_level(rules), value / _DIVISOR if by_divisor else value)),
        own if len(rules.variants) > 1 else None,
        origin=("formula",),
    )


def _prices() -> tuple[Block, ...]:
    return blocks(
        "An Index Component is valued at its latest close on or before the day, in its Listing Currency. If a "
        "corporate action has gone ex since that close, the theoretical ex price is used instead: the close less "
        "the gross dividend, the value of the right or the value of the shares distributed, and divided by the "
        "number of shares that one share has become. It is rounded like a close.",
        "The Exchange Rate is the latest rate on or before the day, whether quoted directly, inverted, or "
        "crossed through a common currency. Each leg of a cross takes its own latest rate, and only the result is "
        "rounded. For a price in a minor unit, such as pence, the rate of the major currency is rounded first and "
        "then divided by 100. For a security that is listed in the Index Currency, the Exchange Rate is 1.",
    )


def _rebalancing(writer: Writer) -> tuple[Block, ...]:
    rules = writer.rules
    by_divisor, level = rules.calculation.formula == "divisor", _level(rules)
    steps = [node for node in walk(rules.weighting) if isinstance(node, Step)]
    holds = [isinstance(step, Hold) for step in steps]
    to_weights = equation(
        _NEW_SHARES, (_TARGET * level * _DIVISOR if by_divisor else _TARGET * level) / (_PRICE * _RATE)
    )
    reset = [
        equation(_DIVISOR.after("the new Divisor"), total(_NEW_SHARES * _PRICE * _RATE) / level)
    ] * by_divisor
    start = f"On the Start Date the same is done at the starting level{', with a Divisor of 1,000,000 to begin with' * (by_divisor and not all(holds))}."
    held = (
        f"the Index holds the numbers of shares given in {see('weighting')}, "
        + ("and the Divisor is reset so that the level does not change" if by_divisor else "all scaled by one factor so that the level does not change")
    )  # fmt: skip
    opening = f"A rebalance takes place after the close of the Rebalance Day {t}, once that day’s level has been recorded."
    if all(holds):
        main = blocks(
            f"{opening} From then on, {held}{':' if reset else '.'}", formula(*reset) if reset else None
        )
    else:
        main = blocks(
            f"{opening} The Index Shares are set to match the Target Weights{', and the Divisor is reset so that the level does not change' * by_divisor}:",
            formula(to_weights, *reset),
            f"Where the weighting gives shares instead of weights, {held}." if any(holds) else None,
        )
    leftover = not by_divisor and rules.calculation.rounding.shares is not None
    return blocks(
        *main,
        sentences(
            "The new values apply from the next Calculation Day.",
            "Any difference that the rounding of the Index Shares leaves shows in that day’s level."
            if leftover
            else None,
            start,
        ),
        _fixing() if rules.schedule.fixing else None,
        _phasing(rules.schedule.phase_days) if rules.schedule.phase_days > 1 else None,
        rules.calculation.fee and _fee(writer, rules.calculation.fee),
    )


def _fixing() -> str:
    return (
        "The proportions of the new Index Shares are fixed in advance. They are worked out from the Target "
        "Weights with the Closing Prices and Exchange Rates of the Fixing Day, and are adjusted for corporate "
        "actions until the Rebalance Day. There they are all scaled by one factor, so that the level does not "
        "change. The weights that they have at that point take the place of the Target Weights above."
    )


def _phasing(days: int) -> Provision:
    k = Symbol("k")
    drifted = Symbol(
        "v", "i,k", f"the weight that Index Component {i} has at the close of day {k}, before the step"
    )
    step = Symbol("w", "i,k", f"the weight that takes the place of the Target Weight on day {k}")
    n = Symbol("n", "", f"the number of days, which is {in_words(days)}")
    return provision(
        f"Except on the Start Date, the Target Weights are reached in {counted(days, 'step')}, at the closes of "
        f"consecutive days with a level. On day {k} of these, each weight moves part of the way to its target:",
        formula(equation(step, drifted + (_TARGET - drifted) / (n - k + 1))),
    )


def _fee(writer: Writer, fee: Expression) -> Provision:
    level = Symbol(level_letter(writer.rules), "t", f"the {level_term(writer.rules)} recorded on day {t}")
    rate = Symbol(
        "c", "i" * fee.type.per_security, f"the rate of the fee, which is {writer.noun(fee, 'the')}"
    )
    before = Symbol("v", "i", f"the weight of security {i} just before the rebalance")
    change = Fence(Symbol("w", "i", "its weight just after") - before, "||")
    cost = total(rate * change) if fee.type.per_security else rate * total(change)
    shown = writer.provision(
        fee,
        "A fee is charged on the turnover of each rebalance, except on the Start Date. It is taken off after the "
        "day’s level has been recorded, and so first shows in the next day’s level:",
        formula(equation(level.after("the level from which the Index continues"), level * (ONE - cost))),
    )
    return provision(*shown.blocks, origin=(fee.span, "charge"))


def _order_of_a_day() -> tuple[Block, ...]:
    return blocks(
        "A Calculation Day has three stages:",
        listing(
            (
                f"Before the open, the corporate actions that are due are applied, as set out in {see('corporate_actions')}.",
                "At the close, the Index Components are valued, any dividends that are reinvested at the close are "
                "taken in, and the level is recorded.",
                "After the close come, in this order: removals and replacements by the Committee; the deletion of "
                "spun-off and insolvent companies, where it is due; any change that was put off by a trading halt; "
                "and the rebalance.",
            ),
            numbered=True,
        ),
    )


def _variants(writer: Writer) -> tuple[Block, ...]:
    variants = writer.rules.variants
    found: list[Block | str | None] = []
    for variant in variants:
        whose = f"the {variant_name(variant)} Variant"
        if variant.level:
            when = "On each Calculation Day" + " after the Start Date" * (variant.start_level is not None)
            left = Symbol("I", "t", f"the Index Level on day {t}")
            shown = writer.provision(
                variant.level, f"{when}, the level of {whose} is:", writer.formula(left, variant.level)
            )
            found.append(provision(*shown.blocks, origin=(variant.level.span, "level")))
        elif any(other.level for other in variants):
            found.append(f"The Index Level of {whose} is its Basket Level.")
        found.append(variant.scaling and _scaling(variant, variant.scaling))
    return blocks(*found)


def _scaling(variant: Variant, scaling: Scaling) -> Provision:
    return provision(
        f"The whole history of the {variant_name(variant)} Variant, before and after {english.day(scaling.on)}, is "
        f"then multiplied by one constant, so that its level on that day is {figure(scaling.level)}.",
        origin=(scaling.span,),
    )


def _accuracy(rules: Rules) -> Provision:
    rounding = rules.calculation.rounding
    figures = {
        "Index Level": (rounding.level, "For publication"),
        "Index Shares": (
            rounding.shares,
            "After a day’s opening adjustments, and after each change at the close",
        ),
        "Divisor": (
            rounding.divisor,
            "After a day’s opening adjustments, and after each change at the close",
        ),
        "Closing Price": (rounding.prices, "In the Listing Currency, before it is used in the calculation"),
        "Exchange Rate": (rounding.fx, "Before it is used in the calculation"),
    }
    rows = [(name, str(places), when) for name, (places, when) in figures.items() if places is not None]
    carried = "published, rounded" if rules.calculation.carry_rounded else "unrounded"
    carry = f"Later calculations continue from the {carried} Index Level."
    if not rows:
        return provision("No figure is rounded.", origin=("round", "carry"))
    raw = rules.selection and (rounding.prices is not None or rounding.fx is not None)
    ending = sentences(
        "Halves are rounded away from zero, and nothing else is rounded.",
        "Selection and weighting use the data as given." if raw else None,
        carry,
    )
    if len(rows) == 1 and rounding.level is not None:
        only = f"The Index Level is published to {counted(rounding.level, 'decimal place')}."
        return provision(f"{only} {ending}", origin=("round", "carry"))
    shown = table(("Figure", "Decimal places", "When it is rounded"), rows)
    return provision("These figures are rounded:", shown, ending, origin=("round", "carry"))
