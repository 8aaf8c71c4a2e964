"""Functions across the securities of one day. Those whose value is missing are left out."""

from dsl.catalogue.entries import CONDITION, NUMBER, PERCENT, VALUE, YES_NO, Argument, Function
from dsl.plan.expressions import Type

_INTERPOLATED = (
    "It is interpolated linearly between the sorted values, from 0% at the lowest to 100% at the highest."
)


def _summary(
    name: str, phrase: str, meaning: str, argument: Argument = VALUE, result: Type | None = None
) -> Function:
    return Function(f"{name} across", name, "across", (argument,), result, phrase, meaning, scope="summary")


def _standing(name: str, result: Type, phrase: str, meaning: str, *options: str) -> Function:
    return Function(
        name, name, "across", (VALUE,), result, phrase, meaning, options=options, scope="per security"
    )


FUNCTIONS = (
    _summary("count", "the number of securities for which {condition}", "Counts those for which the condition holds.", CONDITION, NUMBER),
    _summary("any", "for at least one security {condition}", "Holds if the condition holds for one or more.", CONDITION, YES_NO),
    _summary("every", "for every security {condition}", "Holds if the condition holds for them all.", CONDITION, YES_NO),
    _summary("sum", "the sum of {value}", "The values added up."),
    _summary("average", "the average of {value}", "The sum of the values divided by their number."),
    _summary("median", "the median of {value}", "The middle value, or the average of the two in the middle."),
    _summary("min", "the lowest {value}", "The lowest value."),
    _summary("max", "the highest {value}", "The highest value."),
    _summary("stdev", "the standard deviation of {value}", "The population standard deviation, which divides by the number of securities."),
    Function(
        "quantile", "quantile", "across", (VALUE, Argument("fraction", "number", constant=True)), None,
        "the {fraction} quantile of {value}", _INTERPOLATED, scope="summary",
    ),
    Function(
        "winsorize", "winsorize", "across",
        (VALUE, Argument("low", "number", constant=True), Argument("high", "number", constant=True)), None,
        "{value}, kept between its {low} and {high} quantiles",
        f"A value beyond a quantile is replaced by that quantile. {_INTERPOLATED}",
        scope="per security",
    ),
    _standing(
        "rank", NUMBER, "the rank by {value}",
        "Equal values share the best rank, and the next rank skips as many places (1, 1, 3), unless the "
        "ranking is dense (1, 1, 2). Rank 1 goes to the highest value, unless the ranking is ascending.",
        "dense", "ascending",
    ),
    _standing(
        "percentile", PERCENT, "the percentile of {value}",
        "The number of securities with a lower value, divided by the number of the others; 100% for a "
        "security that is alone.",
    ),
    _standing(
        "zscore", NUMBER, "the z-score of {value}",
        "The value less the average, divided by the standard deviation: that of the population, unless that "
        "of a sample is stated. Where all values are equal, 0.",
        "sample",
    ),
    _standing("share", PERCENT, "the share of the total {value}", "The value divided by the sum of the values."),
    _standing(
        "cumulative_share", PERCENT, "the cumulative share of {value}",
        "The sum of the security's value and of those before it, divided by the sum of all. They are taken "
        "from the highest value down, with equal values in order of identifier, unless they are stated to "
        "follow the ordering.",
        "in_order",
    ),
)  # fmt: skip
