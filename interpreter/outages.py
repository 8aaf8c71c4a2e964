"""Which calculation days have no level: market disruptions, and days with a price missing."""

import numpy as np

from dsl.diagnostics import fault
from interpreter.arrays import Ints
from interpreter.context import Context
from interpreter.days import iso
from interpreter.past import NOTHING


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
        if waits and len(held) and np.isnan(context.market.closes.on(np.array([day]), held)).any():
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
                raise fault(
                    f"by {iso(day)} the index has had no level for {self._in_a_row - 1} days, "
                    "and the rules refer it to the committee",
                    "record how it goes on: `price` or `remove` decisions, and no `disruption` for that day",
                    rule.span,
                    decision.place if decision else None,
                )
        return True
