"""Values as noun phrases."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Literal

from docgen.marks import mark, plain
from docgen.wording import english
from docgen.wording.english import a, bare, criterion, series
from docgen.wording.periods import earlier, period
from docgen.wording.terms import with_capitals
from docgen.wording.vocabulary import is_field
from dsl.catalogue import FUNCTIONS
from dsl.catalogue.entries import Argument
from dsl.plan.declarations import Parameter
from dsl.plan.expressions import (
    LISTING,
    Binary,
    Call,
    Conditional,
    Constant,
    Converted,
    Expression,
    ListOf,
    Name,
    Type,
    Unary,
)

if TYPE_CHECKING:
    from docgen.wording.writer import Writer

# "its" speaks of one security; "the" of the value in general.
Owner = Literal["its", "the"]

# An option is an adjective for the function, or a remark after it.
OPTIONS = {
    "ascending": ", counted from the lowest value",
    "dense": ", without gaps",
    "sample": "sample",
    "in_order": " (taken in the current order)",
    "special_too": " (special dividends and returns of capital included)",
}
# The functions that mathematics has a sign for.
TYPESET = ("lower of", "higher of", "mean of", "clip", "abs", "round_down", "round_up", "sqrt", "ln", "exp")
_BETWEEN = {"-": "{} less {}", "*": "{} times {}", "/": "{} divided by {}"}
_IN_FRONT = {
    "-": "the difference ({} less {})",
    "*": "the product of {} and {}",
    "/": "the ratio of {} to {}",
}
_SUPERLATIVES = {"the lower of": "the lowest of", "the higher of": "the highest of"}


def noun(writer: Writer, value: Expression, owner: Owner, nested: bool) -> str:
    if isinstance(value, Name):
        return _name(writer, value, owner)
    if value.type.kind == "yes/no" and not isinstance(value, Constant):
        return f"whether {writer.clause(value)}"
    match value:
        case Constant():
            return english.value(value.value, value.type)
        case ListOf(items=items):
            return series(writer.noun(item) for item in items) if items else "none"
        case Converted(operand=operand):
            currency = "the Listing Currency" if value.type.currency == LISTING else value.type.currency
            if isinstance(operand, Name) and operand.origin != "parameter":
                return f"{writer.noun(operand, owner)} in {currency}"
            return f"the equivalent in {currency} of {writer.noun(operand, owner, True)}"
        case Call(function="abs", arguments=(Binary(operator="-", left=left, right=right),)) if (
            not needs_formula(value)
        ):
            sides = series(writer.noun(side, owner, True) for side in (left, right))
            return f"the absolute difference between {sides}"
        case Call(function="day", arguments=(Call(function="month_end", arguments=(day,)),)):
            return f"the number of days in the month of {writer.noun(day, owner, True)}"
        case Call() if not needs_formula(value):
            words = call(writer, value, owner)
            return _closed(words) if nested else words
        case Conditional(value=first, condition=condition, otherwise=second) if (
            not nested and not needs_formula(value)
        ):
            chosen, other = writer.noun(first, owner), writer.noun(second, owner)
            return f"{chosen} if {writer.clause(condition)}, and otherwise {other}"
        case Unary(operand=operand) if is_word(operand):
            return f"the negative of {writer.noun(operand, owner)}"
        case Binary() if not needs_formula(value):
            return _arithmetic(writer, value, owner, nested)
    return writer.displayed(value)


def needs_formula(value: Expression) -> bool:
    """Whether words would leave the order of operations in doubt."""
    match value:
        case Binary(operator="+"):
            return not all(map(is_word, chain(value, "+")))
        case Binary(operator="*", left=left, right=Binary(operator="+") as right):
            return not is_word(left) or needs_formula(right)
        case Binary(operator="/", left=Constant(value=1, type=Type("number")), right=Call() as right):
            return needs_formula(right)
        case Call(function=function, arguments=arguments) if function in TYPESET:
            return any(map(needs_formula, arguments))
        case Binary(operator="-" | "*" | "/", left=left, right=right):
            return not (is_word(left) and is_word(right))
        case Conditional(value=first, condition=_, otherwise=second):
            return any(isinstance(side, Conditional) or needs_formula(side) for side in (first, second))
        case Unary(operator="-", operand=operand):
            return not is_word(operand)
    return isinstance(value, Binary) and value.operator == "^"


def chain(value: Expression, operator: str) -> list[Expression]:
    """The operands of `a + b + c`."""
    if isinstance(value, Binary) and value.operator == operator:
        return [*chain(value.left, operator), *chain(value.right, operator)]
    return [value]


def amount(writer: Writer, value: Expression) -> str:
    """A count or a share, with the figure first where it is a parameter: "500 (the Number of Components)"."""
    if isinstance(value, Name) and isinstance(parameter := writer.declaration(value), Parameter):
        return f"{mark('echo', plain(writer.noun(parameter.value)))} (the {writer.term(value)})"
    words = writer.noun(value, "the", nested=True)
    if words.isdigit():
        return english.in_words(int(words))
    return words


def is_figure(value: Expression) -> bool:
    """Whether `amount` starts with a figure."""
    return isinstance(value, Constant) or (isinstance(value, Name) and value.origin == "parameter")


def groups(writer: Writer, per: tuple[Expression, ...]) -> str:
    """Such as "Country", or "combination of Country and Sector"."""
    return "combination of " * (len(per) > 1) + _traits(writer, per)


def alike(writer: Writer, per: tuple[Expression, ...]) -> str:
    """Such as "with the same Country"."""
    names = _traits(writer, per)
    return f"{'of' if plain(names) == 'Company' else 'with'} the same {names}"


def _traits(writer: Writer, per: tuple[Expression, ...]) -> str:
    names = (bare(writer.noun(field, "the", True)) for field in per)
    return series("answer to " * name.startswith("whether ") + name for name in names)


def _as_it_stood(writer: Writer, value: Expression, when: str, owner: Owner) -> str:
    match value:
        case Call(function="previous", arguments=(Name() as name,)) if when.startswith("on the "):
            return _as_it_stood(writer, name, f"on the Calculation Day before {when[3:]}", owner)
        case Name(name="date", origin="field"):
            return when.removeprefix("on ") if when.startswith("on ") else f"the day {when}"
        case Name() if not when.endswith("earlier"):
            return f"{writer.noun(value, owner, True)} {when}"
        case Binary() | Call(arguments=(_, _, *_), window=None) if not needs_formula(value):
            # After such a phrase, the day would seem to go with its last part alone.
            return f"the value, {when}, of {writer.noun(value, owner, True)}"
    return f"{writer.noun(value, owner, True)} as it stood {when}"


def call(writer: Writer, value: Call, owner: Owner = "its") -> str:
    """The catalogue's phrase, filled in."""
    function = FUNCTIONS[value.function]
    if when := earlier(value):
        return _as_it_stood(writer, value.arguments[0], when, owner)
    scope = _scope(writer, value)
    if value.function == "count across" and is_field(value.arguments[0], "all") and not scope:
        return "the number of Candidates"
    if value.function == "value_of":
        owner = "the"
    phrase = _phrase(value, owner)
    if value.per and value.among is None and function.arguments[0].accepts == "yes/no":
        phrase, scope = re.sub(r"securit\w+", r"\g<0> {group}", phrase, count=1), ""
    for adjective in filter(str.isalpha, map(OPTIONS.__getitem__, value.options)):
        phrase = phrase.replace(" ", f" {adjective} ", 1)
    inner: Owner = "the" if function.family == "across" else owner
    filled = re.sub(r"(for which |\w+ )?{(\w+)}", lambda gap: _fill(writer, value, gap, inner), phrase)
    return filled + scope + remarks(value)


def remarks(value: Call) -> str:
    return "".join(words for option, words in OPTIONS.items() if option in value.options and " " in words)


def _phrase(value: Call, owner: Owner) -> str:
    function = FUNCTIONS[value.function]
    phrase = with_capitals(function.phrase)
    if any(
        isinstance(each, Call) and FUNCTIONS[each.function].family == "over time" for each in value.arguments
    ):
        # Two periods in a row could not be told apart.
        phrase = re.sub(r" (?:of )?({value}.*) over {window}", r", over {window}, of \1", phrase)
    if value.type.per_security and function.family == "over time" and re.match(r"the \w+ {value}", phrase):
        phrase = f"its {bare(phrase)}"
    if owner == "the":
        phrase = phrase.replace(" its ", " ").replace("its ", "the ", 1)
    if len(value.arguments) > len(function.arguments):
        for two, more in _SUPERLATIVES.items():
            phrase = phrase.replace(two, more)
    return phrase


def _fill(writer: Writer, value: Call, gap: re.Match[str], owner: Owner) -> str:
    function, lead = FUNCTIONS[value.function], gap[1] or ""
    if gap[2] == "window":
        return lead + period(value, latest=lead != "over ")
    if gap[2] == "group":
        return lead + alike(writer, value.per)
    place = [argument.name for argument in function.arguments].index(gap[2])
    given = value.arguments[place]
    if lead == "for which ":
        return writer.relative(given, plural="securities" in function.phrase)
    if function.arguments[place].accepts == "yes/no":
        return lead + (f"({writer.clause(given)})" if is_compound(given) else writer.clause(given))
    if function.repeats and place == len(function.arguments) - 1:
        return lead + writer.noun(value.arguments[-1], owner, True)
    words = _argument(writer, function.arguments[place], given, owner)
    if function.repeats:
        return lead + ", ".join([words, *(writer.noun(more, owner, True) for more in value.arguments[1:-1])])
    if lead == "of " and _is_shown(words) and (function.sampled or function.scope == "summary"):
        return lead + words.replace("the value ", "the values of ", 1)
    takes_article = lead.strip() in ("", "of", "and", "to", "in", "between", "from", "that", "at", "with")
    return lead + (words if takes_article else criterion(words) if lead in ("by ", "for ") else bare(words))


def _is_shown(words: str) -> bool:
    return re.fullmatch(r"the value \S+ below", plain(words)) is not None


def _argument(writer: Writer, argument: Argument, given: Expression, owner: Owner) -> str:
    if isinstance(given, Constant) and isinstance(given.value, str):
        if argument.name == "id":
            return writer.security(given.value)
        if argument.accepts == "currency" or argument.choices:
            return english.cell(given.value, given.type)
    return writer.noun(given, owner, True)


def _closed(phrase: str) -> str:
    """A closing remark goes into brackets, or it would swallow the words that follow the phrase."""
    return re.sub(r", ((?:counted from|without gaps|with a decay|kept between) ?[^()]*)$", r" (\1)", phrase)


def _scope(writer: Writer, value: Call) -> str:
    """The securities that a function ranges over, unless they are just those that remain."""
    if not value.per and value.among is None:
        return ""
    match value.among:
        case None:
            among = "the securities"
        case Name(name="all", origin="field"):
            among = "all Candidates"
        case condition:
            among = f"the securities {writer.relative(condition, plural=True)}"
    preposition = "over" if value.function == "sum across" else "among"
    return f" {preposition} {among}" + (f" {alike(writer, value.per)}" if value.per else "")


def _name(writer: Writer, name: Name, owner: Owner) -> str:
    title, declaration = writer.term(name), writer.declaration(name)
    if isinstance(declaration, Parameter) and isinstance(declaration.value, Constant):
        return f"the {title}" + mark("echo", f" ({plain(writer.noun(declaration.value))})")
    if is_field(name, "date"):
        return "the day in question"
    if not name.type.per_security:
        return f"the {title}"
    if name.origin in ("pool", "table"):
        return f"{owner} membership of the {title}"
    return f"{owner} status as {a(title)}" if name.type.kind == "yes/no" else f"{owner} {title}"


def _arithmetic(writer: Writer, value: Binary, owner: Owner, nested: bool) -> str:
    if value.operator == "+":
        return f"the sum of {series(writer.noun(part, owner, True) for part in chain(value, '+'))}"
    left, right = writer.noun(value.left, owner, True), writer.noun(value.right, owner, True)
    if value.operator == "/" and left == "1":
        return f"the inverse of {right}"
    if value.operator == "*" and isinstance(value.left, Constant) and value.left.type.kind == "percent":
        return f"{left} of {right}"
    return (_IN_FRONT if nested else _BETWEEN)[value.operator].format(left, right)


def is_compound(condition: Expression) -> bool:
    return isinstance(condition, Binary) and condition.operator in ("and", "or")


def is_word(value: Expression) -> bool:
    return isinstance(value.operand if isinstance(value, Converted) else value, Name | Constant)
