"""The worked examples: what each assumes, and what the rules then give."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from docgen.chapters.specifications import parameter_value
from docgen.marks import clean, verbatim
from docgen.outline import Block, Section, Table, blocks, listing, table
from docgen.wording import english
from docgen.wording.english import NBSP, day, sentences
from docgen.wording.prose import prose
from docgen.wording.writer import Writer
from dsl import limits
from dsl.plan.examples import COMPOSITION, LEVELS, SECURITIES, Cell, Example, Given, Grid, Heading
from dsl.plan.prose import Prose
from dsl.plan.rulebook import Plan
from dsl.wording import POWERS_OF_TEN

_OPENING = (
    "These examples show the rules at work on invented data. They add no rule. A result is rounded to the "
    "places shown."
)
_LEADS = {
    SECURITIES: "The securities are as follows, and their values hold at all times:",
    "prices": "The closes are, in each security’s Listing Currency:",
    "facts": "These values become known on the dates shown:",
    "actions": "These corporate actions take place:",
    "fx": "One unit of the base currency buys this much of the quote currency:",
    "taxes": "The rates of withholding tax are:",
    "series": "The series have these values:",
    "decisions": "The Committee decides as follows:",
    LEVELS: "The levels are then:",
}
_HEADINGS = {"id": "Security", "ex_date": "Ex-date", "other_id": "Other security", "weight": "Target Weight"}
_SCALES = {power: word for word, power in POWERS_OF_TEN.items()}


def examples(plan: Plan) -> Section | None:
    worked = [worked_example(plan, example) for example in plan.examples]
    return Section("examples", "Worked examples", blocks(_OPENING, *worked)) if worked else None


def worked_example(plan: Plan, example: Example) -> Section:
    writer, title = Writer((example.plan or plan).rules_on(example.day)), clean(example.title)
    assumed = [
        *(f"The {writer.term(one)} is {parameter_value(one)}." for one in example.parameters),
        *(_assumption(writer, one) for one in example.values),
    ]
    content = blocks(
        *_comments(writer, example.comments),
        sentences(_setting(plan, example), "It assumes the following:" if assumed else None),
        listing(assumed) if assumed else None,
        *(
            block
            for grid in (*example.given, *example.expected)
            for block in _grid(plan, example, writer, grid)
        ),
    )
    return Section(f"example-{title}", title, content)


def _comments(writer: Writer, comments: Iterable[Prose]) -> Iterator[Block]:
    return (block for comment in comments for block in prose(writer, comment))


def _setting(plan: Plan, example: Example) -> str:
    if example.start is None:
        return f"The example selects and weights securities on {day(example.day)}."
    level = f" at a level of {english.figure(example.start_level)}" if example.start_level else ""
    is_scaled = any(variant.scaling for variant in plan.rules.variants)
    return (
        f"In the example, the Index starts on {day(example.start)}{level}{', and is not scaled' * is_scaled}."
    )


def _assumption(writer: Writer, given: Given) -> str:
    name, value = writer.term(given.name), _cell(given.cell)
    return f"{name}: {value}{', for every security' * given.name.type.per_security}."


def _grid(plan: Plan, example: Example, writer: Writer, grid: Grid) -> tuple[Block, ...]:
    if grid.on:
        writer = Writer((example.plan or plan).rules_on(grid.on))
    lead = _composition(example, grid) if grid.subject == COMPOSITION else _LEADS[grid.subject]
    return blocks(lead, _table(writer, grid), *_comments(writer, grid.comments))


def _composition(example: Example, grid: Grid) -> str:
    when = f"The latest composition as of {day(grid.on or example.day)}" if example.start else "The result"
    only = "" if "selected" in grid.names else ". These securities are selected, and no others"
    return f"{when} is as follows{only}:"


def _table(writer: Writer, grid: Grid) -> Table:
    header = [_heading(writer, grid, heading) for heading in grid.headings]
    return table(header, ([_cell(cell) for cell in line.cells] for line in grid.lines))


def _heading(writer: Writer, grid: Grid, heading: Heading) -> str:
    if heading.value:
        return writer.term(heading.value)
    if (grid.wide or grid.subject == LEVELS) and heading is not grid.headings[0]:
        return verbatim(heading.name)
    if (grid.subject, heading.name) == ("series", "id"):
        return "Series"
    return _HEADINGS.get(heading.name, english.capital(heading.name))


def _cell(cell: Cell | None) -> str:
    """A number keeps the places that it was written with, since they say how exact it is."""
    if cell is None or not isinstance(cell.value, Decimal):
        return english.cell(cell.value, cell.type) if cell else "–"
    if cell.type.kind == "percent":
        return _figure(cell.value.scaleb(2), cell.places - 2) + "%"
    scale = max((power for power in _SCALES if cell.places < 0 and abs(cell.value) >= 10**power), default=0)
    parts = (cell.type.currency, _figure(cell.value.scaleb(-scale), cell.places + scale), _SCALES.get(scale))
    return NBSP.join(filter(None, parts))


def _figure(number: Decimal, places: int) -> str:
    # A parameter's value is exact, and so has more places than are worth printing.
    if places >= limits.DECIMALS - 2:
        return english.figure(number)
    return f"{number:,.{max(places, 0)}f}".replace("-", "−")
