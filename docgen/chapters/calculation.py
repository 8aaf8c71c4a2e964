"""The chapter on how levels are calculated."""

from docgen.chapters.accuracy import accuracy
from docgen.chapters.composition import candidates
from docgen.chapters.measures import Measures
from docgen.chapters.notation import i, level_letter, level_term, t
from docgen.chapters.prices import other_holdings, prices
from docgen.chapters.specifications import variant_name
from docgen.marks import see
from docgen.maths import ONE, Fence, Symbol, Word, equation, total
from docgen.outline import Block, Provision, Section, blocks, formula, listing, provision, section
from docgen.wording import english
from docgen.wording.english import counted, figure, sentences
from docgen.wording.usage import reads_securities
from docgen.wording.writer import Writer
from dsl.plan.calculation import Scaling, Variant
from dsl.plan.expressions import Expression
from dsl.plan.node import walk
from dsl.plan.rulebook import Index, Rules
from dsl.plan.steps import Hold, Step

_PRICE = Symbol("p", "i,t", f"the Closing Price of Index Component {i} on day {t}")
_RATE = Symbol("f", "i,t", f"the Exchange Rate for Index Component {i} on day {t}")
_SHARES = Symbol("x", "i,t", f"the Index Shares of Index Component {i} on day {t}")
_DIVISOR = Symbol("D", "t", f"the Divisor on day {t}")
_NEW_SHARES = Symbol("x′", "i", f"the new Index Shares of Index Component {i}")
_TARGET = Symbol("w", "i", f"the Target Weight of Index Component {i}")
_FIXING = (
    "The proportions of the new Index Shares are fixed in advance. They are worked out from the Target "
    "Weights with the Closing Prices and Exchange Rates of the Fixing Day, and are adjusted for corporate "
    "actions until the Rebalance Day. There they are all scaled by one factor, so that the level does not "
    "change. The weights that they have at that point take the place of the Target Weights above."
)


def calculation(index: Index, writer: Writer, measures: Measures) -> Section | None:
    rules = writer.rules
    rest = (rules.calculation, rules.variants, measures.unstated())
    title = "Levels of the Variants" if len(rules.variants) > 1 else "From the basket to the Index Level"
    formulas = section("variant-levels", title if rules.selection else "Index formula", *_variants(writer))
    basket = (
        (
            section("formula", "Index formula", _index_formula(rules)),
            formulas,
            section("prices", "Prices and exchange rates", *prices(rules.calculation.rounding)),
            section("holdings", "Holdings other than listed securities", *other_holdings(index, writer)),
            section("rebalancing", "Rebalancing", *_rebalancing(writer)),
            section("order", "Order of events in a day", *_order_of_a_day(rules)),
        )
        if rules.selection
        else (formulas, candidates(writer) if reads_securities(rules) else None)
    )
    return section(
        "calculation",
        "Calculation",
        *basket,
        *measures.tables(rest),
        *measures.sections("calculation", rest),
        section("accuracy", "Accuracy", *accuracy(rules)),
    )


def _level(rules: Rules) -> Symbol:
    return Symbol(level_letter(rules), "t", f"the {level_term(rules)} on Calculation Day {t}")


def _index_formula(rules: Rules) -> Provision:
    value, by_divisor = total(_SHARES * _PRICE * _RATE), rules.calculation.formula == "divisor"
    own = f"Each Variant has its own Index Shares{' and its own Divisor' * by_divisor}."
    return provision(
        f"The {level_term(rules)} is the total value of the Index "
        f"Components{', divided by the Divisor' * by_divisor}:",
        formula(equation(_level(rules), value / _DIVISOR if by_divisor else value)),
        own if len(rules.variants) > 1 else None,
        origin=("formula",),
    )


def _rebalancing(writer: Writer) -> tuple[Block, ...]:
    rules = writer.rules
    by_divisor, fee = rules.calculation.formula == "divisor", rules.calculation.fee
    holds = [isinstance(node, Hold) for node in walk(rules.weighting) if isinstance(node, Step)]
    leftover = "Any difference that the rounding of the Index Shares leaves shows in that day’s level."
    first_divisor = ", with a Divisor of 1,000,000 to begin with" if by_divisor and not all(holds) else ""
    return blocks(
        *_new_shares(rules, holds),
        sentences(
            "The new values apply from the next Calculation Day.",
            leftover if not by_divisor and rules.calculation.rounding.shares is not None else None,
            f"On the Start Date the same is done at the starting level{first_divisor}.",
            "Where a Variant has no starting level of its own, its Basket Level starts at 100."
            * any(variant.start_level is None for variant in rules.variants),
        ),
        _FIXING + " This does not apply where the weighting gives shares." * any(holds)
        if rules.schedule.fixing
        else None,
        _phasing(rules.schedule.phase_days) if rules.schedule.phase_days > 1 else None,
        _fee(writer, fee) if fee else None,
    )


def _new_shares(rules: Rules, holds: list[bool]) -> tuple[Block, ...]:
    """`holds` says of each step of the weighting whether it gives shares rather than weights."""
    level, reset, resets = _level(rules), "", []
    worth = _TARGET * level
    if rules.calculation.formula == "divisor":
        reset = ", and the Divisor is reset so that the level does not change"
        resets = [equation(_DIVISOR.after("the new Divisor"), total(_NEW_SHARES * _PRICE * _RATE) / level)]
        worth *= _DIVISOR
    opening = (
        f"A rebalance takes place after the close of the Rebalance Day {t}, once that day’s level has been "
        "recorded."
    )
    held = f"the Index holds the numbers of shares given in {see('weighting')}"
    held += reset or ", all scaled by one factor so that the level does not change"
    follows = any(holds) and rules.calculation.treatment("split").treatment == "adjust shares"
    restated = (
        "Those numbers of shares follow any split, change of par value, capital reduction or stock dividend "
        "that goes ex after the day as of which they are set." * follows
    )
    if all(holds):
        return blocks(
            f"{opening} From then on, {held}{':' if resets else '.'}",
            formula(*resets) if resets else None,
            restated,
        )
    return blocks(
        f"{opening} The Index Shares are set to match the Target Weights{reset}:",
        formula(equation(_NEW_SHARES, worth / (_PRICE * _RATE)), *resets),
        f"Where the weighting gives shares instead of weights, {held}." if any(holds) else None,
        restated,
    )


def _phasing(days: int) -> Provision:
    k = Symbol("k")
    drifted = Symbol(
        "v", "i,k", f"the weight that Index Component {i} has at the close of day {k}, before the step"
    )
    step = Symbol("w", "i,k", f"the weight that takes the place of the Target Weight on day {k}")
    return provision(
        f"Except on the Start Date, the Target Weights are reached in {counted(days, 'step')}, at the "
        f"closes of consecutive days with a level. On day {k} of these, counted from 1, each weight moves "
        "part of the way to its target:",
        formula(equation(step, drifted + (_TARGET - drifted) / (Word(str(days + 1)) - k))),
        "If a security leaves between two steps, the other Target Weights are scaled up in proportion. A new "
        "rebalance takes the place of any steps that remain.",
    )


def _fee(writer: Writer, fee: Expression) -> Provision:
    level = Symbol(level_letter(writer.rules), "t", f"the {level_term(writer.rules)} recorded on day {t}")
    rate = Symbol(
        "c",
        "i" * fee.type.per_security,
        f"the rate of the fee{f' for security {i}' * fee.type.per_security}, which is {writer.noun(fee)}",
    )
    before = Symbol("v", "i", "its weight just before the rebalance")
    change = Fence(Symbol("w", "i", f"the weight of security {i} just after the rebalance") - before, "||")
    cost = total(rate * change) if fee.type.per_security else rate * total(change)
    shown = writer.provision(
        fee,
        f"A fee is charged on the turnover of each {'step of a ' * (writer.rules.schedule.phase_days > 1)}"
        "rebalance, except on the Start Date. It is taken off "
        "after the day’s level has been recorded, and so first shows in the next day’s level:",
        formula(
            equation(level.after("the level at which the new Index Shares are set"), level * (ONE - cost))
        ),
    )
    return provision(*shown.blocks, origin=(fee.span, "charge"))


def _order_of_a_day(rules: Rules) -> tuple[Block, ...]:
    treatments = {rule.treatment for rule in rules.calculation.treatments}
    pays = any(
        each.dividends and (each.dividends.regular or each.dividends.special) for each in rules.variants
    )
    dividends = (
        ", dividends are reinvested," if pays and any("at close" in each for each in treatments) else ""
    )
    changes = (
        "removals and replacements by the Committee",
        f"any deletion of a spun-off{' or insolvent' * ('write off' in treatments)} company",
        *["any change that a trading halt had put off"] * ("postpone" in treatments),
    )
    stages = (
        f"Before the open, corporate actions are applied as set out in {see('corporate_actions')}.",
        f"At the close, the Index Components are valued{dividends} and the level is recorded.",
        f"After the close come, in this order: {'; '.join(changes)}; and any rebalance.",
    )
    return blocks("A day with a level has three stages:", listing(stages, numbered=True))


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
        found.append(_scaling(variant, variant.scaling) if variant.scaling else None)
    return blocks(*found)


def _scaling(variant: Variant, scaling: Scaling) -> Provision:
    return provision(
        f"The whole history of the {variant_name(variant)} Variant, before and after "
        f"{english.day(scaling.on)}, is then multiplied by one constant before it is rounded, so that its "
        f"level on that day is {figure(scaling.level)}.",
        origin=(scaling.span,),
    )
