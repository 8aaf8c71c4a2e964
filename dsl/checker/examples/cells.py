"""The names that an example can give or expect, and their written values."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from dsl import limits
from dsl.catalogue import FIELDS
from dsl.checker import types
from dsl.checker.literals import places_written
from dsl.checker.scope import Scope
from dsl.checker.tables import check_cell
from dsl.diagnostics import fault
from dsl.plan.declarations import Definition, FieldInput, IndexInput, Parameter, SeriesInput, Table
from dsl.plan.examples import Cell
from dsl.plan.expressions import LISTING, NUMBERS, Constant, Kind, Name, Type
from dsl.syntax.tree import Phrase
from dsl.wording import listed

_REMEDY = "give the values that it is worked out from"


def name_of_value(scope: Scope, word: Phrase) -> Name:
    name = scope.lookup(word)
    if not isinstance(name, Name):
        raise fault(f"`{word.text}` is a value, not a name", "write the name of a field here", word.span)
    return name


def givable(scope: Scope, word: Phrase) -> Name:
    name = name_of_value(scope, word)
    declared, remedy = scope.declared(name), None
    if isinstance(declared, Parameter):
        remedy = f"write `parameter {name.name} = …`"
    elif isinstance(declared, SeriesInput | IndexInput):
        series = declared.id if isinstance(declared, SeriesInput) else declared.name
        remedy = f'give it as `"{series}"` in `given series`'
    elif isinstance(declared, Table) or scope.written(name):
        remedy = "the rulebook states it; an example can change only a `parameter`"
    elif (isinstance(declared, Definition) and declared.start) or (
        name.origin == "field" and _is_outcome(name)
    ):
        remedy = _REMEDY
    if remedy:
        raise fault(f"`{name.name}` cannot be given here", remedy, word.span)
    return name


def _is_outcome(name: Name) -> bool:
    return (
        bool(FIELDS[name.name].needs) or not name.type.per_security or name.name in ("id", "all", "selected")
    )


def value_of_name(scope: Scope, name: Name, phrase: Phrase) -> Cell:
    """Money in listing currencies is checked later, when those are known."""
    value, wanted, what = check_cell(scope, phrase), name.type, f"a value of `{name.name}`"
    if wanted.kind == "money" and types.written_number(scope, value) == 0:
        return _cell(value, phrase)
    if wanted.kind == "money":
        types.alike(scope, [name, value], "in one column", phrase.span)
        if wanted.currency not in (LISTING, value.type.currency):
            raise fault(
                f"`{name.name}` is in {wanted.currency}", f"write it in {wanted.currency}", phrase.span
            )
    elif wanted.kind == "percent":
        types.as_percent(scope, value, what)
    else:
        types.expect(value, NUMBERS if wanted.kind == "number" else [wanted.kind], what)
    types.check_choices(scope, name, value)
    declared = scope.declared(name)
    if isinstance(declared, FieldInput) and declared.lowest is not None and declared.highest is not None:
        assert isinstance(value.value, Decimal)
        if not declared.lowest <= value.value <= declared.highest:
            raise fault(f"`{name.name}` is never {phrase.span.text}", "keep within its range", phrase.span)
    return _cell(value, phrase)


def value_of_kind(scope: Scope, kinds: Collection[Kind], column: str, phrase: Phrase) -> Cell:
    value, what = check_cell(scope, phrase), f"a value of `{column}`"
    if tuple(kinds) == ("percent",):
        types.as_percent(scope, value, what)
    elif value.type.kind not in kinds:
        wanted = listed(types.CALLED[kind] for kind in kinds)
        remedy = "write the plain number" if "number" in kinds else f"write {wanted} here"
        raise fault(f"{what} must be {wanted}, not {types.CALLED[value.type.kind]}", remedy, phrase.span)
    return _cell(value, phrase)


def _cell(value: Constant, phrase: Phrase) -> Cell:
    places = 0
    if not isinstance(value.value, str | bool | date):
        amount = phrase.parts[0] if phrase.kind == "unary" else phrase
        is_written = amount.kind in ("number", "amount", "money")
        places = places_written(amount) if is_written else limits.DECIMALS
    return Cell(value.value, Type(value.type.kind, currency=value.type.currency), places, span=phrase.span)
