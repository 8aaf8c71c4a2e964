"""What an example expects, beside what the rules give."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
from attrs import frozen

from dsl.plan.examples import Cell, Grid, Heading
from dsl.plan.expressions import Name, Type, Value
from dsl.plan.rulebook import Rules
from dsl.source import Span
from interpreter.composition.audit import judgements
from interpreter.composition.composer import Composer, Composition
from interpreter.days import to_date, to_day
from interpreter.expressions.frame import Frame
from interpreter.run import Run

_YES_NO = Type("yes/no")
# The last digits of a float are noise, which must not tip a half either way.
_SIGNIFICANT = 13


@frozen
class Comparison:
    row: str  # an id or a date
    column: str
    expected: Cell
    actual: Value | None

    @property
    def agrees(self) -> bool:
        if not isinstance(self.actual, Decimal):
            return self.actual == self.expected.value
        return self.rounded(self.expected.places) == self.expected.value

    def rounded(self, places: int) -> Decimal:
        assert isinstance(self.actual, Decimal)
        return self.actual.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, Context(prec=400))


def compare_levels(run: Run, grid: Grid) -> Iterator[Comparison]:
    for code in grid.names[1:]:
        published = run.published(code)
        levels = dict(zip(published.days.tolist(), published.values.tolist(), strict=True))
        for day, cell in zip(grid.dates, grid.column(code), strict=True):
            if cell:
                yield Comparison(str(day), code, cell, _as_value(levels.get(to_day(day)), cell.type))


def compare_composition(
    composer: Composer, composition: Composition, rules: Rules, grid: Grid
) -> Iterator[Comparison]:
    """The table lists every selected security, and any other has `no` under `selected`."""
    ids, weights = composer.context.market.ids, composition.weights
    selected = {*ids[composition.selected].tolist(), *ids[weights.members[weights.weights > 0]].tolist()}
    stated = grid.column("selected") or [_truth(True, line.span) for line in grid.lines]
    unlisted = [
        (security, _truth(False, grid.headings[0].span)) for security in sorted(selected - set(grid.ids))
    ]
    for security, cell in (*zip(grid.ids, stated, strict=True), *unlisted):
        if cell:
            yield Comparison(security, "selected", cell, security in selected)
    for heading in (one for one in grid.headings if one.value or one.name in ("rank", "weight")):
        cells = {
            security: cell for security, cell in zip(grid.ids, grid.column(heading.name), strict=True) if cell
        }
        actual = _actual(composer, composition, rules, heading, list(cells))
        kind = heading.value.type if heading.value else Type("number")
        for security, cell in cells.items():
            yield Comparison(security, heading.name, cell, _as_value(actual.get(security), kind))


def _truth(value: bool, span: Span) -> Cell:
    return Cell(value, _YES_NO, span=span)


def _actual(
    composer: Composer, composition: Composition, rules: Rules, heading: Heading, securities: list[str]
) -> Mapping[str, object]:
    market = composer.context.market
    if heading.value:
        column_of = market.closes.column_of
        columns = np.array(sorted(column_of[one] for one in securities if one in column_of), np.int64)
        frame = _frame_of(composer, composition, heading.value).of(columns)
        return dict(
            zip(
                market.ids[columns], composer.evaluator(rules).row(heading.value, frame).tolist(), strict=True
            )
        )
    if heading.name == "rank":
        ranking = market.ids[composition.outcome.ranking].tolist() if composition.outcome else []
        return {security: rank for rank, security in enumerate(ranking, 1)}
    weights = composition.weights
    return dict.fromkeys(securities, 0) | dict(
        zip(market.ids[weights.members], weights.weights.tolist(), strict=True)
    )


def _frame_of(composer: Composer, composition: Composition, name: Name) -> Frame:
    """A rank or a share depends on who else is there, so it is taken at the last step that uses it."""
    frames = [
        judgement.frame
        for judgement in judgements(composer, composition)
        if any(evidence.label == name.name for evidence in judgement.evidence)
    ]
    return frames[-1] if frames else Frame.on(composition.review.selection)


def _as_value(actual: object, type: Type) -> Value | None:
    if not isinstance(actual, int | float):
        return actual if isinstance(actual, str) else None
    if actual != actual:
        return None
    if type.kind == "yes/no":
        return bool(actual)
    day: date | None = to_date(int(actual)) if type.kind == "date" else None
    return day or Decimal(f"{actual:.{_SIGNIFICANT}g}")
