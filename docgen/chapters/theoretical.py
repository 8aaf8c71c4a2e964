"""The price that a security has after a corporate action, until its next close."""

from docgen.chapters import action_terms as terms
from docgen.chapters.treatments import ex_price, ex_rights, p, right, right_value
from docgen.maths import ONE, Math, equation
from docgen.outline import Block, Provision, blocks, formula, listing, provision
from dsl.plan.rulebook import Rules


def theoretical_prices(rules: Rules) -> tuple[Block, ...]:
    tenders = rules.calculation.treatment("repurchase").treatment == "tender"
    cases = [
        provision("A dividend or a return of capital takes off its gross amount, whether or not it counts."),
        provision(
            "A spin-off or a distribution of another company’s shares takes off the number of shares "
            "received times their Closing Price on the day before the ex-date. A spun-off company that has "
            "no close by then is taken at its close on the ex-date, or else at zero."
        ),
        _rights(rules),
        *[_tender()] * tenders,
        provision(
            "A split, a change of par value, a capital reduction or a stock dividend divides the price by "
            "the number of shares that one share becomes."
        ),
    ]
    return blocks(
        "A security that has had no close since an action went ex has a theoretical price. It starts from "
        "the latest close, and each action in turn changes it as follows:",
        listing(cases),
        "Other actions leave the price as it is. Amounts in another currency are converted at the unrounded "
        "rates of the Calculation Day before the ex-date.",
    )


def _rights(rules: Rules) -> Provision:
    if rules.calculation.treatment("rights").treatment == "reinvest in payer":
        return provision(
            f"A rights issue takes off the value {right} of the right, if that is above zero:",
            formula(right_value),
        )
    return _case("A rights issue whose subscription price is below the price before it gives:", ex_rights)


def _tender() -> Provision:
    after = (p - terms.BOUGHT_BACK * terms.BID) / (ONE - terms.BOUGHT_BACK)
    return _case("A repurchase at more than the price before it gives:", after)


def _case(lead: str, price: Math) -> Provision:
    return provision(lead, formula(equation(ex_price, price)))
