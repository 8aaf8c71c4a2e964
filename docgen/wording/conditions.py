"""Conditions as clauses ("its Liquidity is at least …") and as demands ("have a Liquidity of at least …")."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from docgen.marks import BODY, CLOSE, OPEN
from docgen.wording import english, nouns
from docgen.wording.arithmetic import QUANTITIES
from docgen.wording.english import a, bare, is_plural, series
from docgen.wording.vocabulary import is_field
from dsl.exchanges import EXCHANGES
from dsl.plan.declarations import Parameter
from dsl.plan.expressions import Binary, Call, Conditional, Constant, Expression, ListOf, Name, Unary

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


def clause(writer: Writer, condition: Expression) -> str:
    match condition:
        case Constant(value=holds):
            return f"a condition that is {'always' if holds else 'never'} met applies"
        case Name():
            return _flag(writer, condition, "is")
        case Unary(operand=Name() as name):
            return _flag(writer, name, "is not")
        case Unary(operand=Call(function="is_missing", arguments=(value,))):
            return f"{writer.noun(value, nested=True)} is available"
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
    if when := nouns.earlier(condition):
        (earlier,) = condition.arguments
        if isinstance(earlier, Name):
            return f"{_flag(writer, earlier, 'was')} {when}"
        return f"{when} it was the case that {_operand(earlier, writer.clause(earlier))}"
    words = nouns.call(writer, condition).replace(" is one that is ", " is ")
    return f"the answer is yes to {words}" if condition.function in ("if_missing", "value_of") else words


def relative(writer: Writer, condition: Expression, plural: bool) -> str:
    words = _relative(writer, condition, plural)
    return words if _is_compound(condition) else re.sub("^that (is|are) (?=in the )", "", words)


def _relative(writer: Writer, condition: Expression, plural: bool) -> str:
    if isinstance(condition, Binary) and condition.operator in ("and", "or"):
        return _joined(condition, lambda part: _relative(writer, part, plural))
    words = writer.clause(condition)
    if words.startswith("its "):
        return f"whose {bare(words)}"
    if not words.startswith(("it is ", "it was ")) or words.startswith("it is not the case"):
        return f"for which {words}"
    _, verb, rest = words.split(" ", 2)
    if not plural:
        return f"that {verb} {rest}"
    if countable := re.fullmatch(f"an? ({OPEN}term:[^{BODY}]*{BODY}(?:\\w+ )?\\w+[^sy]){CLOSE}", rest):
        rest = f"{countable[1]}s{CLOSE}"
    each = "each " if rest.startswith(("a ", "an ", "not a")) else ""
    return f"that {'are' if verb == 'is' else 'were'} {each}{rest}"


def demand(writer: Writer, condition: Expression) -> str | None:
    """What follows "A security must", if the condition can be put that way."""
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
            simple = not any(_is_compound(part) for part in nouns.chain(condition, "or"))
            return f"either {series(filter(None, parts), 'or')}" if all(parts) and simple else None
        case Unary(operand=Call(function="is_missing", arguments=(Name() as name,))):
            return f"have a value for {writer.noun(name)}"
        case Binary(left=left) if not (
            _is_change(condition) or _is_mathematical(condition) or left.type.kind == "yes/no"
        ):
            return _to_have(writer, condition)
    words = writer.clause(condition)
    for stated, demanded in (("it is not ", "not be "), ("it is ", "be "), ("it was ", "have been ")):
        if words.startswith(stated) and not words.startswith("it is not the case"):
            return demanded + words.removeprefix(stated)
    return None


def _to_have(writer: Writer, comparison: Binary) -> str | None:
    subject, standard = writer.noun(comparison.left, nested=True), _standard(writer, comparison)
    if not subject.startswith("its "):
        return None
    several = is_plural(bare(subject))
    held = bare(subject) if several else a(bare(subject))
    if standard.startswith(("other than", "one of", "not one of", "equal to")):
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
        return f"the day {verb} {a(title)}" if declaration is None else f"the {title} condition {verb} met"
    # Only a term that someone chose can be trusted to be a noun.
    return f"it {verb} {f'marked as {title}' if declaration and not declaration.title else a(title)}"


def _joined(condition: Binary, words: Callable[[Expression], str]) -> str:
    parts = nouns.chain(condition, condition.operator)
    return series((_operand(part, words(part)) for part in parts), condition.operator)


def _operand(condition: Expression, words: str) -> str:
    """Brackets show how far a condition inside another one reaches."""
    reaches_on = isinstance(condition, Unary | Call) and "the case that" in words
    return f"({words})" if _is_compound(condition) or reaches_on else words


def _is_mathematical(comparison: Binary) -> bool:
    sides = (comparison.left, comparison.right)
    return all(side.type.kind in QUANTITIES for side in sides) and any(map(nouns.needs_formula, sides))


def _is_compound(condition: Expression) -> bool:
    return isinstance(condition, Binary) and condition.operator in ("and", "or")


def _is_change(condition: Binary) -> bool:
    match condition:
        case Binary(operator="==" | "!=", left=left, right=Call(arguments=(earlier,)) as right):
            return left == earlier and nouns.earlier(right) is not None
    return False


def _comparison(writer: Writer, condition: Binary) -> str:
    left, right = condition.left, condition.right
    if isinstance(right, Call) and _is_change(condition):
        verb = "is the same as" if condition.operator == "==" else "differs from what it was"
        return f"{writer.noun(left, nested=True)} {verb} {nouns.earlier(right)}"
    match left:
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
