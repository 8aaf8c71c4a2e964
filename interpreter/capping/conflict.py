"""Why limits cannot all hold: the fewest rules that conflict, and the nearest figure that would do."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from dsl.diagnostics import IdxError, fault
from dsl.wording import listed
from interpreter.arrays import Floats
from interpreter.capping.large_weights import closest_weights
from interpreter.capping.limits import TOLERANCE, Bound, LargeWeights, Limit

STEPS = 1_000_000  # in 100%: figures are given to 0.0001%
MOST_NAMES = 5


def conflict(weights: Floats, limits: Sequence[Limit], day: str) -> IdxError:
    rules = list(limits)
    for limit in limits:
        others = [rule for rule in rules if rule is not limit]
        if closest_weights(weights, others) is None:
            rules = others
    quoted = [f"`{' '.join(rule.span.text.split())}` ({_line(rule)})" for rule in rules]
    if len(rules) == 1:
        message = f"on {day} no weights that total 100% can meet {quoted[0]}"
    else:
        message = f"on {day} no weights that total 100% can meet {listed(quoted, 'and')} together"
    held = int((weights > 0).sum())
    securities = f"{held} {'security' if held == 1 else 'securities'}"
    if held < len(weights):
        securities += f" (and {len(weights) - held} with no weight to scale up)"
    figures = ", or ".join(_nearest_figure(weights, rule, rules) for rule in rules)
    return fault(message, f"with {securities} {figures}", rules[-1].span)


def _nearest_figure(weights: Floats, rule: Limit, rules: Sequence[Limit]) -> str:
    others = [other for other in rules if other is not rule]
    limits = rule.limits if isinstance(rule, Bound) else np.array([rule.limit])
    is_cap = isinstance(rule, LargeWeights) or rule.is_cap
    sign, is_uniform = 1 if is_cap else -1, bool((limits == limits[0]).all())
    base = np.round(limits * STEPS) if is_uniform else limits * STEPS

    def eased(steps: int) -> Floats | None:
        figures = (base + sign * steps) / STEPS
        easier = evolve(rule, limits=figures) if isinstance(rule, Bound) else evolve(rule, limit=figures[0])
        return closest_weights(weights, [*others, easier])

    most = STEPS + int(np.abs(base[np.isfinite(base)]).max())
    steps = bisect_left(range(most), True, key=lambda steps: eased(steps) is not None)
    noun = "cap" if is_cap else "floor"
    where = f" on line {rule.span.line}" if others else ""
    if is_uniform:
        need = "must be at least" if is_cap else "can be at most"
        figure = f"the {noun}{where} {need} {_in_percent(base[0] + sign * steps)}%"
    else:
        change = f"{_in_percent(steps)} percentage points {'higher' if is_cap else 'lower'}"
        figure = f"each {noun}{where} must be at least {change}"
    return figure + _groups_at_fault(rule, eased(steps))


def _groups_at_fault(rule: Limit, nearest: Floats | None) -> str:
    if isinstance(rule, LargeWeights) or nearest is None:
        return ""
    names = [rule.names[int(group)] for group in np.flatnonzero(rule.breaches(nearest) > TOLERANCE)]
    return f" (for {listed(names, 'and')})" if 0 < len(names) <= MOST_NAMES and all(names) else ""


def _line(rule: Limit) -> str:
    return f"{rule.span.source.name}, line {rule.span.line}"


def _in_percent(steps: float) -> str:
    return f"{100 * steps / STEPS:.4f}".rstrip("0").rstrip(".")
