"""What an expression draws on, through the definitions that it names."""

from datetime import date

from dsl.catalogue.fields import RESTATED
from dsl.plan.declarations import Definition, FieldInput, Parameter
from dsl.plan.expressions import Call, Expression, Name
from dsl.plan.node import walk
from dsl.plan.rulebook import Rules

# These are put in the share terms of the day on which the rule is applied.
_RESTATED = frozenset({*RESTATED, "split_adjusted"})
_TRADED = frozenset({"volume", "value_traded"})


class Reach:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._words: dict[int, frozenset[str]] = {}

    def resolved(self, expression: Expression) -> Expression:
        """The expression that a name stands for. A daily series stands for itself."""
        while isinstance(expression, Name) and expression.origin in ("definition", "parameter"):
            declared = self._rules.declarations[expression.name]
            assert isinstance(declared, Definition | Parameter)
            if isinstance(declared, Definition) and declared.start is not None:
                break
            expression = declared.value
        return expression

    def words(self, expression: Expression) -> frozenset[str]:
        """Its fields, its functions' keys, its windows' units, `series NAME` and `input NAME`."""
        if id(expression) not in self._words:
            words: set[str] = set()
            for node in walk(expression):
                if isinstance(node, Call):
                    words |= {node.function, node.window.unit} if node.window else {node.function}
                elif isinstance(node, Name) and node.origin == "field":
                    words.add(node.name)
                elif isinstance(node, Name) and node.origin == "input":
                    words.add(f"input {node.name}")
                elif isinstance(node, Name) and node.origin == "definition":
                    target = self.resolved(node)
                    is_series = isinstance(target, Name) and target.origin == "definition"
                    words |= {f"series {target.name}"} if is_series else self.words(target)  # type: ignore[attr-defined]
            self._words[id(expression)] = frozenset(words)
        return self._words[id(expression)]

    def uses_level(self, expression: Expression) -> bool:
        """Directly, or through daily series."""
        pending, seen = set(self.words(expression)), set[str]()
        while series := {word for word in pending - seen if word.startswith("series ")}:
            seen |= series
            for declared in (self._rules.declarations[word.removeprefix("series ")] for word in series):
                assert isinstance(declared, Definition) and declared.start
                pending |= self.words(declared.value) | self.words(declared.start)
        return "level" in pending

    def backcast_from(self, expression: Expression) -> date | None:
        """The day up to which all of its inputs are back-cast."""
        words = self.words(expression)
        inputs = [one for one in self._rules.inputs if f"input {one.name}" in words]
        days = [one.backcast_from for one in inputs if isinstance(one, FieldInput) and one.backcast_from]
        return min(days) if days and len(days) == len(inputs) else None

    def is_restated(self, expression: Expression) -> bool:
        return not _RESTATED.isdisjoint(self.words(expression))

    def is_traded(self, expression: Expression) -> bool:
        """Whether it is observed on an exchange's sessions rather than on calculation days."""
        return expression.type.per_security and not _TRADED.isdisjoint(self.words(expression))
