"""Functions that look back: their windows, their steps, and what they may read."""

from collections.abc import Sequence

from dsl.catalogue import FIELDS
from dsl.catalogue.entries import Function
from dsl.checker import types
from dsl.checker.scope import Scope
from dsl.checker.splits import warn_of_splits
from dsl.checker.traits import joined, reads_reports
from dsl.diagnostics import IdxError, fault
from dsl.plan.expressions import Call, Constant, Duration, Expression
from dsl.source import Span

# In calendar days, on average. Only these units can be stepped through.
_LENGTHS = {"days": 1.4, "calendar days": 1, "weeks": 7, "months": 30.4375, "years": 365.25}


def check_window(scope: Scope, value: Expression) -> Duration:
    window = _length(scope, value)
    needed = {"selection days": ["rebalance"], "rebalance days": ["rebalance", "reweight", "trigger"]}
    if window.unit in needed and not scope.schedules(*needed[window.unit]):
        remedy = "add `rebalance on …` to the schedule, or count `days` or `months`"
        raise fault(f"the schedule sets no {window.unit} to count", remedy, value.span)
    scope.vocabulary.add(window.unit)
    return window


def check_step(
    scope: Scope, function: Function, windows: Sequence[Expression], steps: Sequence[Expression]
) -> Duration:
    """What follows `every`."""
    span = steps[-1].span
    if not function.sampled:
        remedy = "take it out, or write it like `average(…, 1 year, every 1 week)`"
        raise fault("`every` is only for a statistic over a period", remedy, span)
    if len(steps) > 1:
        raise fault("`every` is given twice", "keep only one", span)
    types.expect(steps[0], ["duration"], "what follows `every`", "write it like `every 1 week`")
    step, window = _length(scope, steps[0]), _length(scope, windows[0])
    for length, value in ((step, steps[0]), (window, windows[0])):
        if length.unit not in _LENGTHS:
            remedy = "count days, calendar days, weeks, months or years, or take `every` out"
            raise fault(f"`every` does not go with {length.unit}", remedy, value.span)
    if step.count * _LENGTHS[step.unit] > window.count * _LENGTHS[window.unit]:
        message = f"this step is longer than the period, {types.shown(windows[0])}"
        raise fault(message, "shorten the step, or lengthen the period", span)
    return step


def _length(scope: Scope, value: Expression) -> Duration:
    written = scope.written(value)
    assert isinstance(written, Constant) and isinstance(written.value, Duration)
    if written.value.count == 0:
        raise fault(f"a duration cannot be 0 {written.value.unit}", "write 1 or more", value.span)
    return written.value


def check_history(scope: Scope, call: Call, function: Function) -> None:
    traits = [scope.traits_of(argument) for argument in call.arguments]
    for argument, its in zip(call.arguments, traits, strict=True):
        if reads_reports(call) and its.other_data:
            raise _not_reported(function, argument.span)
        for name in sorted(its.fields):
            _check_has_past(name, function, argument.span)
    if not reads_reports(call):
        warn_of_splits(scope, call, function)
    elif not (backcasts := joined(traits).reports):
        raise _not_reported(function, call.span)
    elif len(backcasts) > 1:
        message = (
            f"`{function.name}` reads these inputs from the same reports, but they are not back-cast alike"
        )
        raise fault(message, "give all of them the same `backcast from`, or none", call.span)


def _check_has_past(name: str, function: Function, span: Span) -> None:
    if FIELDS[name].needs in ("ordering", "weights"):
        message = f"`{function.name}` looks back, but `{name}` belongs to this step alone"
        raise fault(message, f"use `previous_{name}`", span)
    if FIELDS[name].needs == "review":
        message = f"`{function.name}` looks back, but `{name}` belongs to this review alone"
        raise fault(message, f"test it outside `{function.name}(…)`", span)


def _not_reported(function: Function, span: Span) -> IdxError:
    message = f"over reports, `{function.name}` can read only `per report` inputs and written values"
    return fault(message, "declare the input with `per report`, or look back over days or months", span)
