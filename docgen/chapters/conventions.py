"""The exact meaning of the periods and functions that a chapter uses."""

import re
from collections.abc import Iterator, Sequence

from docgen.wording import english
from docgen.wording.conditions import date_parts
from docgen.wording.english import capital, sentences
from docgen.wording.periods import COUNTED, earlier
from docgen.wording.terms import with_capitals
from dsl.catalogue import FUNCTIONS
from dsl.catalogue.over_time import STEPS_IN_A_YEAR
from dsl.plan.expressions import Binary, Call, Constant, Converted, Duration, Name
from dsl.plan.node import Node

# Their phrases say all there is to say.
_SELF_EVIDENT = frozenset((
    "lower of", "higher of", "mean of", "clip", "abs", "sqrt", "ln", "log10", "exp", "if_missing", "value_of",
    "year", "day", "at_start", "count across", "any across", "every across", "sum across", "average across",
    "min across", "max across", "average over time", "sum over time", "product over time", "min over time",
    "max over time", "count over time", "always over time", "ever over time",
))  # fmt: skip
_BUILDS_ON = {"amortisation": "depreciated_stock", "winsorize": "quantile"}
_OPTION = re.compile(r" With `(\w+)`: ")
_ACROSS = (
    "Unless another set is named, securities are ranked, counted, added up and otherwise compared among "
    "{whom}. Those for which the value is missing are left out, and money is compared in the Index Currency."
)
_COUNTED_PERIOD = (
    "A period that is given as a number of {units}s has one observation on each of them, up to and including "
    "the day on which the rule is applied."
)
_REPORTS = "A period that is given as a number of Reports has one observation for each of the latest ones."
_CALENDAR_PERIOD = (
    "A period of calendar days, weeks, months or years ends with the day on which the rule is applied. It "
    "begins on the day after the date that lies that long before, or after the last day of the month if "
    "the month has no such date. Unless a definition says otherwise, it has one observation on each "
    "Calculation Day."
)
_SAMPLED_PERIOD = (
    "Where a period is observed at an interval, the observations are on the day on which the rule is "
    "applied, one interval before that day, two intervals before it, and so on, for as long as they fall "
    "after the date that lies the whole period before it. Each is the value as it stood on that date. Months "
    "and years go back to the same date, or to the month’s last day if it has no such date."
)


def conventions(nodes: Sequence[Node], in_steps: bool) -> Iterator[str]:
    calls = [node for node in nodes if isinstance(node, Call)]
    if any(FUNCTIONS[call.function].family == "across" and not _counts_pool(call) for call in calls):
        yield _ACROSS.format(
            whom="those that remain at the step in question" if in_steps else "all Candidates"
        )
    for call in calls:
        if call.window and not earlier(call) and "return" not in call.function:
            yield _SAMPLED_PERIOD if call.every else _period(call.window)
    if any(call.function.endswith("over time") and call.function != "return over time" for call in calls):
        yield "A figure for a period is missing unless every observation in it has a value."
    named = {id(node.left) for node in nodes if isinstance(node, Binary) and date_parts(node)}
    for call in calls:
        if call.every and call.function == "volatility over time":
            yield _sampled_volatility(call.every)
        elif not (call.function in _SELF_EVIDENT or _is_counted_lag(call) or id(call) in named):
            keys = filter(None, (_BUILDS_ON.get(call.function), call.function))
            yield from (_meaning(key, calls) for key in keys)
    if any(isinstance(node, Converted) for node in nodes):
        yield "An amount is converted from one currency to another at the unrounded rate of the day."
    divisors = [node.right for node in nodes if isinstance(node, Binary) and node.operator == "/"]
    if not all(isinstance(divisor, Constant) for divisor in divisors):
        yield "A division by zero stops the calculation."


def _period(window: Duration) -> str:
    if window.unit == "reports":
        return _REPORTS
    return _COUNTED_PERIOD.format(units=english.unit(window)) if window.unit in COUNTED else _CALENDAR_PERIOD


def _meaning(key: str, calls: Sequence[Call]) -> str:
    """With those of its options that are in use."""
    meaning, *variations = _OPTION.split(FUNCTIONS[key].meaning)
    used = {option for call in calls if call.function == key for option in call.options}
    options = zip(variations[::2], variations[1::2], strict=True)
    return with_capitals(sentences(meaning, *(capital(text) for option, text in options if option in used)))


def _sampled_volatility(every: Duration) -> str:
    in_a_year = f"{STEPS_IN_A_YEAR[every.unit]}{f'/{every.count}' * (every.count > 1)}"
    return (
        f"An annualised volatility that is observed every {english.duration(every).removeprefix('one ')} is "
        "the sample standard deviation of the logarithmic returns from each observation to the next, times "
        f"the square root of {in_a_year}. The first return starts from one more observation, before the "
        "period."
    )


def _is_counted_lag(call: Call) -> bool:
    return call.function == "lag" and call.window is not None and call.window.unit not in ("months", "years")


def _counts_pool(call: Call) -> bool:
    first = call.arguments[0]
    return (
        call.function == "count across"
        and isinstance(first, Name)
        and (first.origin == "pool" or first.name == "selected")
    )
