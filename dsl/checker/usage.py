"""Which values exist where: `position` after an ordering, `level` in a daily series, and so on."""

from collections.abc import Collection
from typing import Literal

from attrs import frozen

from dsl import limits
from dsl.catalogue import FIELDS
from dsl.checker import types
from dsl.checker.expressions import expression
from dsl.checker.scope import Scope, too_deep
from dsl.checker.traits import LEVEL, Traits, operands
from dsl.diagnostics import fault
from dsl.plan.expressions import Expression, Kind
from dsl.source import Span
from dsl.syntax.tree import Phrase

_OF_BASKET = {"basket", "is_member", "current_weight", "was_selected", "previous_position", "previous_weight"}
NO_BASKET = "the rulebook has no `selection` and `weighting`"


@frozen
class Site:
    """Where an expression stands."""

    scope: Scope
    kind: Literal["step", "trigger", "daily series"]
    ordered: bool = False
    weighted: bool = False

    def value(self, phrase: Phrase, kinds: Collection[Kind], what: str) -> Expression:
        return self.admit(types.expect(expression(self.scope, phrase), kinds, what))

    def condition(self, phrase: Phrase) -> Expression:
        return self.value(phrase, ["yes/no"], "a condition")

    def percent(self, phrase: Phrase, what: str) -> Expression:
        return self.admit(types.as_percent(self.scope, expression(self.scope, phrase), what))

    def admit(self, value: Expression) -> Expression:
        check_size(self.scope.traits_of(value), value.span)
        if self._objection(value):
            culprit = self._culprit(value)
            name, reason, remedy = self._objection(culprit) or ("", "", "")
            raise fault(f"{subject(culprit, name)} {reason}", remedy, culprit.span)
        return value

    def _culprit(self, value: Expression) -> Expression:
        inner = next((operand for operand in operands(value) if self._objection(operand)), None)
        return self._culprit(inner) if inner else value

    def _objection(self, value: Expression) -> tuple[str, str, str] | None:
        """The name that has no value here, why not, and the remedy."""
        traits = self.scope.traits_of(value)
        for name in sorted(traits.fields):
            if objection := self._to_field(name):
                return (name, *objection)
        if traits.series and self.kind == "step":
            return (
                min(traits.series),
                "is a daily series, worked out after the selection and the weighting",
                "use it in a variant's `level`",
            )
        if traits.series and self.kind == "trigger" and self.scope.has_basket:
            reason = "is worked out after the basket, so it cannot set off the basket's rebalance"
            return min(traits.series), reason, "test `basket`, `current_weight` or an input instead"
        return None

    def _to_field(self, name: str) -> tuple[str, str] | None:
        needs, in_step = FIELDS[name].needs, self.kind == "step"
        if (name in _OF_BASKET or needs == "review") and self.scope.lacks_basket:
            return f"has no value, as {NO_BASKET}", "add them, or use an input"
        if name == "next_rebalance_date" and not self.scope.schedules("rebalance", "reweight"):
            return "has no value, as no rebalance is scheduled", "add `rebalance on …` to the schedule"
        if needs == "review" and not in_step:
            remedy = "use it in a pool, the selection or the weighting"
            return f"belongs to a review, and has no value in a {self.kind}", remedy
        if not in_step and (needs in ("ordering", "weights") or name == "selected"):
            remedy = "use `is_member`, `current_weight` or `previous_position`"
            return f"belongs to a step, and has no value in a {self.kind}", remedy
        if needs == "ordering" and not self.ordered:
            return "needs an ordering, and none is certain here", "put `order by …` before this step"
        if needs == "weights" and not self.weighted:
            return (
                "has no value before a weight is given",
                "use it after a step such as `equal` or `weight by …`",
            )
        if needs == "levels" and in_step:
            where = "a variant's `level`" + ("" if name == LEVEL else " or a `rebalance when`")
            instead = ", or test `is_reweighting` or `is_triggered`" if name == "is_rebalance_day" else ""
            return "is worked out after the selection and the weighting", f"use it in {where}{instead}"
        return None


def subject(value: Expression, name: str) -> str:
    """Begins a sentence about a name that the value is, or uses."""
    return f"`{name}`" if value.span.text == name else f"{types.shown(value)} uses `{name}`, which"


def check_size(traits: Traits, span: Span) -> None:
    if traits.depth > limits.EXPRESSION_DEPTH:
        raise too_deep(span)
    if traits.size > limits.EXPRESSION_SIZE:
        message = f"with its definitions written out, this has more than {limits.EXPRESSION_SIZE:_} parts"
        raise fault(message, "use fewer definitions inside one another", span)
