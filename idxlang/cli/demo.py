from pathlib import Path

import click

import rulebooks
from dsl.diagnostics import fault
from idxlang.cli.options import PATH, example
from idxlang.cli.output import progress, report, say
from idxlang.files import write_files
from idxlang.rulebook import load, plan_of

_MARK = "README.txt"
_MADE_BY = "Made by `idx demo`"
_NOTICE = f"""{_MADE_BY}. All market data here is invented, so no level is that of a real index.

NAME/              a guideline's results, with report.html and guideline.pdf
data/NAME/         the invented data that it was calculated on
data/gallery/      invented data on which every gallery rulebook runs
"""


@click.command("demo", epilog=example("idx demo --out idx-demo"))
@click.option(
    "--out", type=PATH, default=Path("idx-demo"), show_default=True, metavar="DIR", help="Where to write."
)
def command(out: Path) -> None:
    """Run the five bundled guidelines on invented data, and write their reports and PDFs."""
    from idxlang.cli.summary import print_summary
    from idxlang.documents import write_guideline
    from idxlang.family.harvests import with_files
    from idxlang.invented import invent, write_tables
    from idxlang.publishing.folder import publish
    from interpreter.data import open_data
    from interpreter.run import Calculator

    guidelines = rulebooks.guidelines()
    _claim(out, ["data", _MARK, *guidelines])
    say("The market data is invented. The levels are not those of the real indices.\n")
    runs = []
    with progress(len(guidelines) + 1, "Inventing data, calculating and publishing") as done:
        for name, path in guidelines.items():
            plan = plan_of(load(path))
            write_tables(invent([plan]), out / "data" / name)
            data = open_data(out / "data" / name)
            calculated = with_files(Calculator(data).run(plan))
            assert calculated.outputs
            report([*calculated.warnings, *publish(calculated.outputs, plan, data, out / name)], grouped=True)
            report(write_guideline(plan, out / name / "guideline.pdf"))
            runs.append((name, calculated))
            done(name)
        gallery = [
            plan_of(load(path)) for name, path in rulebooks.bundled().items() if name not in guidelines
        ]
        write_tables(invent(gallery), out / "data" / "gallery")
        done("data for the gallery")

    click.echo("\nOn invented data:\n")
    print_summary(runs)
    first = runs[0][0]
    click.echo("\nOpen these, or their like in the other folders:")
    for file, what in (
        ("report.html", "the factsheet"),
        ("guideline.pdf", "the guideline"),
        ("levels.csv", "the levels"),
    ):
        click.echo(f"  {out / first / file}  ({what})")
    click.echo("\nThen try:")
    click.echo(f"  idx run momentum --data {out / 'data' / 'gallery'} --out {out / 'momentum'}")
    click.echo("  idx new my-index")


def _claim(out: Path, names: list[str]) -> None:
    """A folder is written over only if an earlier demo made it."""
    mark = out / _MARK
    is_ours = mark.is_file() and mark.read_bytes().startswith(_MADE_BY.encode())
    if not is_ours and (taken := next((name for name in names if (out / name).exists()), None)):
        raise fault(
            f"`{out / taken}` exists, and the demo would write over it", "give a new folder with `--out`"
        )
    write_files(out, {_MARK: _NOTICE.encode()})
