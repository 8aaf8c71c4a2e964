"""The steps behind a composition, each with the values that it looked at. Worked out only when asked for."""

from collections.abc import Iterator

from attrs import frozen

from dsl.catalogue import FUNCTIONS
from dsl.plan.expressions import Binary, Call, Conditional, Converted, Expression, Name, Unary
from dsl.plan.node import Node, walk
from dsl.plan.rulebook import Rules
from dsl.plan.steps import From, Step
from interpreter.arrays import Ints, Values
from interpreter.citations import label_of
from interpreter.composition.composer import Composer, Composition, pool_of
from interpreter.composition.selection import Outcome
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame

_SELF_EVIDENT = ("id", "all", "selected", "weight")


@frozen(eq=False)
class Evidence:
    label: str  # a name, or a call as it was written
    expression: Expression
    values: Values  # one for each security that faced the step


@frozen(eq=False)
class Judgement:
    step: Step
    block: str  # a pool's name, "selection" or "weighting"
    frame: Frame  # its columns faced the step
    remaining: Ints
    evidence: tuple[Evidence, ...]


def judgements(composer: Composer, composition: Composition) -> Iterator[Judgement]:
    """In order. A step that starts from a pool comes after that pool's own."""
    rules = composition.review.rules
    if composition.outcome:
        yield from _of_outcome(composer, rules, composition.outcome, "selection")
    for stride in composition.weights.strides:
        for step in stride.steps:
            found = evidence(composer.evaluator(rules), step, stride.frame)
            yield Judgement(step, "weighting", stride.frame, stride.frame.columns, found)


def evidence(evaluate: Evaluator, rule: Node, frame: Frame) -> tuple[Evidence, ...]:
    """The per-security names and calls in a rule, and in the definitions that it uses."""
    parts: dict[str, Expression] = {}
    expressions = [node for node in walk(rule) if isinstance(node, Expression)]
    inner = {id(node) for expression in expressions for node in walk(expression) if node is not expression}
    for expression in expressions:
        if id(expression) not in inner:
            _collect(evaluate, expression, parts, is_named=False)
    # The step itself has been run: a value that it did not need must not stop the report.
    lenient = frame.lenient()
    return tuple(Evidence(label, part, evaluate.row(part, lenient)) for label, part in parts.items())


def _of_outcome(composer: Composer, rules: Rules, outcome: Outcome, block: str) -> Iterator[Judgement]:
    for verdict in outcome.verdicts:
        if isinstance(verdict.step, From) and (pool := pool_of(verdict.step)):
            yield from _of_outcome(composer, rules, composer.outcome(rules, pool, outcome.day), pool)
        found = evidence(composer.evaluator(rules), verdict.step, verdict.frame)
        yield Judgement(verdict.step, block, verdict.frame, verdict.remaining, found)


def _collect(
    evaluate: Evaluator, expression: Expression, parts: dict[str, Expression], is_named: bool
) -> None:
    if not expression.type.per_security:
        return
    children: tuple[Expression, ...] = ()
    match expression:
        case Name() if expression.origin not in ("pool", "table") and expression.name not in parts:
            if expression.origin == "definition":
                _collect(evaluate, evaluate.reach.resolved(expression), parts, is_named=True)
            if expression.origin != "field" or expression.name not in _SELF_EVIDENT:
                parts[expression.name] = expression
        case Call():
            family = FUNCTIONS[expression.function].family
            for argument in (*expression.arguments, *expression.per) if family in ("each", "across") else ():
                _collect(evaluate, argument, parts, is_named=False)
            if family != "each" and not is_named:
                parts[label_of(expression)] = expression
        case Binary():
            children = (expression.left, expression.right)
        case Unary() | Converted():
            children = (expression.operand,)
        case Conditional():
            children = (expression.condition, expression.value, expression.otherwise)
    for child in children:
        _collect(evaluate, child, parts, is_named=False)
