"""Conditions as clauses ("its Liquidity is at least …") and as demands ("have a Liquidity of at least …")."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING

from docgen.marks import BODY, CLOSE, OPEN
from docgen.wording import english, nouns
from docgen.wording.english import a, bare, counted, is_plural, series, some
from docgen.wording.nouns import is_compound
from docgen.wording.periods import earlier, period, so_often, throughout
from docgen.wording.vocabulary import is_field
from dsl.catalogue import FIELDS
from dsl.exchanges import EXCHANGES
from dsl.plan.declarations import Parameter
from dsl.plan.expressions import (
    QUANTITIES,
    Binary,
    Call,
    Conditional,
    Constant,
    Expression,
    ListOf,
    Name,
    Unary,
)
from dsl.plan.schedule import WEEKDAYS
from dsl.wording import MONTHS

if TYPE_CHECKING:
    from docgen.wording.writer import Writer

COMPARISONS = {
    ">=": "at least ",
    ">": "more than ",
    "<=": "at most ",
    "<": "less than ",
    "==": "",
    "!=": "other than ",
    "in": "",
    "not in": "other than ",
}
_OF_DATES = {">=": "on or after ", ">": "after ", "<=": "on or before ", "<": "before "}
_OF_COUNTS = {
    ">=": "at least ",
    ">": "more than ",
    "<=": "no more than ",
    "<": "fewer than ",
    "==": "exactly ",
}
_DATE_PARTS = {"month": [f"in {name}" for name in MONTHS], "weekday": [f"on a {name}" for name in WEEKDAYS]}
_PLURAL_VERBS = {"is": "are", "was": "were", "has": "have"}
_DEMANDS = {"it is not ": "not be ", "it is ": "be ", "it was ": "have been ", "it has ": "have "}


def clause(writer: Writer, condition: Expression) -> str:
    if recurring := _recurring(condition):
        return _operand(recurring[0], writer.clause(recurring[0])) + recurring[1]
    match condition:
        case Constant(value=holds):
            return f"a condition that is {'always' if holds else 'never'} met applies"
        case Name():
            return _flag(writer, condition, "is")
        case Unary(operand=Name() as name):
            return _flag(writer, name, "is not")
        case Unary(operand=Call(function="is_missing", arguments=(value,))):
            return f"{writer.noun(value, nested=True)} is available"
        case Unary(operand=Call(function="ever over time", arguments=(inner,)) as ever):
            never = _operand(inner, writer.clause(inner))
            return f"there is no observation in {period(ever, latest=True)} at which {never}"
        case Unary(operand=operand):
            return f"it is not the case that {_operand(operand, writer.clause(operand))}"
        case Binary(operator="and" | "or"):
            return _joined(condition, writer.clause)
        case Binary() if _is_mathematical(condition):
            return f"{writer.displayed(condition)} holds"
        case Binary():
            return _comparison(writer, condition)
        case Conditional(value=first, condition=test, otherwise=second):
            return (
                f"({writer.clause(first)}, in the case that {writer.clause(test)}; "
                f"in any other case, {writer.clause(second)})"
            )
    assert isinstance(condition, Call), condition
    if when := earlier(condition):
        (past,) = condition.arguments
        if isinstance(past, Name):
            return f"{_flag(writer, past, 'was')} {when}"
        return f"{when} it was the case that {_operand(past, writer.clause(past))}"
    words = nouns.call(writer, condition).replace(" is one that is ", " is ")
    passes_on = condition.function in ("if_missing", "value_of", "last_when")
    return f"the answer is yes to {words}" if passes_on else words


def _recurring(condition: Expression) -> tuple[Expression, str] | None:
    """A condition that is to hold on several days, and the words that name those days."""
    match condition:
        case Call(function="always over time", arguments=(inner,)):
            return inner, f" {throughout(condition)}"
        case Call(function="ever over time", arguments=(inner,)):
            return inner, f" {so_often(condition, 'at least ', 1)}"
        case Binary(left=Call(function="count over time", arguments=(inner,)) as left) if counts := _count(
            condition
        ):
            return inner, f" {so_often(left, *counts)}"
        case Binary(operator="and", left=left, right=Call(arguments=(past,)) as right) if left == past and (
            when := earlier(right)
        ):
            return left, f", both on the day in question and {when}"
    return None


def _count(comparison: Binary) -> tuple[str, int] | None:
    """A comparison with a written whole number above zero, as its relation and that number."""
    match comparison.right:
        case Constant(value=Decimal() as number) if number > 0 and number == int(number):
            return (
                (_OF_COUNTS[comparison.operator], int(number)) if comparison.operator in _OF_COUNTS else None
            )
    return None


def date_parts(comparison: Binary) -> list[str]:
    """`month(date) in [2, 8]` names months, and `weekday(date) == 5` a day of the week."""
    left, right = comparison.left, comparison.right
    if not isinstance(left, Call) or comparison.operator not in ("==", "!=", "in", "not in"):
        return []
    names: dict[object, str] = dict(enumerate(_DATE_PARTS.get(left.function, ()), 1))
    items = right.items if isinstance(right, ListOf) else (right,)
    found = [names[item.value] for item in items if isinstance(item, Constant) and item.value in names]
    return found if len(found) == len(items) else []


def relative(writer: Writer, condition: Expression, plural: bool) -> str:
    words = _relative(writer, condition, plural)
    return words if is_compound(condition) else re.sub("^that (is|are) (?=in the )", "", words)


def _relative(writer: Writer, condition: Expression, plural: bool) -> str:
    if isinstance(condition, Binary) and is_compound(condition) and not _recurring(condition):
        return _joined(condition, lambda part: _relative(writer, part, plural))
    words = writer.clause(condition)
    if words.startswith("its "):
        return f"whose {bare(words)}"
    if not words.startswith(("it is ", "it was ", "it has ")) or words.startswith("it is not the case"):
        return f"for which {words}"
    _, verb, rest = words.split(" ", 2)
    if not plural:
        return f"that {verb} {rest}"
    if countable := re.fullmatch(f"an? ({OPEN}term:[^{BODY}]*{BODY}(?:\\w+ ){{0,2}}\\w+[^s]){CLOSE}", rest):
        rest = re.sub(r"(?<![aeou])y$", "ie", countable[1]) + f"s{CLOSE}"
    each = "each " if rest.startswith(("a ", "an ", "not a")) else ""
    return f"that {_PLURAL_VERBS[verb]} {each}{rest}"


def demand(writer: Writer, condition: Expression) -> str | None:
    """What follows "A security must", if the condition can be put that way."""
    if recurring := _recurring(condition):
        inner, days = recurring
        once = None if is_compound(inner) else demand(writer, inner)
        return once + days if once and not once.startswith("not ") else None
    match condition:
        case Binary(operator="and"):
            parts = [demand(writer, part) for part in nouns.chain(condition, "and")]
            return (
                series(filter(None, parts)).replace(" and not be ", " and must not be ")
                if all(parts)
                else None
            )
        case Binary(operator="or"):
            parts = [demand(writer, part) for part in nouns.chain(condition, "or")]
            simple = not any(is_compound(part) for part in nouns.chain(condition, "or"))
            return f"either {series(filter(None, parts), 'or')}" if all(parts) and simple else None
        case Unary(operand=Call(function="is_missing", arguments=(Name() as name,))):
            return f"have a value for {writer.noun(name)}"
        case Binary(left=left) if not (
            _is_change(condition) or _is_mathematical(condition) or left.type.kind == "yes/no"
        ) and (to_have := _to_have(writer, condition)):
            return to_have
    words = writer.clause(condition)
    for stated, demanded in _DEMANDS.items():
        if words.startswith(stated) and not words.startswith("it is not the case"):
            return demanded + words.removeprefix(stated)
    return None


def _to_have(writer: Writer, comparison: Binary) -> str | None:
    subject, standard = writer.noun(comparison.left, nested=True), _standard(writer, comparison)
    # After a long phrase, "of at least" would be too far from its noun.
    if not subject.startswith("its ") or re.search(" (which|among) ", subject):
        return None
    several = is_plural(bare(subject))
    held = some(bare(subject))
    if standard.startswith("other than"):
        return f"have {held} {standard}"
    if standard.startswith(("one of", "not one of", "equal to")):
        return f"have {held} that {'are' if several else 'is'} {standard}"
    if comparison.left.type.kind == "text" and comparison.operator in ("==", "in"):
        return f"have {standard} as {subject}"
    return f"have {held} {'' if standard.startswith(tuple(_OF_DATES.values())) else 'of '}{standard}"


def _flag(writer: Writer, name: Name, verb: str) -> str:
    title, declaration = writer.term(name), writer.declaration(name)
    if name.origin in ("pool", "table"):
        return f"it {verb} {'in' if name.origin == 'pool' else 'covered by'} the {title}"
    if isinstance(declaration, Parameter):
        return f"{writer.noun(name)} {verb} set to yes"
    if not name.type.per_security:
        if declaration is not None:
            return f"the {title} condition {verb} met"
        subject = "the rebalance in question" if FIELDS[name.name].needs == "review" else "the day"
        return f"{subject} {verb} {a(title)}"
    # Only a term that someone chose can be trusted to be a noun.
    return f"it {verb} {f'marked as {title}' if declaration and not declaration.title else a(title)}"


def _joined(condition: Binary, words: Callable[[Expression], str]) -> str:
    first, *others = nouns.chain(condition, condition.operator)
    # At the end of a list, the days of a recurring condition would seem to go with all of it.
    later = [f"({words(part)})" if _recurring(part) else _operand(part, words(part)) for part in others]
    parts = [_operand(first, words(first)), *later]
    return (
        ", or ".join(parts)
        if condition.operator == "or" and len(parts) > 2
        else series(parts, condition.operator)
    )


def _operand(condition: Expression, words: str) -> str:
    """Brackets show how far a condition inside another one reaches."""
    reaches_on = isinstance(condition, Unary | Call) and "the case that" in words
    return f"({words})" if is_compound(condition) or reaches_on else words


def _is_mathematical(comparison: Binary) -> bool:
    sides = (comparison.left, comparison.right)
    return all(side.type.kind in QUANTITIES for side in sides) and any(map(nouns.needs_formula, sides))


def _is_change(condition: Binary) -> bool:
    match condition:
        case Binary(operator="==" | "!=", left=left, right=Call(arguments=(past,)) as right):
            return left == past and earlier(right) is not None
    return False


def _comparison(writer: Writer, condition: Binary) -> str:
    left, right = condition.left, condition.right
    if isinstance(right, Call) and _is_change(condition):
        verb = "is the same as" if condition.operator == "==" else "differs from what it was"
        return f"{writer.noun(left, nested=True)} {verb} {earlier(right)}"
    match left:
        case Call(arguments=(day,)) if parts := date_parts(condition):
            falls = "falls" if condition.operator in ("==", "in") else "does not fall"
            named = series([parts[0], *(part.split()[-1] for part in parts[1:])], "or")
            return f"{writer.noun(day, nested=True)} {falls} {named}"
        case Call(function="dividend_count") if counts := _count(condition):
            dividends = counts[0] + counted(counts[1], "dividend")
            return f"it has had {dividends} in {period(left, latest=True)}{nouns.remarks(left)}"
        case Call(function="count across", arguments=(Name() as name,), per=(), among=None) if isinstance(
            right, Constant
        ):
            size = f"{_standard(writer, condition)} {'security' if right.value == 1 else 'securities'}"
            if name.origin == "pool" and condition.operator != "!=":
                return f"the {writer.term(name)} holds {size.replace('less', 'fewer')}"
            if is_field(name, "selected") and condition.operator != "!=":
                return f"the selection holds {size.replace('less', 'fewer')}"
    subject = writer.noun(left, nested=True)
    verb = "are" if isinstance(left, Name) and is_plural(writer.title(left)) else "is"
    return f"{subject} {verb} {_standard(writer, condition)}"


def _standard(writer: Writer, condition: Binary) -> str:
    """The comparison with its right-hand side: "at least USD 5,000,000"."""
    operator, right = condition.operator, condition.right
    if operator in ("in", "not in") and not (isinstance(right, ListOf) and right.items):
        return f"{'one' if operator == 'in' else 'not one'} of {writer.noun(right)}"
    relation = (COMPARISONS | _OF_DATES if right.type.kind == "date" else COMPARISONS)[operator]
    if operator == "==" and not isinstance(right, Constant):
        relation = "equal to "
    return relation + series(_items(writer, condition.left, right), "or")


def _items(writer: Writer, subject: Expression, right: Expression) -> list[str]:
    """Exchanges go by their names, if all of them are known."""
    items = right.items if isinstance(right, ListOf) else (right,)
    mics = [str(item.value) for item in items if isinstance(item, Constant) and item.value in EXCHANGES]
    if is_field(subject, "exchange") and len(mics) == len(items):
        return [english.exchange(mic) for mic in mics]
    return [writer.noun(item, nested=isinstance(item, Conditional)) for item in items]
