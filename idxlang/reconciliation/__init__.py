"""A run's levels against others: where they part, where the gap jumps, and what happened on those days."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from dsl.diagnostics import fault
from dsl.wording import choose_from, listed
from idxlang.publishing.outputs import LEVELS
from idxlang.reconciliation.causes import Causes, Journal
from idxlang.reconciliation.pair import NOISE, Pair, Tolerance
from interpreter.arrays import Ints
from interpreter.data import read_levels
from interpreter.data.model import History
from interpreter.days import iso


@frozen
class Gap:
    date: str
    ours: float
    theirs: float
    gap: float  # ours less theirs
    jump: float  # ours, less what their return since the day before would have given
    causes: tuple[str, ...] = ()


@frozen
class Comparison:
    variant: str
    column: str
    days: int  # that both have
    first_date: str
    last_date: str
    tolerance: Tolerance
    days_beyond: int
    largest: Gap
    first: Gap | None  # beyond the tolerance
    jumps: tuple[Gap, ...]
    only_theirs: tuple[str, ...]  # within the period that both cover
    only_ours: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def agrees(self) -> bool:
        return self.first is None and not self.only_theirs


@frozen
class Choice:
    """Which levels to compare, and how to read the other file where it cannot tell by itself."""

    variant: str | None = None
    column: str | None = None
    date_format: str | None = None
    decimal: str | None = None


def reconcile(
    results: Path, published: Path, tolerance: Tolerance | None = None, choice: Choice | None = None
) -> list[Comparison]:
    """`published` is a file of levels, or another results folder."""
    choice = choice or Choice()
    ours = read_levels(_levels_file(results), date_format="%Y-%m-%d", decimal=".")
    theirs = read_levels(_levels_file(published), date_format=choice.date_format, decimal=choice.decimal)
    journal = Journal(results)
    other = Journal(published) if published.is_dir() else None
    if other and tolerance is None:  # two runs of ours have no rounding to disagree about
        tolerance = Tolerance(0)
    found = []
    for variant, column, notes in _pairs(ours, theirs, choice):
        pair = Pair(ours[variant], theirs[column], tolerance)
        causes = Causes(pair, journal.of(variant), other.of(column) if other else None)
        found.append(_comparison(pair, variant, column, causes, notes))
    return [_with_hint(one, found) for one in found]


def _levels_file(path: Path) -> Path:
    file = path / LEVELS if path.is_dir() else path
    if not file.is_file():
        raise fault(
            f"there are no levels at `{file}`", "give a results folder, or a file of dates and levels"
        )
    return file


def _pairs(
    ours: Mapping[str, History], theirs: Mapping[str, History], choice: Choice
) -> list[tuple[str, str, list[str]]]:
    """Each variant with the column of its name; failing any such, the two that lie closest."""
    for name, known, what in ((choice.variant, ours, "variant"), (choice.column, theirs, "column of levels")):
        if name and name not in known:
            raise fault(f"there is no {what} `{name}`", choose_from(name, known))
    pairs = [
        (variant, column)
        for variant in ([choice.variant] if choice.variant else ours)
        for column in ([choice.column] if choice.column else theirs)
    ]
    if named := [(variant, column) for variant, column in pairs if variant.lower() == column.lower()]:
        paired = {variant for variant, _ in named}
        left = [variant for variant, _ in pairs if variant not in paired]
        note = [f"There is no column for {listed(dict.fromkeys(left), 'and')}."] if left else []
        return [(*pair, note if pair == named[-1] else []) for pair in named]
    closest = min(pairs, key=lambda pair: Pair(ours[pair[0]], theirs[pair[1]], None).distance())
    note = ["These two lie closest; choose others with `--variant` and `--column`."] if len(pairs) > 1 else []
    return [(*closest, note)]


def _comparison(pair: Pair, variant: str, column: str, causes: Causes, notes: list[str]) -> Comparison:
    first = int(pair.beyond.argmax()) if pair.beyond.any() else None
    ours, theirs = (days[(days >= pair.days[0]) & (days <= pair.days[-1])] for days in pair.all_days)
    jumps = [] if first is None else np.flatnonzero(pair.is_jump).tolist()
    return Comparison(
        variant,
        column,
        len(pair.days),
        iso(pair.days[0]),
        iso(pair.days[-1]),
        pair.tolerance,
        int(pair.beyond.sum()),
        _gap(pair, int(np.abs(pair.gaps).argmax()), None),
        None if first is None else _gap(pair, first, causes),
        tuple(_gap(pair, place, causes) for place in jumps),
        _dates(np.setdiff1d(theirs, ours)),
        _dates(np.setdiff1d(ours, theirs)),
        (*notes, *_notes(pair, first, causes)),
    )


def _notes(pair: Pair, first: int | None, causes: Causes) -> Iterator[str]:
    if pair.all_days[1][-1] > pair.all_days[0][-1]:
        yield f"Theirs go on to {iso(pair.all_days[1][-1])}."
    if first == 0 and len(pair.days) > 2 and not pair.is_jump[1:].any():
        yield f"Ours are {pair.ours[-1] / pair.theirs[-1]:.6g} times theirs: check the start level."
    parted = int((np.abs(pair.gaps) > NOISE * np.abs(pair.theirs)).argmax())
    if first and 0 < parted < first and pair.places[0] == pair.places[1]:
        day, cause = iso(pair.days[parted]), causes.on(parted)[0]
        yield f"They are equal before {day}, so the cause may lie on that day: {cause}."


def _gap(pair: Pair, place: int, causes: Causes | None) -> Gap:
    gap, jump = (round(float(values[place]), max(pair.places)) + 0.0 for values in (pair.gaps, pair.jumps))
    levels = float(pair.ours[place]), float(pair.theirs[place])
    return Gap(iso(pair.days[place]), *levels, gap, jump, causes.on(place) if causes else ())


def _with_hint(comparison: Comparison, all_found: list[Comparison]) -> Comparison:
    agreeing = [one.variant for one in all_found if one.first is None]
    if comparison.first is None or not agreeing:
        return comparison
    hint = f"There is no such gap in {listed(agreeing, 'and')}, which points to dividends or tax."
    return evolve(comparison, notes=(*comparison.notes, hint))


def _dates(days: Ints) -> tuple[str, ...]:
    return tuple(map(iso, days.tolist()))
