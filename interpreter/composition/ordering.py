"""An ordering of securities, with ties settled by id."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from dsl.diagnostics import warning
from dsl.plan.node import Node
from dsl.plan.steps import Key
from interpreter.arrays import Ints, Mask, Values
from interpreter.context import Context
from interpreter.days import iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame
from interpreter.expressions.missing import known
from interpreter.expressions.ranking import combined, dense_ranks


@frozen(eq=False)
class Ordering:
    columns: Ints  # best first
    ranks: Ints  # equal for those that only their ids tell apart

    @classmethod
    def by(cls, keys: Sequence[Key], evaluate: Evaluator, frame: Frame) -> "Ordering":
        values = [(known(evaluate, key.value, frame, "the ordering"), key.descending) for key in keys]
        return cls.of(frame.columns, combined([dense_ranks(*pair) for pair in values]))

    @classmethod
    def of(cls, columns: Ints, ranks: Ints) -> "Ordering":
        order = (ranks * len(ranks) + np.arange(len(ranks))).argsort()
        return cls(columns[order], ranks[order])

    def within(self, members: Mask) -> "Ordering":
        """`members` is by column."""
        kept = members[self.columns]
        return Ordering(self.columns[kept], self.ranks[kept])

    def warn_of_ties(
        self, context: Context, day: int, rule: Node, outcomes: Values, groups: Ints | None = None
    ) -> None:
        """Where neighbours that tie, in the same group, fare differently. Both arrays follow the ordering."""
        columns, ranks = self.columns, self.ranks
        if groups is not None:
            order = groups.argsort(kind="stable")
            columns = columns[order]
            ranks = (ranks + groups * (ranks.max() + 1))[order]
            outcomes = outcomes[order]
        for place in np.flatnonzero((ranks[1:] == ranks[:-1]) & (outcomes[1:] != outcomes[:-1])).tolist():
            first, second = context.market.ids[columns[place : place + 2]]
            message = f"`{first}` and `{second}` tie on {iso(day)}, and their ids decide between them"
            context.warn(
                warning("ties", message, "add a tie rule to the ordering: `…, then market_cap`", rule.span)
            )
