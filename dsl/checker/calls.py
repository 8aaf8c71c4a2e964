"""A call to the catalogue entry that it means, with its arguments checked."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from attrs import evolve

from dsl import limits
from dsl.catalogue import FUNCTIONS
from dsl.catalogue.entries import Argument, Function
from dsl.checker import types
from dsl.checker.literals import known_currency
from dsl.checker.report import each
from dsl.checker.scope import Scope
from dsl.checker.splits import check_not_restated
from dsl.checker.windows import check_history, check_step, check_window
from dsl.diagnostics import did_you_mean, fault
from dsl.plan.declarations import IndexInput
from dsl.plan.expressions import NUMBERS, QUANTITIES, SCALARS, Call, Constant, Expression, Kind, Type
from dsl.source import Span
from dsl.syntax.tree import Phrase
from dsl.wording import choose_from, quoted

_KINDS: dict[str, tuple[Kind, ...]] = {
    "quantity": QUANTITIES,
    "number": NUMBERS,
    "yes/no": ("yes/no",),
    "text": ("text",),
    "currency": ("text",),
    "date": ("date",),
    "any": SCALARS,
}
_OTHER_NAMES = {
    "mean": "average",
    "avg": "average",
    "log": "ln",
    "std": "stdev",
    "floor": "round_down",
    "ceiling": "round_up",
    "all": "every",
    "coalesce": "if_missing",
}


def call(scope: Scope, phrase: Phrase, check: Callable[[Phrase], Expression]) -> Call:
    word, *given = phrase.parts
    candidates = _candidates(scope, word)
    options = _options(scope, given, candidates)
    given = [part for part in given if part not in options]
    labels = [part.kind if part.kind in ("per_argument", "among", "step") else "" for part in given]
    values = each(
        check, [part.parts[0] if label else part for part, label in zip(given, labels, strict=True)]
    )
    plain, per, among, steps = (
        [value for value, label in zip(values, labels, strict=True) if label == wanted]
        for wanted in ("", "per_argument", "among", "step")
    )
    windows = [value for value in plain if value.type.kind == "duration"]
    plain = [value for value in plain if value.type.kind != "duration"]
    function = _chosen(candidates, len(plain), len(windows), phrase.span)
    scope.vocabulary.add(function.key)
    _check_sets(function, per, among)
    arguments = _arguments(scope, function, plain, phrase.span)
    result = Call(
        _result(function, arguments, bool(per)),
        function.key,
        arguments,
        check_window(scope, windows[0]) if windows else None,
        tuple(types.comparable(scope, group) for group in per),
        among[0] if among else None,
        tuple(option for option in function.options if any(option == word.text for word in options)),
        check_step(scope, function, windows, steps) if steps else None,
        span=phrase.span,
    )
    if function.family in ("over time", "reports"):
        check_history(scope, result, function)
    elif function.key == "split_adjusted":
        check_not_restated(scope, arguments[0])
    return result


def _candidates(scope: Scope, word: Phrase) -> list[Function]:
    if found := [function for function in FUNCTIONS.values() if function.name == word.text]:
        return found
    if scope.knows(word.text):
        remedy = f"leave out the brackets; for an earlier value, write `lag({word.text}, 1 day)`"
        raise fault(f"`{word.text}` is a value, not a function", remedy, word.span)
    name, known = _OTHER_NAMES.get(word.text.lower(), word.text), {one.name for one in FUNCTIONS.values()}
    message = f"there is no function called `{word.text}`"
    raise scope.report.once(
        message, lambda: did_you_mean(name, known) or "see the list of functions", word.span
    )


def _options(scope: Scope, given: Sequence[Phrase], candidates: Sequence[Function]) -> list[Phrase]:
    known = [option for function in candidates for option in function.options]
    words = [part for part in given[1:] if part.kind == "name"]
    for word in words:
        if (
            known
            and word.text not in known
            and not scope.knows(word.text)
            and not scope.report.may_hide(word.text)
        ):
            message = f"`{candidates[0].name}` has no option `{word.text}`"
            raise fault(
                message, did_you_mean(word.text, known) or f"it has {quoted(known, 'and')}", word.span
            )
    return [word for word in words if word.text in known]


def _chosen(candidates: Sequence[Function], count: int, windows: int, span: Span) -> Function:
    for function in candidates:
        wanted = len(function.arguments)
        if windows == function.window and (count == wanted or (function.repeats and count > wanted)):
            return function
    remedy = f"write {quoted(map(signature, candidates))}"
    if windows > 1 and any(function.sampled for function in candidates):
        remedy += ", with `every` before the time between observations"
    elif any(function.window for function in candidates):
        remedy += ", with a duration such as `3 months` or `200 days`"
    raise fault(f"`{candidates[0].name}` cannot be worked out from these values", remedy, span)


def signature(function: Function) -> str:
    names = [argument.name for argument in function.arguments]
    return f"{function.name}({', '.join(names + ['…'] * function.repeats + ['duration'] * function.window)})"


def _check_sets(function: Function, per: Sequence[Expression], among: Sequence[Expression]) -> None:
    if function.family != "across" and (per or among):
        message = f"`{signature(function)}` does not range over securities, so it has no `per` or `among`"
        raise fault(message, "take it out", (*per, *among)[0].span)
    if len(among) > 1:
        raise fault("`among` is given twice", "join the two with `and`", among[1].span)
    for group in per:
        types.per_security(types.expect(group, SCALARS, "what follows `per`"), "`per`")
    for members in among:
        types.per_security(
            types.expect(members, ["yes/no"], "what follows `among`", "name a pool"), "`among`"
        )


def _arguments(
    scope: Scope, function: Function, values: Sequence[Expression], span: Span
) -> tuple[Expression, ...]:
    wanted = [*function.arguments, *function.arguments[-1:] * (len(values) - len(function.arguments))]
    arguments = each(lambda at: _argument(scope, function, wanted[at], values[at]), range(len(values)))
    if any(argument.like_first for argument in wanted):
        return types.alike(scope, arguments, f"together in `{function.name}`", span)[1]
    if function.family == "across":
        first = types.per_security(arguments[0], f"`{signature(function)}`")
        return (types.converted(first, scope.currency), *arguments[1:])
    if function.scope == "index":
        return (
            types.comparable(scope, types.per_security(arguments[0], f"`{function.name}`")),
            *arguments[1:],
        )
    return arguments


def _argument(scope: Scope, function: Function, argument: Argument, value: Expression) -> Expression:
    what = f"the {argument.name} of `{function.name}`"
    if argument.accepts == "index":
        return _index(scope, value, what)
    types.expect(value, _KINDS[argument.accepts], what)
    if argument.constant:
        written = scope.written(value)
        if not isinstance(written, Constant):
            raise fault(
                f"{what} must be the same on every day", "write it out, or name a parameter", value.span
            )
        _check_constant(argument, evolve(written, span=value.span), what)
    return value


def _check_constant(argument: Argument, constant: Constant, what: str) -> None:
    value, span = constant.value, constant.span
    if argument.accepts == "currency":
        known_currency(str(value), span)
    elif argument.choices and value not in argument.choices:
        raise fault(f'{what} cannot be "{value}"', choose_from(str(value), argument.choices), span)
    elif isinstance(value, Decimal) and argument.name == "places":
        if abs(value) > limits.DECIMALS or value != int(value):
            raise fault(f"{what} cannot be {value}", f"write a whole number up to {limits.DECIMALS}", span)
    elif isinstance(value, Decimal) and not 0 <= value <= 1:
        raise fault(f"{what} must be from 0% to 100%", "write it as a percent, such as `95%`", span)


def _index(scope: Scope, value: Expression, what: str) -> Expression:
    declaration = scope.declared(value)
    if not isinstance(declaration, IndexInput):
        raise fault(
            f"{what} must be another rulebook", 'declare it in `inputs`, as `parent: index "…"`', value.span
        )
    if declaration.plan.rules.selection is None:
        message = f"`{declaration.name}` has no components, as its rulebook has no selection"
        raise fault(message, "use its level, or name an index that holds securities", value.span)
    return evolve(value, type=Type("index"))


def _result(function: Function, arguments: Sequence[Expression], grouped: bool) -> Type:
    differs = {
        "arguments": any(argument.type.per_security for argument in arguments),
        "per security": True,
        "index": False,
        "summary": grouped,
    }[function.scope]
    if function.result:
        return evolve(function.result, per_security=differs)
    # Of values that are alike, a 0 or a plain number says least about the result.
    like = arguments if any(argument.like_first for argument in function.arguments) else arguments[:1]
    telling = next((argument for argument in like if argument.type.kind != "number"), like[0])
    return evolve(telling.type, per_security=differs)
