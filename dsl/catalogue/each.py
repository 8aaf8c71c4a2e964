"""Functions of one day's values, security by security."""

from dsl.catalogue.entries import NUMBER, VALUE, YES_NO, Argument, Function
from dsl.plan.expressions import Type

_NUMBER, _DATE = Argument("value", "number"), Argument("date", "date")
_OTHER = Argument("other", "quantity", like_first=True)
_FROM_TO = (Argument("first", "date"), Argument("last", "date"))
_INDEX = Argument("index", "index")


def _of_number(name: str, phrase: str, meaning: str) -> Function:
    return Function(name, name, "each", (_NUMBER,), NUMBER, phrase, meaning)


FUNCTIONS = (
    Function(
        "lower of", "min", "each", (VALUE, _OTHER), None,
        "the lower of {value} and {other}", "The lowest of the values.", repeats=True,
    ),
    Function(
        "higher of", "max", "each", (VALUE, _OTHER), None,
        "the higher of {value} and {other}", "The highest of the values.", repeats=True,
    ),
    Function(
        "mean of", "average", "each", (VALUE, _OTHER), None,
        "the average of {value} and {other}", "The sum of the values divided by their number.", repeats=True,
    ),
    Function(
        "clip", "clip", "each",
        (VALUE, Argument("low", "quantity", like_first=True), Argument("high", "quantity", like_first=True)),
        None,
        "{value}, kept between {low} and {high}", "A value beyond a bound is replaced by that bound.",
    ),
    Function(
        "abs", "abs", "each", (VALUE,), None, "the absolute value of {value}", "The value without its sign."
    ),
    Function(
        "round", "round", "each", (VALUE, Argument("places", "number", constant=True)), None,
        "{value} rounded to {places} decimal places",
        "A value that is rounded is first taken to 15 significant digits, and a half then goes away from zero.",
    ),
    _of_number("round_down", "{value} rounded down", "Rounding down gives the highest whole number that is not above the value."),
    _of_number("round_up", "{value} rounded up", "Rounding up gives the lowest whole number that is not below the value."),
    _of_number("sqrt", "the square root of {value}", "The value must not be negative."),
    _of_number("ln", "the natural logarithm of {value}", "The value must be above zero."),
    _of_number("log10", "the logarithm to base 10 of {value}", "The value must be above zero."),
    _of_number("exp", "the exponential of {value}", "Euler's number raised to the power of the value."),
    _of_number(
        "normal_cdf",
        "the standard normal probability of {value}",
        "The standard normal probability of a value is the chance that a standard normal variable is at most that value.",
    ),
    Function(
        "number", "number", "each", (VALUE,), NUMBER,
        "the amount of {value}", "The amount of a sum of money is the plain number of units of its currency.",
    ),
    Function(
        "if_missing", "if_missing", "each",
        (Argument("value", "any"), Argument("fallback", "any", like_first=True)), None,
        "{value} or, where that is missing, {fallback}", "The fallback stands in for a missing value.",
    ),
    Function(
        "is_missing", "is_missing", "each", (Argument("value", "any"),), YES_NO,
        "{value} is missing", "A value is missing if it is not on record, or is made from one that is not.",
    ),
    Function(
        "value_of", "value_of", "each", (Argument("value", "any"), Argument("id", "text", constant=True)), None,
        "{value} of {id}", "The value for one named security.", scope="index",
    ),
    Function(
        "exchange_rate", "exchange_rate", "each",
        (Argument("base", "currency", constant=True), Argument("quote", "currency", constant=True)), NUMBER,
        "the price of one {base} in {quote}",
        "The price of one currency in another is the latest rate on or before the day, unrounded, and quoted in "
        "either direction. Until the two have one, it is crossed through the first currency, in the alphabetical "
        "order of the codes, against which both are quoted.",
    ),
    Function(
        "members", "members", "each", (_INDEX,), YES_NO,
        "it is a component of {index}",
        "The components of another index are those that it holds after the changes at the day's close.",
        scope="per security",
    ),
    Function(
        "weight_in", "weight_in", "each", (_INDEX,), Type("percent"),
        "its weight in {index}",
        "A weight in another index is taken after the changes at the day's close. It is 0 for a security that is not held there.",
        scope="per security",
    ),
    Function(
        "split_adjusted", "split_adjusted", "each", (VALUE,), None,
        "{value} (adjusted for later splits)",
        "An amount per share is adjusted for later splits by dividing it by the number of shares that one share has "
        "become through the splits, par value changes, capital reductions and stock dividends that go ex after the "
        "day for which it is read, up to the day on which the rule is applied.",
        scope="per security",
    ),
    Function("year", "year", "each", (_DATE,), NUMBER, "the year of {date}", "The calendar year."),
    Function("month", "month", "each", (_DATE,), NUMBER, "the month of {date}", "Months are numbered from 1 for January."),
    Function("day", "day", "each", (_DATE,), NUMBER, "the day of the month of {date}", "The days of a month are numbered from 1."),
    Function("weekday", "weekday", "each", (_DATE,), NUMBER, "the day of the week of {date}", "The days of the week are numbered from 1 for Monday."),
    Function("month_end", "month_end", "each", (_DATE,), Type("date"), "the last day of the month of {date}", "The last day of a month is its last calendar day."),
    Function(
        "calculation_days_between", "calculation_days_between", "each", _FROM_TO, NUMBER,
        "the number of calculation days from {first} to {last}",
        "In a number of calculation days from one date to another, the first date is not counted, and the last is.",
    ),
    Function(
        "days_between", "days_between", "each", _FROM_TO, NUMBER,
        "the number of calendar days from {first} to {last}", "In a number of days from one date to another, the first date is not counted, and the last is.",
    ),
    Function(
        "year_fraction", "year_fraction", "each",
        (*_FROM_TO, Argument("basis", "text", True, choices=("ACT/360", "ACT/365", "ACT/ACT", "30E/360"))),
        NUMBER,
        "the {basis} fraction of a year from {first} to {last}",
        "For a fraction of a year, ACT/360 and ACT/365 divide the calendar days by 360 and 365. ACT/ACT divides the days in each "
        "calendar year by that year's length. 30E/360 gives each month 30 days, and reads a 31st as the 30th.",
    ),
)  # fmt: skip
