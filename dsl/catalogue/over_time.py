"""Functions that look back from a day, or through a company's reports."""

from dsl.catalogue.entries import CONDITION, NUMBER, PERCENT, VALUE, YES_NO, Argument, Function
from dsl.plan.expressions import LISTING, Type

_ANY, _OTHER = Argument("value", "any"), Argument("other", "quantity")
_DECAY, _RATE = Argument("decay", "number", constant=True), Argument("rate", "number", constant=True)
_EXPENSE = Argument("expense", "quantity")
_SAMPLE = "divides by one less than the number of observations"


def _window(
    name: str, phrase: str, meaning: str, *arguments: Argument, result: Type | None = None
) -> Function:
    return Function(
        f"{name} over time", name, "over time", arguments or (VALUE,), result, phrase, meaning, True
    )


def _of_security(name: str, result: Type, phrase: str, meaning: str, *options: str) -> Function:
    return Function(
        name, name, "over time", (), result, phrase, meaning, True, options=options, scope="per security"
    )


FUNCTIONS = (
    Function(
        "previous", "previous", "over time", (_ANY,), None,
        "{value} on the previous calculation day", "The value on the latest earlier day that has a level.",
    ),
    Function(
        "lag", "lag", "over time", (_ANY,), None,
        "{value} as it was {window} earlier",
        "The value as it stood on the earlier day. Months and years go back to the same date, or to the "
        "month's last day if it has no such date.",
        window=True,
    ),
    Function(
        "at_last_rebalance", "at_last_rebalance", "over time", (_ANY,), None,
        "{value} on the last rebalance day",
        "The value on the latest rebalance day before the day. The start day counts as one.",
    ),
    Function("at_start", "at_start", "over time", (_ANY,), None, "{value} on the start date", "The value on the start day."),
    _window("average", "the average of {value} over {window}", "The sum of the observations divided by their number."),
    _window("sum", "the sum of {value} over {window}", "The observations added up."),
    _window("median", "the median of {value} over {window}", "The middle observation, or the average of the two in the middle."),
    _window("min", "the lowest {value} over {window}", "The lowest observation."),
    _window("max", "the highest {value} over {window}", "The highest observation."),
    _window("stdev", "the standard deviation of {value} over {window}", f"The sample standard deviation, which {_SAMPLE}."),
    _window("count", "the number of times in {window} that {condition}", "Counts the observations on which the condition holds.", CONDITION, result=NUMBER),
    _window("always", "at every observation in {window} {condition}", "Holds if the condition holds on all the observations.", CONDITION, result=YES_NO),
    _window("ever", "at least once in {window} {condition}", "Holds if the condition holds on one or more of the observations.", CONDITION, result=YES_NO),
    _window("covariance", "the covariance of {value} and {other} over {window}", f"The sample covariance, which {_SAMPLE}.", VALUE, _OTHER, result=NUMBER),
    _window("correlation", "the correlation of {value} and {other} over {window}", "The covariance divided by the product of the two standard deviations.", VALUE, _OTHER, result=NUMBER),
    _window("beta", "the beta of {value} to {other} over {window}", "The covariance divided by the variance of the second value.", VALUE, _OTHER, result=NUMBER),
    _window("return", "the return of {value} over {window}", "The value on the day, divided by the value as it stood that long before, less 1.", result=PERCENT),
    _window(
        "volatility", "the annualised volatility of {value} over {window}",
        "The sample standard deviation of the daily logarithmic returns that end on the days of the period, "
        "times the square root of 252.",
        result=PERCENT,
    ),
    _window(
        "exponential_average", "the exponentially weighted average of {value} over {window}, with a decay of {decay}",
        "A weighted average, in which each observation has the weight of the next one times the decay.",
        VALUE, _DECAY,
    ),
    Function(
        "exponential_average", "exponential_average", "over time", (VALUE, _DECAY), None,
        "the exponentially weighted average of {value}, with a decay of {decay}",
        "On each calculation day, the decay times the previous average, plus 1 less the decay times the day's "
        "value. It starts from the first value that the data allows, and a missing value leaves it unchanged.",
    ),
    _of_security(
        "price_return", PERCENT, "the price return over {window}",
        "The closing price on the day, divided by the split-adjusted closing price that long before, less 1.",
    ),
    _of_security(
        "total_return", PERCENT, "the total return over {window}",
        "The price return, with the gross value of dividends, rights and shares of other companies "
        "reinvested in the security at the close of each ex-date.",
    ),
    _of_security(
        "dividends", Type("money", True, LISTING), "the regular dividends per share over {window}",
        "The gross dividends with an ex-date in the period, in the listing currency at each ex-date's rate, "
        "restated for the splits, par value changes, capital reductions and stock dividends from that "
        "ex-date on. Special dividends and returns of capital count only where stated.",
        "special_too",
    ),
    _of_security(
        "dividend_count", NUMBER, "the number of regular dividends over {window}",
        "The number of ex-dates in the period. Special dividends and returns of capital count only where stated.",
        "special_too",
    ),
    Function(
        "depreciated_stock", "depreciated_stock", "reports", (_EXPENSE, _RATE), None,
        "the stock built by {expense}, depreciated by {rate} at each report",
        "The stock starts from 0. At each of the company's reports in turn, it loses the rate and gains that "
        "report's expense.",
    ),
    Function(
        "amortisation", "amortisation", "reports", (_EXPENSE, _RATE), None,
        "the amortisation of {expense} at {rate}",
        "The rate times the stock as it stood before the latest report. The stock starts from 0; at each "
        "report in turn, it loses the rate and gains that report's expense.",
    ),
)  # fmt: skip
