"""What the report is made from. A table is its columns by name; weights and returns are fractions."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen
from numpy.typing import NDArray

from dsl.diagnostics import Diagnostic

Columns = Mapping[str, NDArray[Any]]


@frozen
class Basket:
    components: Columns  # id, name, country, currency, weight: the largest first
    weights: Columns  # date, then `[id]` for a few securities
    turnover: Columns  # date, turnover
    annual_turnover: float
    funnel: Columns  # date, rule, remaining: the candidates first, with no rule
    changes: Columns  # date, size, entered, left
    proforma: Columns  # as proforma.csv, for one composition
    event_counts: Columns  # event, count
    events: Columns  # date, id, event, outcome


@frozen
class Figures:
    """The first six tables have a key, then a column for each variant."""

    levels: Columns  # date
    drawdowns: Columns  # date
    volatilities: Columns  # date
    returns: Columns  # period
    risks: Columns  # measure
    years: Columns  # year
    decisions: Columns  # date, decision, reason, ids
    warnings: Sequence[Diagnostic]
    basket: Basket | None
    label: str | None = None  # what the data says of itself
