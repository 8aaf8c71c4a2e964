from datetime import date
from pathlib import Path

import click

from dsl.diagnostics import fault
from dsl.wording import choose_from
from idxlang.cli.options import BOOK, DATE, data_option, example, json_option, set_option
from idxlang.cli.output import print_json
from idxlang.rulebook import load, plan_of


@click.command(
    "explain",
    epilog=example(
        "idx explain china-luxury --data data --date 2020-05-13 --id L042",
        "idx explain china-luxury --data data --date 2020-05-28",
    ),
)
@click.argument("book", type=BOOK)
@data_option()
@click.option("--date", "day", type=DATE, required=True, help="The day to explain.")
@click.option("--id", "security", metavar="ID", help="A security, to see why it is in or out.")
@click.option("--variant", metavar="CODE", help="Explain only this variant's level.")
@set_option
@json_option
def command(
    book: str,
    data: Path,
    day: date,
    security: str | None,
    variant: str | None,
    settings: dict[str, str],
    as_json: bool,
) -> None:
    """Say why the level moved on a day or, with --id, why a security is in or out."""
    from idxlang import explanations
    from interpreter.data import open_data
    from interpreter.days import to_day
    from interpreter.explain.level import LevelExplainer
    from interpreter.explain.security import standing
    from interpreter.run import Calculator

    if security is not None and variant:
        raise click.UsageError("all variants have the same selection: give --id or --variant, not both")
    plan = plan_of(load(book, set=settings))
    codes = [one.code for one in plan.rules.variants]
    if variant and variant not in codes:
        raise fault(f"there is no variant `{variant}`", choose_from(variant, codes))
    # A selection is explained with its rebalance, which may come later; a level needs nothing after its day.
    to = None if security is not None else to_day(max(day, plan.index.start))
    run = Calculator(open_data(data), to).run(plan)
    if security is not None:
        found = standing(run, security, to_day(day))
        content, text = explanations.standing_json(found), explanations.standing_text(found)
    else:
        changes = [LevelExplainer(run, code).on(to_day(day)) for code in ([variant] if variant else codes)]
        content = {"date": day, "variants": [explanations.change_json(one) for one in changes]}
        text = "\n\n".join(map(explanations.change_text, changes))
    if as_json:
        print_json({"ok": True, "index": plan.index.name, **content})
    else:
        click.echo(text)
