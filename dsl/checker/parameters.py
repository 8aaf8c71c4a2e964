"""Parameters, and the values that `--set` gives them."""

from attrs import evolve

from dsl.checker import types
from dsl.checker.draft import name_of
from dsl.checker.expressions import expression
from dsl.checker.scope import Scope
from dsl.diagnostics import Diagnostic, IdxError, did_you_mean, fault
from dsl.plan.declarations import Parameter
from dsl.plan.expressions import QUANTITIES, Constant, Expression, ListOf, Type
from dsl.source import Source, Span
from dsl.syntax.lines import ASIDES
from dsl.syntax.misspellings import explain_token
from dsl.syntax.phrases import read
from dsl.syntax.tokens import tokenize
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import quoted


def check_parameter(scope: Scope, statement: Statement, title: str | None) -> Parameter:
    name, value = name_of(statement).text, expression(scope, statement.parts[-1])
    if not isinstance(value, Constant | ListOf):
        raise fault(
            "a parameter is a written value or a list", "use `define` for one that is worked out", value.span
        )
    if name in scope.overrides:
        value = _override(scope, name, value)
    return Parameter(name, title, value, "assumed" in statement.words, span=statement.span)


def check_override_names(scope: Scope, parameters: set[str]) -> None:
    for name in scope.overrides:
        if name not in parameters and not scope.report.may_hide(name):
            known = f"the parameters are {quoted(sorted(parameters), 'and')}" if parameters else ""
            remedy = did_you_mean(name, parameters) or known or "declare it with `parameter` first"
            scope.report.add(Diagnostic(f"`--set` names `{name}`, which is not a parameter", remedy))


def _override(scope: Scope, name: str, declared: Constant | ListOf) -> Expression:
    typed = scope.overrides[name].strip()
    source = Source(f"--set {name}", typed)
    span = Span(source, 0, len(typed))
    tokens = [token for token in tokenize(source) if token.kind not in ASIDES]
    # A shell takes the quotes off a text.
    if declared.type.kind == "text" and [token.kind for token in tokens] != ["text"]:
        return Constant(Type("text"), typed, span=span)
    if mistakes := [explain_token(token) for token in tokens if token.kind == "mistake"]:
        raise IdxError(*mistakes)
    phrase = read(tokens, "setting")
    value = expression(scope, phrase.parts[0]) if isinstance(phrase, Phrase) and _is_written(phrase) else None
    if value and is_replacement(value, declared):
        return value if _kinds(value) == _kinds(declared) else evolve(value, type=declared.type)
    message = f"`--set` must give `{name}` {types.CALLED[declared.type.kind]}, as the rulebook does"
    raise fault(
        message, f"write it like {types.shown(declared)}".replace("like this", "as it is there"), span
    )


def is_replacement(value: Expression, declared: Expression) -> bool:
    """Whether it is a written value of the same kind. 0 needs no unit."""
    if isinstance(value, Constant) and value.value == 0 and declared.type.kind in QUANTITIES:
        return value.type.kind in QUANTITIES
    return isinstance(value, Constant | ListOf) and _kinds(value) == _kinds(declared)


def _is_written(phrase: Phrase) -> bool:
    names = (child for part in phrase.walk() if part.kind != "money" for child in part.every("name"))
    return all(name.text in ("yes", "no") for name in names)


def _kinds(value: Expression) -> tuple[str, ...]:
    return ("list", value.items[0].type.kind) if isinstance(value, ListOf) else (value.type.kind,)
