from pathlib import Path
from typing import TYPE_CHECKING

import click
from attrs import asdict

import docgen
from dsl.wording import counted
from idxlang.cli.options import BOOK, PATH, data_option, example, json_option, style_option, templates_option
from idxlang.cli.output import print_json, print_table, say
from idxlang.rulebook import load, plan_of

if TYPE_CHECKING:
    from idxlang.effects import Effect

_SHOWN = 12


@click.command("diff", epilog=example("idx diff old.idx new.idx --data data --out redline.pdf"))
@click.argument("old", type=BOOK)
@click.argument("new", type=BOOK)
@data_option(required=False)
@click.option("--out", type=PATH, metavar="FILE", help="Write a redline, as .pdf, .html or .md.")
@style_option
@templates_option
@json_option
def command(
    old: str,
    new: str,
    data: Path | None,
    out: Path | None,
    style: Path | None,
    templates: Path | None,
    as_json: bool,
) -> None:
    """Say what changed in the rules and, with --data, what that does to the index.

    The exit status is 1 if the rules differ.
    """
    if (style or templates) and not out:
        raise click.UsageError("--style and --templates shape the redline, so they need --out")
    before, after = plan_of(load(old)), plan_of(load(new))
    changes, effect = docgen.changes(before, after), None
    if data is not None:
        from idxlang.effects import effect_of

        effect = effect_of(before, after, data)
    if out is not None:
        from idxlang.documents import format_of
        from idxlang.files import write_files

        redline = docgen.render_redline(before, after, format_of(out), style=style, templates=templates)
        write_files(out.parent, {out.name: redline})
        say(f"Wrote {out}")
    if as_json:
        print_json({"changes": changes, **(asdict(effect) if effect else {})})
    else:
        click.echo("\n".join(f"- {change}" for change in changes) or "The rules are the same.")
        if effect:
            _print(effect)
    differs = bool(changes) or bool(effect and any(one.first_difference for one in effect.levels))
    raise SystemExit(int(differs))


def _print(effect: "Effect") -> None:
    click.echo()
    header = ("Variant", "First differs", "Last day", "Old", "New", "Difference", "Largest")
    rows = [
        (
            one.variant,
            str(one.first_difference or "never"),
            str(one.last_day),
            *(f"{figure:,.{effect.places}f}" for figure in (one.old, one.new)),
            f"{one.new - one.old:+,.{effect.places}f}",
            f"{one.largest_difference:+,.{effect.places}f}",
        )
        for one in effect.levels
    ]
    print_table(header, rows, header[3:])
    if effect.old_turnover is None or effect.new_turnover is None:
        return
    click.echo(f"\nOne-way turnover a year: {effect.old_turnover:.1%} before, {effect.new_turnover:.1%} now.")
    click.echo(f"The targets differ on {counted(len(effect.compositions), 'rebalance day')}.")
    if effect.compositions:
        shown = effect.compositions[-_SHOWN:]
        click.echo(f"The latest {_SHOWN}; --json lists all:\n" if len(effect.compositions) > _SHOWN else "")
        moves = [
            (str(one.day), f"{one.weight_moved:.2%}", _few(one.components_in), _few(one.components_out))
            for one in shown
        ]
        print_table(("Rebalance", "Weight moved", "In", "Out"), moves, ["Weight moved"])


def _few(ids: list[str]) -> str:
    return ", ".join(ids[:6]) + (f" and {len(ids) - 6} more" if len(ids) > 6 else "")
