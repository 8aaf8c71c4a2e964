"""The parts of an example must fit each other, and no expectation may be empty."""

from collections.abc import Iterator

from dsl.diagnostics import Diagnostic, did_you_mean
from dsl.plan.examples import COMPOSITION, LEVELS, SECURITIES, Cell, Example, Grid
from dsl.plan.expressions import LISTING
from dsl.source import Span


def incoherences(example: Example, currency: str, added: list[str]) -> Iterator[Diagnostic]:
    """`added` has the ids that the rulebook adds to the market."""
    yield from _given_twice(example)
    yield from _strangers(example, added)
    yield from _listing_currencies(example, currency)
    for grid in (*example.given, *example.expected):
        yield from _blanks(grid) if grid.wide or grid.subject in (COMPOSITION, LEVELS) else ()


def _given_twice(example: Example) -> Iterator[Diagnostic]:
    dated = [grid for subject in ("prices", "facts") if (grid := example.table(subject))]
    places = [
        *((name.name, name.span) for name in example.names),
        *(("close", grid.headings[0].span) for grid in dated if grid.wide),
        *((one.name, one.span) for grid in dated if not grid.wide for one in grid.headings),
    ]
    first: dict[str, Span] = {}
    for name, span in sorted(places, key=lambda place: place[1].start):
        if name not in ("date", "id") and first.setdefault(name, span) is not span:
            yield Diagnostic(f"`{name}` is already given on line {first[name].line}", "keep only one", span)


def _strangers(example: Example, added: list[str]) -> Iterator[Diagnostic]:
    """A mistyped id would be a security with no values, or an action that is never applied."""
    prices, known = example.table("prices"), [*example.ids, *added]
    for grid in (*example.given, *example.expected):
        for security, span in _ids(grid).items() if grid.subject != "series" else ():
            if security not in known:
                remedy = did_you_mean(security, known) or "add it to `given`"
                yield Diagnostic(f'"{security}" is not among the securities of this example', remedy, span)
            elif grid.subject == SECURITIES and prices and security not in prices.ids:
                yield Diagnostic(f'"{security}" has no prices', "add it to `given prices`", span)


def _ids(grid: Grid) -> dict[str, Span]:
    if grid.wide:
        return {heading.name: heading.span for heading in grid.headings[1:]}
    return {str(cell.value): cell.span for cell in reversed(grid.column("id")) if cell}


def _listing_currencies(example: Example, currency: str) -> Iterator[Diagnostic]:
    listings = example.cells("currency")
    for security, cell in _local_amounts(example):
        listing = given.value if (given := listings.get(security)) else currency
        if cell and cell.type.currency not in (None, listing):
            remedy = f"write this amount in {listing}, or give the security's `currency`"
            yield Diagnostic(f'"{security}" is listed in {listing}', remedy, cell.span)


def _local_amounts(example: Example) -> Iterator[tuple[str, Cell | None]]:
    for one in example.values:
        if one.name.type.currency == LISTING:
            yield from example.cells(one.name.name).items()
    for grid in (*example.given, *example.expected):
        for heading in grid.headings:
            if heading.value and heading.value.type.currency == LISTING:
                ids = (str(cell.value) for cell in grid.column("id") if cell)
                yield from zip(ids, grid.column(heading.name), strict=True)


def _blanks(grid: Grid) -> Iterator[Diagnostic]:
    remedy = "fill it in, or take it out"
    for heading in grid.headings:
        if not any(grid.column(heading.name)):
            yield Diagnostic(f"the column `{heading.name}` is empty", remedy, heading.span)
    for line in grid.lines:
        if grid.subject == LEVELS and not any(line.cells[1:]):
            yield Diagnostic("this row expects no level", remedy, line.span)
    for line, cell in zip(grid.lines, grid.column("selected"), strict=False):
        if cell is None and not grid.wide:
            yield Diagnostic("this row leaves `selected` empty", "write `yes` or `no`", line.span)
