import re
from pathlib import Path

import click

import rulebooks
from dsl.diagnostics import did_you_mean
from idxlang.cli.options import example


def _folder(ctx: click.Context, param: click.Parameter, given: str) -> Path:
    folder = Path(given.removesuffix(".idx"))
    if not re.fullmatch(r"\w(?:[\w .-]*\w)?", folder.name):
        raise click.BadParameter("use letters, digits and hyphens, such as my-index")
    return folder


def _bundled(ctx: click.Context, param: click.Parameter, given: str | None) -> Path | None:
    if given is None:
        return None
    bundled, name = rulebooks.bundled(), given.removeprefix("gallery/").removesuffix(".idx")
    if name not in bundled:
        remedy = did_you_mean(name, bundled) or f"choose from {', '.join(bundled)}"
        raise click.BadParameter(f"no bundled rulebook is called `{given}`; {remedy}")
    return bundled[name]


@click.command("new", epilog=example("idx new my-index", "idx new my-index --from low-volatility"))
@click.argument("folder", metavar="NAME", callback=_folder)
@click.option(
    "--from",
    "model",
    metavar="BUNDLED",
    callback=_bundled,
    shell_complete=lambda ctx, param, typed: [name for name in rulebooks.bundled() if name.startswith(typed)],
    help="Begin with a copy of a bundled rulebook.",
)
def command(folder: Path, model: Path | None) -> None:
    """Make the folder NAME, with a rulebook to edit and invented data that it runs on."""
    from idxlang.starter import create

    book = create(folder, model)
    click.echo(f"Created {book}, and invented data for it in {folder / 'data'}.")
    if model:
        click.echo(
            f"It is a copy of {model.stem}: change its name, identifiers and prose before you publish."
        )
    name = _quoted(book.name)
    click.echo(
        f"\nNext:\n  cd {_quoted(str(folder))}\n"
        f"  idx check {name} --data data\n"
        f"  idx run {name} --data data --out results\n"
        f"  idx doc {name} --out guideline.pdf\n"
        f"\nTo see each change as you save it:\n  idx preview {name} --data data"
    )


def _quoted(path: str) -> str:
    return path if re.fullmatch(r"[\w./\\:-]+", path) else f'"{path}"'
