"""The terms of corporate actions: their symbols, and what the data must give for each."""

from docgen.marks import code
from docgen.maths import Symbol
from docgen.outline import Table, table
from docgen.wording.english import a, capital, series
from dsl.plan.rulebook import Rules

SPLIT = Symbol("S", "", "the number of new shares for each old share")
REDUCTION = Symbol("R", "", "the number of old shares for each new share")
EXTRA = Symbol("T", "", "the number of additional shares for each share held")
OFFERED = Symbol("T", "", "the number of new shares offered for each share held")
SUBSCRIPTION = Symbol("s", "", "the subscription price, which is zero for a bonus issue")
DISADVANTAGE = Symbol("N", "", "the dividend disadvantage of a new share, if any")
BOUGHT_BACK = Symbol("T", "", "the fraction of the shares that is bought back")
BID = Symbol("s", "", "the price offered")
DISTRIBUTED = Symbol("T", "", "the number of the other company’s shares for each share held")


def required_terms(rules: Rules) -> tuple[Table, str]:
    def treatment(event: str) -> str:
        return rules.calculation.treatment(event).treatment

    rights = [_term("ratio", OFFERED), _term("price", SUBSCRIPTION)]
    rights += [_term("amount", DISADVANTAGE)] * (treatment("rights") == "reinvest in payer")
    terms = {
        "Dividend, special dividend or return of capital": [f"{code('amount')}: the gross cash per share"],
        "Split or change of par value": [_term("ratio", SPLIT)],
        "Capital reduction": [_term("ratio", REDUCTION)],
        "Stock dividend": [_term("ratio", EXTRA)],
        "Rights issue": rights,
        "Repurchase": [_term("ratio", BOUGHT_BACK), _term("price", BID)]
        * (treatment("repurchase") == "tender"),
        "Spin-off, or distribution of another company’s shares": [
            _term("ratio", DISTRIBUTED),
            f"{code('other_id')}: that company, whose closes are needed too",
        ],
        "Merger": [
            f"{code('amount')}: any cash per share",
            f"{code('ratio')}: any shares of the acquirer for each share held",
            f"{code('other_id')}: the acquirer",
        ]
        * (treatment("merger") in ("exchange", "at terms")),
        "Takeover bid": [],
        "Delisting": [],
        "Nationalisation": [],
        "Insolvency": [],
        "Trading halt": [],
        "Resumption of trading": [],
    }
    rows = [(action, "; ".join(needed)) for action, needed in terms.items() if needed]
    plain = series((action.lower() for action, needed in terms.items() if not needed), "or")
    return table(("Corporate action", "Terms"), rows), f"{capital(a(plain))} needs only its date."


def _term(column: str, symbol: Symbol) -> str:
    return f"{code(column)} ({symbol}): {symbol.meaning}"
