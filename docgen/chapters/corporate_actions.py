"""The chapter on corporate actions: the principles, dividends, and then each other event."""

from itertools import groupby

from docgen.chapters import treatments
from docgen.chapters.notation import absorbed, absorber
from docgen.chapters.specifications import variant_name
from docgen.chapters.theoretical import theoretical_prices
from docgen.marks import see
from docgen.maths import Symbol
from docgen.outline import Block, Origin, Row, Section, Table, blocks, formula, listing, provision, section
from docgen.wording.english import percent, sentences
from docgen.wording.usage import reads_securities
from dsl.plan.calculation import Dividends, Treatment
from dsl.plan.rulebook import Rules

# Sections after that on dividends, and the events in each.
_SECTIONS = {
    "Changes in the number of shares": ("split", "par_value_change", "capital_reduction", "stock_dividend"),
    "Rights issues": ("rights",),
    "Repurchases": ("repurchase",),
    "Spin-offs": ("spin_off",),
    "Mergers, takeover bids, delistings and nationalisations": (
        "merger",
        "takeover",
        "delisting",
        "nationalisation",
    ),
    "Insolvency": ("insolvency",),
    "Trading halts": ("halt",),
}
_RATE_DAYS = {"open": "of the previous Calculation Day", "close": "of the Effective Day"}


def corporate_actions(rules: Rules) -> Section | None:
    theoretical = section("theoretical", "Theoretical prices", *theoretical_prices(rules))
    if rules.selection is None:
        order = section("principles", "Principles", *_order("Corporate actions"))
        return (
            section("corporate_actions", "Corporate actions", order, theoretical)
            if reads_securities(rules)
            else None
        )
    return section(
        "corporate_actions",
        "Corporate actions",
        section("principles", "Principles", *_principles(rules)),
        section("dividends", "Dividends and other distributions", *_dividends(rules)),
        *(
            section(f"event-{events[0]}", title, *_events(rules, events))
            for title, events in _SECTIONS.items()
        ),
        theoretical,
    )


def _order(opening: str) -> tuple[Block, ...]:
    return blocks(
        f"{opening} with different ex-dates are applied in order of date, and those with the same ex-date "
        "in this order:",
        listing(
            (
                "Mergers, takeover bids, delistings, nationalisations, insolvencies and trading halts.",
                "Dividends and other distributions, added up for each security.",
                "Spin-offs, then rights issues, then repurchases.",
                "Splits, changes of par value, capital reductions and stock dividends.",
            ),
            numbered=True,
        ),
        "All terms are per share held before the splits and other changes of that last group. A dividend "
        "that goes ex on the day of a split is therefore per old share.",
    )


def _principles(rules: Rules) -> tuple[Block, ...]:
    before = Symbol("M", "", "the total value of the Index Components before the change")
    return blocks(
        "A corporate action takes effect on its Effective Day: the ex-date or, if that day has no level, the "
        "next day that has one. Unless stated otherwise, it is applied before the open, and only if the "
        "security is an Index Component at that time.",
        *_order("Actions"),
        "The price before an action is the security’s Closing Price on the day before the ex-date. Total "
        "values and Exchange Rates are those of the previous Calculation Day, which here means the last day "
        "with a level before the Effective Day. Where several actions are applied at one open, each uses "
        f"the theoretical price ({see('theoretical')}) and the total value that result from those before it.",
        f"Where value enters or leaves the Index and is said to be spread across it, {absorber(rules)} so "
        "that the level does not change:",
        formula(absorbed(rules, before, before.after("their total value after the change"))),
        "The scaling comes after any change to the Index Shares of the security concerned, and includes them."
        if rules.calculation.formula == "shares"
        else None,
    )


def _dividends(rules: Rules) -> tuple[Block, ...]:
    taken = [(variant, variant.dividends) for variant in rules.variants if variant.dividends]
    regular, special = (rules.calculation.treatment(event) for event in ("dividend", "special_dividend"))
    distribution = rules.calculation.treatment("stock_distribution")
    if not any(each.regular or each.special for _, each in taken):
        text = (
            "Dividends, returns of capital and distributions of another company’s shares are not "
            "reinvested, and lead to no adjustment."
        )
        return (provision(text, origin=(regular.span, special.span, *(each.span for _, each in taken))),)
    rows = [Row((variant_name(variant), *_recognition(each)), (each.span,)) for variant, each in taken]
    takes_special = any(each.special for _, each in taken)
    ways: dict[str, tuple[str, Origin]]
    if special.treatment in ("as dividend", regular.treatment):
        ways = {"A dividend that counts": (regular.treatment, (regular.span, special.span))}
    else:
        ways = {
            "A regular dividend that counts": (regular.treatment, (regular.span,)),
            "A special dividend that counts": (special.treatment, (special.span,)),
        }
    moments = sorted({way.split()[-1] for way, _ in ways.values()}, reverse=True)
    rate_days = [
        _RATE_DAYS[moment] + f" if it is reinvested at the {moment}" * (len(moments) > 1)
        for moment in moments
    ]
    conversion = (
        f"A dividend in another currency is converted at the unrounded rates {', and '.join(rate_days)}."
    )
    return blocks(
        "The table shows which dividends count, and whether tax is withheld from them:",
        Table(("Variant", "Regular dividends", "Special dividends", "Withholding tax"), tuple(rows)),
        provision(
            "A return of capital counts as a special dividend, and is never taxed. A distribution of "
            "another company’s shares also counts as a special dividend, and is taxed as one; it is worth "
            "the number of shares received times their Closing Price on the day before the ex-date.",
            origin=(distribution.span,),
        )
        if takes_special
        else "Returns of capital and distributions of another company’s shares count as special dividends.",
        *(
            provision(*treatments.reinvestment(rules, which, way), origin=spans)
            for which, (way, spans) in ways.items()
        ),
        sentences(conversion, *_special_cases({way for way, _ in ways.values()})),
    )


def _special_cases(ways: set[str]) -> list[str]:
    cases = {
        "The amount that is reinvested at the close is owed on the shares held before the security’s later "
        "actions. If one of these, such as a split, changes its Index Shares, the dividend per share is "
        "restated so that the amount stays the same.": any(way.endswith("close") for way in ways),
        "If the payer has left the Index by that close, or is worth nothing, the amount is reinvested across "
        "the Index.": "reinvest in payer at close" in ways,
        "If a security pays dividends of both kinds at once, the one that is reinvested in it before the "
        "open comes last, and the price before it is reduced by as much of the other as "
        "counts.": len(ways) > 1 and "reinvest in payer at open" in ways,
    }
    return [text for text, applies in cases.items() if applies]


def _recognition(dividends: Dividends) -> tuple[str, ...]:
    tax = "None" if dividends.regular or dividends.special else "–"
    if dividends.net:
        tax = "By the security’s Country" if dividends.withholding is None else percent(dividends.withholding)
    return (
        *("Reinvested" if counts else "Ignored" for counts in (dividends.regular, dividends.special)),
        tax,
    )


def _events(rules: Rules, events: tuple[str, ...]) -> list[Block]:
    """Events with the same treatment are described together."""
    chosen = [rules.calculation.treatment(event) for event in events]
    first_use = [rule.treatment for rule in chosen]
    found: list[Block] = []
    for _, group in groupby(
        sorted(chosen, key=lambda rule: first_use.index(rule.treatment)), lambda rule: rule.treatment
    ):
        alike: list[Treatment] = list(group)
        found.append(provision(*treatments.wording(rules, alike), origin=tuple(rule.span for rule in alike)))
    if events == ("spin_off",):
        found += blocks(*treatments.spin_off_choices(chosen[0].treatment, see("decisions")))
    return found
