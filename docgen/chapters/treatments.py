"""Each treatment of a corporate action, with its formula."""

from collections.abc import Sequence

from docgen.chapters import action_terms as terms
from docgen.chapters.notation import absorbed, absorber, i
from docgen.marks import mark
from docgen.maths import ONE, Math, Symbol, equation, qualified, total
from docgen.outline import Block, formula, listing, provision
from docgen.wording.english import a, series
from dsl.plan.calculation import SHARE_COUNT_EVENTS, Treatment
from dsl.plan.rulebook import Rules

Parts = list[Block | str]

EVENTS = {
    "split": "split",
    "par_value_change": "change of par value",
    "capital_reduction": "capital reduction",
    "stock_dividend": "stock dividend",
    "merger": "merger",
    "takeover": "takeover bid",
    "delisting": "delisting",
    "nationalisation": "nationalisation",
}

x = Symbol("x", "i", f"the Index Shares of Index Component {i} before the adjustment")
new_x = x.after("its Index Shares after the adjustment")
p = Symbol("p", "i", f"the price of Index Component {i} before the action")
ex_price = p.after("its theoretical price after the action")
f = Symbol("f", "i", f"the Exchange Rate for Index Component {i}")
M = Symbol("M", "", "the total value of the Index Components")
d = Symbol("d", "i", "its dividend per share, so far as it counts and after any withholding tax")

right = Symbol("r", "", "the value of the right that goes with one share held")
right_value = equation(right, (p - terms.SUBSCRIPTION - terms.DISADVANTAGE) / (ONE / terms.OFFERED + 1))
ex_rights = (p + terms.OFFERED * terms.SUBSCRIPTION) / (ONE + terms.OFFERED)
child = Symbol(
    "c", "", "the other company’s Closing Price on the day before the ex-date, in the security’s currency"
)

_SPIN_OFFS = {
    "keep": (
        "The spun-off company joins the Index on the Effective Day, with the shares that the terms give for "
        "the parent’s Index Shares. It is valued at zero until its first close. It leaves at the next "
        "rebalance, unless it is selected."
    ),
    "delete": (
        "The spun-off company joins the Index on the Effective Day, with the shares that the terms give for "
        "the parent’s Index Shares, and is valued at zero if it has no close yet. Those shares are deleted "
        "after that day’s close, and their value is spread across the Index."
    ),
    "cash": "The spun-off company does not join the Index. Its value is reinvested in the parent:",
    "adjust divisor": "The spun-off company does not join the Index, and the parent’s Index Shares are not "
    "adjusted. The value of the shares distributed is spread across the Index.",
}
_IN_WORDS = {
    ("repurchase", "ignore"): "An offer by a company to buy back its own shares leads to no adjustment.",
    (
        "merger",
        "exchange",
    ): (
        "When a merger takes effect, the target leaves the Index at its price of the previous Calculation "
        "Day. If the acquirer is an Index Component, its Index Shares rise by the shares that the terms "
        "give for the target’s. The difference in value is spread across the Index."
    ),
    ("merger", "at terms"): (
        "When a merger takes effect, the target is first revalued at the cash and the acquirer’s shares "
        "that the terms give for it, and the level bears the difference from its last price. The target "
        "then leaves the Index. If the acquirer is an Index Component, its Index Shares rise by the shares "
        "that the terms give for the target’s. The remaining difference in value is spread across the "
        "Index."
    ),
    ("takeover", "ignore"): "A takeover bid leads to no adjustment.",
    (
        "insolvency",
        "write off",
    ): "The Index bears the loss. On the Effective Day of an insolvency, the Index Component is valued at "
    "its Closing Price if it has had a close on or after the ex-date, and otherwise at zero. It is removed "
    "after that day’s close, and any value is spread across the Index.",
    (
        "insolvency",
        "keep or zero",
    ): "An insolvent Index Component stays in the Index until the next rebalance. "
    "It is valued at its close on each day on which it has one, and at zero on any other day.",
    (
        "halt",
        "hold last price",
    ): "While trading in an Index Component is halted, it is valued at its last price. "
    "A rebalance goes ahead at that price.",
    ("halt", "postpone"): (
        "While trading in an Index Component is halted, it is valued at its last price. A security that is "
        "halted on a Rebalance Day keeps its Index Shares, and the rest of the Index is shared among the "
        "other securities in proportion to their Target Weights. After the close of the day on which "
        "trading resumes, it moves to its Target Weight, which is zero if it was due to leave, and all "
        "other Index Shares are scaled in proportion. A later rebalance supersedes a change that is still "
        "pending. Nothing is put off on the Start Date."
    ),
}


def wording(rules: Rules, alike: Sequence[Treatment]) -> Parts:
    """For one event, or for several of a section that have the same treatment."""
    event, treatment = alike[0].event, alike[0].treatment
    events = (
        series((a(EVENTS[rule.event]) for rule in alike if rule.event in EVENTS), "or")
        if event in EVENTS
        else ""
    )
    if event in SHARE_COUNT_EVENTS:
        return _share_counts(rules, alike, events)
    match event, treatment:
        case "rights", _:
            return _rights(rules, treatment)
        case "repurchase", "tender":
            return _tender(rules)
        case "spin_off", _:
            return _spin_off(treatment)
        case _, "remove":
            ignored = " The terms of a merger play no part." * any(rule.event == "merger" for rule in alike)
            return [
                f"When {events} takes effect, the Index Component concerned is removed at its price of the "
                f"previous Calculation Day, and its value is spread across the Index.{ignored}"
            ]
        case _, "freeze":
            return [
                f"When {events} takes effect, the price of the Index Component concerned is frozen at its "
                "Closing Price on the ex-date. That price applies up to and including the level of the next "
                "Rebalance Day. Meanwhile its Exchange Rate still moves, and its corporate actions with "
                "later ex-dates are ignored. If it is selected again, its new Index Shares are set at "
                "the market price."
            ]
    return [_IN_WORDS[event, treatment]]


def reinvestment(rules: Rules, which: str, treatment: str) -> Parts:
    when = "before the open" if treatment.endswith("open") else "at the close"
    if "in payer" in treatment:
        close = Symbol("P", "i", f"the Closing Price of Index Component {i} on the Effective Day")
        factor = p / (p - d) if treatment.endswith("open") else (close + d) / close
        return [
            f"{which} is reinvested in the security that pays it, {when} of the Effective Day:",
            formula(equation(new_x, x * factor)),
        ]
    paid = total(Symbol("x", "i", f"the Index Shares of Index Component {i}") * d * f)
    value = Symbol(
        "M", "", f"{M.meaning} {'on the previous Calculation Day' if 'open' in when else 'at that close'}"
    )
    before, after = (value, value - paid) if treatment.endswith("open") else (value + paid, value)
    rates = "" if treatment.endswith("open") else ", with that day’s prices and Exchange Rates"
    return [
        f"{which} is reinvested across the whole Index, {when} of the Effective Day{rates}:",
        formula(absorbed(rules, before, after)),
    ]


def spin_off_choices(treatment: str, decisions: str) -> Parts:
    others = [(other, _spin_off(other)) for other in ("keep", "delete", "cash") if other != treatment]
    usual = f"This treatment is known as {mark('emphasis', treatment)}. " * (len(others) < 3)
    return [
        f"{usual}For a particular spin-off, the Committee may instead choose one of the following by name "
        f"(see {decisions}):",
        listing(
            provision(f"{mark('emphasis', name.capitalize())}. {text}", *rest)
            for name, (text, *rest) in others
        ),
    ]


def _spin_off(treatment: str) -> Parts:
    if treatment != "cash":
        return [_SPIN_OFFS[treatment]]
    return [_SPIN_OFFS[treatment], formula(equation(new_x, x * (p / (p - terms.DISTRIBUTED * child))))]


def _share_counts(rules: Rules, alike: Sequence[Treatment], events: str) -> Parts:
    split, reduction, extra = terms.SPLIT, terms.REDUCTION, terms.EXTRA
    # What each event makes of the shares, and of the price.
    effects: dict[str, tuple[Math, Math]] = {
        "split": (x * split, p / split),
        "par_value_change": (x * split, p / split),
        "capital_reduction": (x / reduction, p * reduction),
        "stock_dividend": (x * (ONE + extra), p / (ONE + extra)),
    }
    in_shares = alike[0].treatment == "adjust shares"
    cases: dict[Math, list[str]] = {}
    for rule in alike:
        shares, price = effects[rule.event]
        effect = equation(new_x, shares) if in_shares else equation(ex_price, price)
        cases.setdefault(effect, []).append(a(EVENTS[rule.event]))
    equations = [
        qualified(effect, f"for {series(named, 'or')}") if len(cases) > 1 else effect
        for effect, named in cases.items()
    ]
    if in_shares:
        return [
            f"On the Effective Day of {events}, the Index Shares change in step with the company’s shares:",
            formula(*equations),
        ]
    lead = f"On the Effective Day of {events}, the price moves to its theoretical value. {_unchanged(rules)}"
    return [lead, formula(*equations, absorbed(rules, M, M - x * (p - ex_price) * f))]


def _unchanged(rules: Rules) -> str:
    return (
        f"The Index Shares do not follow the event. Instead, {absorber(rules)} so that the level does not "
        "change:"
    )


def _rights(rules: Rules, treatment: str) -> Parts:
    ratio, s = terms.OFFERED, terms.SUBSCRIPTION
    if treatment == "subscribe":
        return [
            "If the subscription price is below the price before the action, the Index subscribes "
            "for the new shares, and their cost is spread across the Index; any other rights issue is "
            "ignored:",
            formula(equation(new_x, x * (ONE + ratio)), absorbed(rules, M, M + x * ratio * s * f)),
        ]
    if treatment == "adjust divisor":
        return [
            "If the subscription price is below the price before the action, the price falls to its "
            f"theoretical value. {_unchanged(rules)}",
            formula(
                equation(ex_price, ex_rights),
                absorbed(rules, M, M - x * (p - ex_price) * f),
            ),
        ]
    return [
        "The value of the right is reinvested in the issuer, provided that it is above zero:",
        formula(
            right_value,
            equation(new_x, x * (p / (p - right))),
        ),
    ]


def _tender(rules: Rules) -> Parts:
    ratio, s = terms.BOUGHT_BACK, terms.BID
    return [
        "If a company offers to buy back shares at more than the price before the action, the Index "
        "tenders its part, and the proceeds are spread across the Index; any other offer is ignored:",
        formula(equation(new_x, x * (ONE - ratio)), absorbed(rules, M, M - x * ratio * s * f)),
    ]
