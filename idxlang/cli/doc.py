from pathlib import Path

import click

from dsl.diagnostics import IdxError
from idxlang.cli.options import (
    BOOK,
    PATH,
    example,
    require_distinct_names,
    set_option,
    style_option,
    templates_option,
)
from idxlang.cli.output import progress, report
from idxlang.rulebook import load

_FORMATS = ("pdf", "html", "md")


@click.command(
    "doc",
    epilog=example(
        "idx doc china-luxury --out guideline.pdf",
        "idx doc china-luxury energy-mlp --out guidelines --format html",
    ),
)
@click.argument("books", metavar="BOOK...", type=BOOK, nargs=-1, required=True)
@click.option(
    "--out", type=PATH, required=True, metavar="FILE", help="A .pdf, .html or .md file, or a folder."
)
@click.option("--format", "kind", type=click.Choice(_FORMATS), help="For a folder. The default is pdf.")
@style_option
@templates_option
@set_option
def command(
    books: tuple[str, ...],
    out: Path,
    kind: str | None,
    style: Path | None,
    templates: Path | None,
    settings: dict[str, str],
) -> None:
    """Write the guideline of each rulebook.

    In a folder, each is named for its rulebook. So is a file whose name has {name} in it.
    """
    pattern, failed = _pattern(out, kind, len(books)), False
    require_distinct_names(books)
    with progress(len(books), "Writing") as done:
        for book in books:
            try:
                rulebook = load(book, set=settings)
                path = pattern.replace("{name}", rulebook.name)
                click.echo(rulebook.document(path, style=style, templates=templates))
                report(rulebook.warnings)
            except IdxError as error:
                report(error.diagnostics)
                failed = True
            done(book)
    raise SystemExit(int(failed))


def _pattern(out: Path, kind: str | None, books: int) -> str:
    suffix = out.suffix.lower().removeprefix(".")
    if out.is_dir() or not suffix:
        return str(out / f"{{name}}.{kind or 'pdf'}")
    if suffix not in _FORMATS:
        raise click.UsageError(f"--out must end in .pdf, .html or .md, or be a folder; not `{out.name}`")
    if kind not in (None, suffix):
        raise click.UsageError(f"--format {kind} contradicts `{out.name}`")
    if books > 1 and "{name}" not in str(out):
        raise click.UsageError("for several rulebooks, --out must be a folder, or have {name} in it")
    return str(out)
