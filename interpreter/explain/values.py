"""Values as an explanation shows them."""

from attrs import frozen

from dsl.plan.expressions import LISTING, Type
from interpreter.days import iso


@frozen
class Shown:
    label: str
    value: float | bool | str | None  # a percent as a fraction, a date as text, None if missing
    text: str


def shown(label: str, cell: float | str | None, type: Type, listing: str = "") -> Shown:
    """`listing` is the currency of the security that the value belongs to."""
    if cell is None or cell != cell:
        return Shown(label, None, "missing")
    if isinstance(cell, str):
        return Shown(label, cell, f'"{cell}"')
    match type.kind:
        case "yes/no":
            return Shown(label, bool(cell), "yes" if cell else "no")
        case "date":
            return Shown(label, iso(int(cell)), iso(int(cell)))
        case "percent":
            return Shown(label, float(cell), percent(cell))
        case "money":
            currency = listing if type.currency == LISTING else type.currency
            return Shown(label, float(cell), f"{currency} {_figure(cell)}")
    return Shown(label, float(cell), _figure(cell))


def percent(fraction: float) -> str:
    return f"{100 * fraction:z.8g}%"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1e9 else f"{number:z,.10g}"
