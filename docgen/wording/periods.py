"""Earlier days and periods, as they are named in a sentence."""

from docgen.wording import english
from docgen.wording.terms import with_capitals
from dsl.catalogue import FUNCTIONS
from dsl.plan.expressions import Call, Duration

COUNTED = ("days", "selection days", "rebalance days", "reports")
_NAMED_DAYS = ("previous", "at_last_rebalance", "at_start", "at_month_end", "at_year_end")


def earlier(value: Call) -> str | None:
    """The day that a function reads, if all it does is to read an earlier one."""
    if value.function == "lag" and value.window:
        if value.window.count == 1 and value.window.unit.endswith(("days", "reports")):
            return f"{_preposition(value.window)} the previous {english.unit(value.window)}"
        return f"{english.duration(value.window)} earlier"
    if value.function in _NAMED_DAYS:
        return with_capitals(FUNCTIONS[value.function].phrase.removeprefix("{value} "))
    return None


def period(value: Call, latest: bool = False) -> str:
    """Such as "three months". `latest` asks for "the last three months" whatever the unit."""
    assert value.window
    words = english.duration(value.window)
    if _is_several(value.window) or (latest and value.window.unit not in COUNTED):
        words = f"the last {words.removeprefix('one ')}"
    if value.every:
        words += f" (observed every {english.duration(value.every).removeprefix('one ')})"
    return words


def throughout(value: Call) -> str:
    assert value.window
    if _is_several(value.window) and not value.every:
        return f"{_preposition(value.window)} each of {period(value)}"
    return f"throughout {period(value, latest=True)}"


def so_often(value: Call, relation: str, count: int) -> str:
    """Such as "on at least two of the last three Selection Days"."""
    assert value.window
    if _is_several(value.window) and not value.every:
        return f"{_preposition(value.window)} {relation}{english.in_words(count)} of {period(value)}"
    times = {1: "once", 2: "twice"}.get(count, english.counted(count, "time"))
    return f"{relation}{times} in {period(value, latest=True)}"


def _is_several(window: Duration) -> bool:
    return window.unit in COUNTED and window.count > 1


def _preposition(window: Duration) -> str:
    return "in" if window.unit == "reports" else "on"
