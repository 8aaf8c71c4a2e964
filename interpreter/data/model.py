"""Market data as the calculation sees it, whatever form it came in."""

from collections.abc import Callable, Mapping
from typing import Literal, Protocol

from attrs import frozen

from dsl.diagnostics import Diagnostic
from interpreter.arrays import Floats, Ints, Values

FieldKind = Literal["number", "percent", "text", "date", "yes/no"]
Signs = Mapping[tuple[str, str], str]  # (id, currency sign or code) to the first place that has them
# No field is called these: amounts with a sign such as `$` that take the listing's currency, and series.
OF_LISTINGS, OF_SERIES = "of listings", "of series"
# Types of corporate action.
CASH = ("dividend", "special_dividend", "return_of_capital")
ENDINGS = ("merger", "delisting", "nationalisation", "insolvency")


@frozen(eq=False)
class Prices:
    """Closes as traded, on every day on which any security has one."""

    days: Ints  # ascending
    ids: tuple[str, ...]  # sorted; a security's place here is its `column` everywhere
    close: Floats  # days × ids, above zero or NaN; may be a read-only view of the caller's frame
    volume: Floats | None
    place: Callable[[int, int], str]  # (day, column) to "prices.csv, row 12"
    is_complete: bool = False  # known to have a close in every cell, so that nothing need look for gaps


@frozen(eq=False)
class Field:
    """One column of `securities`, `facts` or both. A dated value outranks the undated one."""

    undated: Values | None  # by column
    # The non-empty dated values, sorted by column, then day, one for each pair.
    columns: Ints
    days: Ints
    values: Values
    place: Callable[[int, int | None], str]  # (column, day or None for the undated value)
    doubts: tuple[Diagnostic, ...] = ()  # for the runs that use it


@frozen(eq=False)
class Actions:
    """Corporate actions of securities that have prices, sorted by day, column, then their terms."""

    days: Ints
    columns: Ints
    types: Values  # as in the data: "dividend", "split", ...; each has the terms that its type needs
    amounts: Floats
    currencies: Values  # None for the listing's
    ratios: Floats
    prices: Floats
    other_ids: Values
    place: Callable[[int], str]


@frozen(eq=False)
class History:
    """Dated values, ascending, with none missing. An undated tax rate is dated before all else."""

    days: Ints
    values: Floats
    place: Callable[[int], str] | None = None  # by position, if they were read and not derived


@frozen
class Decision:
    day: int
    decision: str  # remove, replace, include, exclude, weight, price, spin_off or disruption
    id: str | None
    other_id: str | None
    value: float | str | None  # a price or a fraction; for spin_off, "keep", "delete" or "cash"
    reason: str
    place: str


class MarketData(Protocol):
    """Each table is read on first use and kept. What cannot be read raises `IdxError`."""

    @property
    def warnings(self) -> list[Diagnostic]:
        """About the tables read so far."""

    def label(self) -> str | None:
        """What the settings say of the data as a whole."""

    def has(self, table: str) -> bool: ...

    def prices(self) -> Prices:
        """Raises if there is no such table."""

    def has_field(self, name: str) -> bool: ...

    def field(self, name: str, kind: FieldKind) -> Field:
        """Raises if neither `securities` nor `facts` has the column."""

    def signs(self, name: str) -> Signs:
        """The currencies that the numbers of a field are written with, once it has been read."""

    def actions(self) -> Actions:
        """Empty without the table, as are the tables below."""

    def fx(self) -> Mapping[tuple[str, str], History]:
        """By (base, quote)."""

    def taxes(self) -> Mapping[str, History]:
        """Withholding rates as fractions, by country."""

    def series(self) -> Mapping[str, History]: ...

    def decisions(self) -> tuple[Decision, ...]:
        """Sorted by day, decision, then id."""

    def holidays(self) -> Mapping[str, Ints]:
        """Days on which an exchange is closed, by MIC."""
