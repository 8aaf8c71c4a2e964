"""Which calculation days have no level: market disruptions, and days with a price missing."""

import numpy as np

from dsl.diagnostics import fault
from interpreter.arrays import NOTHING, Ints
from interpreter.context import Context
from interpreter.days import iso


class Outages:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.disruptions = {decision.day: decision for decision in context.market.decisions("disruption")}
        self._last, self._in_a_row = 0, 0

    def has_level(self, day: int, held: Ints = NOTHING) -> bool:
        """Days are asked about in order. `held` are the securities whose closes count."""
        context = self._context
        calculation, decision = context.rules_on(day).calculation, self.disruptions.get(day)
        rules = [calculation.on_disruption] if decision else []
        waits = calculation.on_missing_price.days_without_level != 0
        absent = (
            held[np.isnan(context.market.closes.on(np.array([day]), held)[0])]
            if waits and len(held)
            else NOTHING
        )
        if len(absent):
            rules.append(calculation.on_missing_price)
        if not rules:
            return True
        self._in_a_row = self._in_a_row + 1 if context.calendar.before(day) == self._last else 1
        self._last = day
        if any(
            rule.days_without_level is None or self._in_a_row <= rule.days_without_level for rule in rules
        ):
            context.past.skip(day)
            return False
        for rule in rules:
            if rule.then == "refer to committee":
                cause = "the disruption goes on"
                remedy = "take out that day's `disruption`, and record any `price` decisions"
                if rule is calculation.on_missing_price:
                    cause = f"`{context.market.ids[absent[0]]}` has no close"
                    remedy = "record a `price` decision for that day, or a `remove` with a `value`"
                raise fault(
                    f"on {iso(day)} {cause}, after {self._in_a_row - 1} days with no level, "
                    "so the rules refer the index to the committee",
                    remedy,
                    rule.span,
                    decision.place if decision else None,
                )
        return True
