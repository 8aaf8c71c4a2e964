from __future__ import annotations

import math
import re
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import click
from attrs import asdict

from dsl.wording import counted
from idxlang.cli.options import PATH, example, json_option
from idxlang.cli.output import print_json

if TYPE_CHECKING:
    from idxlang.reconciliation import Comparison, Gap

_UNITS = {"": 1.0, "%": 1e-2, "bp": 1e-4}
_SHOWN = 10


def _tolerance(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[float, bool] | None:
    if text is None:
        return None
    found = re.fullmatch(r"((?:\d+\.?\d*|\.\d+)(?:e-?\d+)?) ?(%|bp|)", text.strip().lower())
    if not found or not math.isfinite(float(found[1])):
        raise click.BadParameter("give index points such as 0.05, or a part of the level such as 0.1% or 5bp")
    return float(found[1]) * _UNITS[found[2]], bool(found[2])


@click.command(
    "reconcile",
    epilog=example("idx reconcile results published.csv --tolerance 0.05", "idx reconcile results yesterday"),
)
@click.argument("results", type=PATH)
@click.argument("published", type=PATH)
@click.option(
    "--tolerance",
    callback=_tolerance,
    metavar="SIZE",
    help="0.05, 0.1% or 5bp. By default one of the last decimal, or 0 against a run.",
)
@click.option("--variant", metavar="CODE", help="Compare only this variant.")
@click.option("--column", metavar="NAME", help="The published column to compare with.")
@click.option("--date-format", metavar="FORMAT", help="Of the published file, such as %d/%m/%Y.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The published file's decimal mark.")
@json_option
def command(
    results: Path, published: Path, tolerance: tuple[float, bool] | None, as_json: bool, **choices: str | None
) -> None:
    """Compare results with a published series or an earlier run, and find the likely causes of any gap."""
    from idxlang.reconciliation import Choice, reconcile
    from idxlang.reconciliation.pair import Tolerance

    comparisons = reconcile(
        results, published, Tolerance(*tolerance) if tolerance else None, Choice(**choices)
    )
    ok = all(one.agrees for one in comparisons)
    if as_json:
        print_json({"ok": ok, "variants": [{"ok": one.agrees, **asdict(one)} for one in comparisons]})
    else:
        click.echo("\n\n".join("\n".join(_lines(one)) for one in comparisons))
    raise SystemExit(0 if ok else 1)


def _lines(one: Comparison) -> list[str]:
    size = one.tolerance.size
    tolerance = f"{100 * size:g}%" if one.tolerance.is_relative else _figure(size)
    name = one.variant + ("" if one.column == one.variant else f" against `{one.column}`")
    days = f"{counted(one.days, 'day')} from {one.first_date} to {one.last_date}"
    verdict = (
        f"differs by more than {tolerance} on {one.days_beyond:,} of"
        if one.first
        else f"is within {tolerance} on all"
    )
    lines = [f"{name} {verdict} {days}."]
    if one.largest.gap:
        lines.append(f"  The largest gap is {_figure(one.largest.gap, '+')}, on {one.largest.date}.")
    if one.first:
        lines += ["  The first day beyond the tolerance:", *_day(one.first)]
        others = [jump for jump in one.jumps if jump.date != one.first.date]
        shown = sorted(sorted(others, key=lambda jump: -abs(jump.jump))[:_SHOWN], key=lambda jump: jump.date)
        which = f", of which the {_SHOWN} largest:" if len(others) > _SHOWN else ":" if others else "."
        lines.append(
            f"  The gap jumps on {counted(len(others), 'other day') if others else 'no other day'}{which}"
        )
        lines += [line for jump in shown for line in _day(jump)]
    for whose, dates in (("theirs", one.only_theirs), ("ours", one.only_ours)):
        if dates:
            more = " …" if len(dates) > 5 else "."
            lines.append(
                f"  Only {whose} has a level on {counted(len(dates), 'day')}: {', '.join(dates[:5])}{more}"
            )
    return lines + [f"  {note}" for note in one.notes]


def _day(gap: Gap) -> list[str]:
    figures = f"ours {_figure(gap.ours)}, theirs {_figure(gap.theirs)}, gap {_figure(gap.gap, '+')}"
    return [
        f"    {gap.date}  {figures}, jump {_figure(gap.jump, '+')}",
        *(f"      - {one}" for one in gap.causes),
    ]


def _figure(number: float, sign: str = "") -> str:
    return f"{Decimal(f'{number:.13g}'):{sign}f}"
