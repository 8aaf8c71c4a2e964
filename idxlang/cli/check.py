from pathlib import Path

import click
from attrs import asdict, evolve

from dsl.diagnostics import Diagnostic, IdxError
from dsl.wording import counted
from idxlang.cli.options import BOOK, data_option, example, json_option, set_option, strict_option
from idxlang.cli.output import print_json, print_table, report
from idxlang.rulebook import load, plan_of


@click.command("check", epilog=example("idx check my-index.idx --data data"))
@click.argument("books", metavar="BOOK...", type=BOOK, nargs=-1, required=True)
@data_option(required=False)
@set_option
@strict_option
@json_option
def command(
    books: tuple[str, ...], data: Path | None, settings: dict[str, str], strict: bool, as_json: bool
) -> None:
    """Find the faults in rulebooks and, with --data, in their data."""
    reports = [_check(book, data, settings, strict, as_json) for book in books]
    ok = all(one["ok"] for one in reports)
    if as_json:
        print_json({"ok": ok, "rulebooks": reports})
    raise SystemExit(0 if ok else 1)


def _check(
    book: str, data: Path | None, settings: dict[str, str], strict: bool, as_json: bool
) -> dict[str, object]:
    details: dict[str, object] = {}
    try:
        plan = plan_of(load(book, set=settings))
        found: list[Diagnostic] = list(plan.warnings)
        if data is not None:
            from idxlang.inspection import inspect

            inspection = inspect(plan, data)
            found += inspection.diagnostics
            details = {
                "needs": [asdict(need) for need in inspection.needs],
                "files": [asdict(file) for file in inspection.files],
            }
            if not as_json:
                print_table(
                    ("Needs", "For", "Found"),
                    [(need.what, need.purpose, need.found) for need in inspection.needs],
                )
                click.echo()
                print_table(
                    ("File", "Table", "Rows", "Read as"),
                    [(f.file, f.table, f"{f.rows:,}", f.read_as) for f in inspection.files],
                    ["Rows"],
                )
                click.echo()
    except IdxError as error:
        found = list(error.diagnostics)
    if strict:
        found = [evolve(one, severity="error") for one in found]
    errors = sum(one.severity == "error" for one in found)
    if not as_json:
        report(found)
        counts = [counted(n, noun) for n, noun in ((errors, "error"), (len(found) - errors, "warning")) if n]
        click.echo(f"{book}: {', '.join(counts) or 'ok'}")
    return {"rulebook": book, "ok": not errors, **details, "diagnostics": [one.as_json() for one in found]}
