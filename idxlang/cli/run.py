from __future__ import annotations

from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click
from attrs import asdict, define, evolve

from dsl.diagnostics import Diagnostic, IdxError
from dsl.wording import counted
from idxlang.cli.options import (
    BOOK,
    DATE,
    PATH,
    data_option,
    example,
    json_option,
    require_distinct_names,
    set_option,
    strict_option,
)
from idxlang.cli.output import print_json, progress, report, say
from idxlang.family.members import Member, members
from idxlang.files import write_files

if TYPE_CHECKING:
    from idxlang.family.harvests import Calculated
    from idxlang.family.runner import Family


@define
class _Outcome:
    member: Member
    calculated: Calculated | None  # None if it failed
    diagnostics: list[Diagnostic]
    folder: Path


@click.command(
    "run",
    epilog=example(
        "idx run my-index.idx --data data --out results",
        "idx run my-index.idx --data data --out sweep --set cap=5%,8%,10% --jobs 2",
    ),
)
@click.argument("books", metavar="BOOK...", type=BOOK, nargs=-1, required=True)
@data_option()
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The results folder.")
@click.option("--to", type=DATE, help="The last day to calculate.")
@set_option
@strict_option
@click.option("--archive", is_flag=True, help="Store the rulebook and its inputs with the results.")
@click.option("--daily-holdings", is_flag=True, help="List the holdings of every day.")
@click.option("--jobs", type=click.IntRange(1, 61), metavar="N", help="Calculate on this many cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Calculate on a Dask cluster.")
@json_option
def command(
    books: tuple[str, ...],
    data: Path,
    out: Path,
    to: date | None,
    settings: dict[str, str],
    strict: bool,
    archive: bool,
    daily_holdings: bool,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Calculate rulebooks on market data, and write their results.

    Several rulebooks get a subfolder each. Several values in --set give one comparison table instead.
    """
    from idxlang.family.harvests import figures_only, with_files
    from idxlang.family.runner import Family, Workforce

    if jobs and scheduler:
        raise click.UsageError("give --jobs or --scheduler, not both")
    require_distinct_names(books)
    family = Family(members(books, settings), data, to, Workforce(jobs or 1, scheduler))
    is_sweep = bool(family.members[0].swept)
    if is_sweep and (archive or daily_holdings):
        raise click.UsageError(
            "a sweep writes only its comparison, so --archive and --daily-holdings do not apply"
        )

    harvest = figures_only if is_sweep else partial(with_files, daily_holdings=daily_holdings)
    finished: dict[int, _Outcome] = {}
    with progress(len(family.members), "Calculating") as done:
        for number, product in family.calculate(harvest):
            member = family.members[number]
            folder = out if is_sweep or len(books) == 1 else out / member.name
            finished[number] = _conclude(family, member, product, folder, strict, archive)
            done(member.label)
    outcomes = [finished[number] for number in sorted(finished)]
    if is_sweep:
        _write_comparison(outcomes, out)
    _tell(outcomes, out, as_json)
    raise SystemExit(0 if all(outcome.calculated for outcome in outcomes) else 1)


def _conclude(
    family: Family, member: Member, product: Calculated | IdxError, folder: Path, strict: bool, archive: bool
) -> _Outcome:
    from idxlang.publishing.folder import publish

    if isinstance(product, IdxError):
        return _Outcome(member, None, list(product.diagnostics), folder)
    found = list(product.warnings)
    if strict and found:
        return _Outcome(member, None, [evolve(one, severity="error") for one in found], folder)
    try:
        if product.outputs and not isinstance(member.plan, IdxError):
            found += publish(product.outputs, member.plan, family.data, folder, archive, strict)
    except IdxError as error:
        return _Outcome(member, None, [*found, *error.diagnostics], folder)
    return _Outcome(member, evolve(product, outputs=None), found, folder)


def _write_comparison(outcomes: list[_Outcome], out: Path) -> None:
    from idxlang.family.comparison import comparison_files

    if runs := [(one.member, one.calculated) for one in outcomes if one.calculated]:
        write_files(out, comparison_files(runs))


def _tell(outcomes: list[_Outcome], out: Path, as_json: bool) -> None:
    from idxlang.cli.summary import print_summary

    told: set[str] = set()
    for outcome in outcomes:
        fresh = [one for one in outcome.diagnostics if str(one) not in told]
        told |= set(map(str, fresh))
        if fresh and len(outcomes) > 1:
            say(f"In {outcome.member.label}:\n")
        report(fresh, grouped=True)
    runs = [(one.member.label, one.calculated) for one in outcomes if one.calculated]
    if as_json:
        print_json({"ok": len(runs) == len(outcomes), "runs": list(map(_as_json, outcomes))})
    elif runs:
        print_summary(runs)
    if runs:
        say(f"\nWrote {out / 'comparison.csv' if outcomes[0].member.swept else out}")
    failed = [one.member.label for one in outcomes if not one.calculated]
    if failed and len(outcomes) > 1:
        say(f"Nothing was written for {counted(len(failed), 'run')}: {', '.join(failed)}")


def _as_json(outcome: _Outcome) -> dict[str, object]:
    figures = outcome.calculated.figures if outcome.calculated else ()
    return {
        "rulebook": outcome.member.name,
        "set": dict(outcome.member.swept),
        "ok": outcome.calculated is not None,
        "folder": outcome.folder if outcome.calculated else None,
        "variants": [
            {name: None if value != value else value for name, value in asdict(one).items()}
            | {"level": float(one.level)}
            for one in figures
        ],
        "diagnostics": [one.as_json() for one in outcome.diagnostics],
    }
