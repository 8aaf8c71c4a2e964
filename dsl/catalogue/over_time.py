"""Functions that look back from a day, or through a company's reports."""

from dsl.catalogue.entries import CONDITION, NUMBER, PERCENT, VALUE, YES_NO, Argument, Function
from dsl.plan.expressions import LISTING, Type

_ANY, _OTHER = Argument("value", "any"), Argument("other", "quantity")
_DECAY, _RATE = Argument("decay", "number", constant=True), Argument("rate", "number", constant=True)
_EXPENSE = Argument("expense", "quantity")
_SAMPLE = "divides by one less than the number of observations"
# `volatility` is annualised by the square root of this, divided by the count of its step.
STEPS_IN_A_YEAR = {"days": 252, "calendar days": 365, "weeks": 52, "months": 12, "years": 1}


def _window(
    name: str,
    phrase: str,
    meaning: str,
    *arguments: Argument,
    result: Type | None = None,
    sampled: bool = True,
) -> Function:
    key, arguments = f"{name} over time", arguments or (VALUE,)
    return Function(key, name, "over time", arguments, result, phrase, meaning, True, sampled=sampled)


def _of_security(name: str, result: Type, phrase: str, meaning: str, *options: str) -> Function:
    return Function(
        name, name, "over time", (), result, phrase, meaning, True, options=options, scope="per security"
    )


FUNCTIONS = (
    Function(
        "previous", "previous", "over time", (_ANY,), None,
        "{value} on the previous calculation day", "The previous calculation day is the latest earlier day that has a level.",
    ),
    Function(
        "lag", "lag", "over time", (_ANY,), None,
        "{value} as it stood {window} earlier",
        "A value as of an earlier day is the one that stood on that day. Months and years go back to the same "
        "date, or to the month's last day if it has no such date.",
        window=True,
    ),
    Function(
        "at_last_rebalance", "at_last_rebalance", "over time", (_ANY,), None,
        "{value} on the last rebalance day",
        "The last rebalance day is the latest one before the day in question. The start date counts as one.",
    ),
    Function("at_start", "at_start", "over time", (_ANY,), None, "{value} on the start date", "The value on the start day."),
    Function(
        "at_month_end", "at_month_end", "over time", (_ANY,), None,
        "{value} at the end of the previous month", "A value at the end of a month is the one that stood on its last calendar day.",
    ),
    Function(
        "at_year_end", "at_year_end", "over time", (_ANY,), None,
        "{value} at the end of the previous year", "A value at the end of a year is the one that stood on 31 December.",
    ),
    Function(
        "last_when", "last_when", "over time", (_ANY, CONDITION), None,
        "{value} on the latest day on which {condition}",
        "The latest day on which a condition held is a calculation day, up to and including the day in question. "
        "If it has never held, the value is missing.",
    ),
    _window("average", "the average {value} over {window}", "The sum of the observations divided by their number."),
    _window("sum", "the sum of {value} over {window}", "The observations added up."),
    _window("product", "the product of {value} over {window}", "The observations multiplied together.", Argument("value", "number"), result=NUMBER),
    _window("median", "the median {value} over {window}", "The median over a period is the middle observation, or the average of the two in the middle."),
    _window("min", "the lowest {value} over {window}", "The lowest observation."),
    _window("max", "the highest {value} over {window}", "The highest observation."),
    _window("stdev", "the standard deviation of {value} over {window}", f"A standard deviation over a period is that of a sample: it {_SAMPLE}."),
    _window("count", "the number of times in {window} that {condition}", "Counts the observations on which the condition holds.", CONDITION, result=NUMBER),
    _window("always", "{condition} throughout {window}", "Holds if the condition holds on all the observations.", CONDITION, result=YES_NO),
    _window("ever", "{condition} at least once in {window}", "Holds if the condition holds on one or more of the observations.", CONDITION, result=YES_NO),
    _window("covariance", "the covariance of {value} and {other} over {window}", f"A covariance is that of a sample: it {_SAMPLE}.", VALUE, _OTHER, result=NUMBER),
    _window("correlation", "the correlation of {value} and {other} over {window}", "A correlation is the covariance divided by the product of the two standard deviations.", VALUE, _OTHER, result=NUMBER),
    _window("beta", "the beta of {value} to {other} over {window}", "The beta of one value to another is their covariance divided by the variance of the second.", VALUE, _OTHER, result=NUMBER),
    _window("return", "the return of {value} over {window}", "The return of a value over a period is the value on the day, divided by the value as it stood that long before, less 1.", result=PERCENT, sampled=False),
    _window(
        "volatility", "the annualised volatility of {value} over {window}",
        "The annualised volatility is the sample standard deviation of the daily logarithmic returns that end "
        f"on the days of the period, times the square root of {STEPS_IN_A_YEAR['days']}.",
        result=PERCENT,
    ),
    _window(
        "exponential_average", "the exponentially weighted average of {value} over {window}, with a decay of {decay}",
        "In an exponentially weighted average over a period, each observation has the weight of the next one times the decay.",
        VALUE, _DECAY,
    ),
    Function(
        "exponential_average", "exponential_average", "over time", (VALUE, _DECAY), None,
        "the exponentially weighted average of {value}, with a decay of {decay}",
        "An exponentially weighted average with no period is updated on each calculation day: the previous "
        "average has the weight of the decay, and the day's value has the rest. It starts from the first value "
        "that the data allows, and a missing value leaves it unchanged.",
    ),
    _of_security(
        "price_return", PERCENT, "its price return over {window}",
        "The price return over a period is the closing price on the day, divided by the split-adjusted closing price that long before, less 1.",
    ),
    _of_security(
        "total_return", PERCENT, "its total return over {window}",
        "The total return over a period is the return of the split-adjusted closing price, with the gross value "
        "of dividends, rights and shares of other companies reinvested in the security at the close of each ex-date.",
    ),
    _of_security(
        "dividends", Type("money", True, LISTING), "the total of its dividends per share over {window}",
        "The dividends over a period are the gross regular dividends with an ex-date in it, in the listing "
        "currency at each ex-date's rate, restated for the splits, par value changes, capital reductions and "
        "stock dividends from that ex-date on. With `special_too`: special dividends and returns of capital "
        "are added where they are said to be included.",
        "special_too",
    ),
    _of_security(
        "dividend_count", NUMBER, "the number of its dividends over {window}",
        "The number of dividends in a period is the number of ex-dates of regular dividends in it. "
        "With `special_too`: special dividends and returns of capital count where they are said to be included.",
        "special_too",
    ),
    Function(
        "depreciated_stock", "depreciated_stock", "reports", (_EXPENSE, _RATE), None,
        "the stock built up from {expense} and depreciated at {rate}",
        "A stock that is built up from an expense starts from 0. At each of the company's reports in turn, the "
        "depreciation rate is taken off it, and that report's expense is then added.",
    ),
    Function(
        "amortisation", "amortisation", "reports", (_EXPENSE, _RATE), None,
        "the amortisation of {expense} at {rate}",
        "The amortisation of an expense is the depreciation rate times the stock that the expense had built up "
        "before the latest report.",
    ),
)  # fmt: skip
