from datetime import date
from pathlib import Path

import click

from idxlang.cli.options import BOOK, DATE, data_option, example, json_option, set_option
from idxlang.cli.output import print_json, print_table, say
from idxlang.rulebook import load, plan_of


@click.command("schedule", epilog=example("idx schedule china-luxury --from 2021-01-01 --to 2021-12-31"))
@click.argument("book", type=BOOK)
@click.option("--from", "first", type=DATE, required=True, help="The first rebalance day to list.")
@click.option("--to", "last", type=DATE, required=True, help="The last.")
@data_option(required=False)
@set_option
@json_option
def command(
    book: str, first: date, last: date, data: Path | None, settings: dict[str, str], as_json: bool
) -> None:
    """List the selection and rebalance days of a period."""
    from idxlang.schedules import schedule_table

    if first > last:
        raise click.UsageError("--from is after --to")
    plan = plan_of(load(book, set=settings))
    table, rules = schedule_table(plan, first, last, data), plan.rules_on(last)
    rows = list(zip(*map(table.cells, table.columns), strict=True))
    if as_json:
        print_json([dict(zip(table.columns, row, strict=True)) for row in rows])
    else:
        print_table(list(table.columns), rows)
    if rules.schedule.wait:
        say("A rebalance moves on if the exchange of a component is not open that day.")
    if rules.calculation.on_missing_price.days_without_level != 0:
        say("A rebalance moves on if a missing price leaves that day without a level.")
    if rules.schedule.triggers:
        say("Rebalances that a condition triggers are known only from a run.")
    if rules.schedule.phase_days > 1:
        say(f"Each rebalance is phased in over {rules.schedule.phase_days} days, from the day listed.")
