from pathlib import Path
from textwrap import indent

import click
from attrs import asdict

from dsl.wording import counted
from idxlang.cli.options import BOOK, PATH, example, json_option
from idxlang.cli.output import print_json


@click.command("verify", epilog=example("idx verify results", "idx verify results --data moved/data"))
@click.argument("results", type=PATH)
@click.option("--data", type=PATH, metavar="DIR", help="Where the data is now, if it has moved.")
@click.option("--rulebook", type=BOOK, help="Where the rulebook is now, if it has moved.")
@json_option
def command(results: Path, data: Path | None, rulebook: str | None, as_json: bool) -> None:
    """Calculate a results folder again, and name any rule, input or output that differs."""
    from idxlang.results import verify

    found = verify(results, data=data, rulebook=rulebook)
    if as_json:
        print_json({"ok": bool(found), **asdict(found)})
    elif found:
        counts = [counted(found.checked[f"{kind}s"], f"{kind} file") for kind in ("rule", "input", "output")]
        click.echo(f"{found.index}: verified. {', '.join(counts)}; the recalculation gives the same bytes.")
    else:
        click.echo(f"{found.index}: NOT verified.")
        for difference in found.differences:
            click.echo(indent(str(difference), "  "))
    for note in () if as_json else found.notes:
        click.echo(note)
    raise SystemExit(0 if found else 1)
