"""Functions across the securities of one day. Those whose value is missing are left out."""

from dsl.catalogue.entries import CONDITION, NUMBER, PERCENT, VALUE, YES_NO, Argument, Function
from dsl.plan.expressions import Type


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
    _summary("any", "there is a security for which {condition}", "Holds if the condition holds for one or more.", CONDITION, YES_NO),
    _summary("every", "every security is one for which {condition}", "Holds if the condition holds for them all.", CONDITION, YES_NO),
    _summary("sum", "the sum of {value}", "The values added up."),
    _summary("average", "the average {value}", "The sum of the values divided by their number."),
    _summary("median", "the median {value}", "A median is the middle value, or the average of the two in the middle."),
    _summary("min", "the lowest {value}", "The lowest value."),
    _summary("max", "the highest {value}", "The highest value."),
    _summary("stdev", "the standard deviation of {value}", "A standard deviation across securities is that of the population: it divides by their number."),
    Function(
        "quantile", "quantile", "across", (VALUE, Argument("fraction", "number", constant=True)), None,
        "the {fraction} quantile of {value}",
        "A quantile is interpolated linearly between the sorted values, from 0% at the lowest to 100% at the highest.",
        scope="summary",
    ),
    Function(
        "winsorize", "winsorize", "across",
        (VALUE, Argument("low", "number", constant=True), Argument("high", "number", constant=True)), None,
        "{value}, kept between the {low} and {high} quantiles",
        "A value that is kept between two quantiles is replaced by the nearer one if it lies beyond it.",
        scope="per security",
    ),
    _standing(
        "rank", NUMBER, "its rank by {value}",
        "Ordinarily, rank 1 goes to the highest value, and equal values share the best rank, after which as many "
        "places are skipped (1, 1, 3). With `dense`: a rank without gaps skips no places (1, 1, 2). "
        "With `ascending`: a rank that is counted from the lowest value gives rank 1 to that value.",
        "dense", "ascending",
    ),
    _standing(
        "percentile", PERCENT, "its percentile by {value}",
        "A security's percentile is the number of securities with a lower value, divided by the number of "
        "securities other than itself. It is 100% for a security that is alone.",
    ),
    _standing(
        "zscore", NUMBER, "its z-score for {value}",
        "A z-score is the value less the average, divided by the population standard deviation. It is 0 where "
        "all values are equal. With `sample`: a sample z-score uses the sample standard deviation instead.",
        "sample",
    ),
    _standing("share", PERCENT, "its share of the total {value}", "A security's share of a total is its value divided by the sum of the values."),
    _standing(
        "cumulative_share", PERCENT, "its cumulative share of the total {value}",
        "A cumulative share is the sum of the security's value and of those before it, divided by the sum of "
        "all. They are taken from the highest value down, with equal values in order of identifier. "
        "With `in_order`: where the current order is named, they follow that order instead.",
        "in_order",
    ),
)  # fmt: skip
