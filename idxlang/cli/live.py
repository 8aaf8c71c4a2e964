from __future__ import annotations

import json
import sys
from datetime import date
from pathlib import Path

import click

from dsl.wording import counted
from idxlang.cli.options import BOOK, DATE, data_option, example, set_option
from idxlang.cli.output import report, say
from idxlang.rulebook import load, plan_of

_SHOWN_PER_KIND = 10
_UNROUNDED_PLACES = 9


@click.command(
    "live",
    epilog=example("feed | idx live energy-mlp --data data", "idx live energy-mlp --data data < ticks.csv"),
)
@click.argument("book", type=BOOK)
@data_option()
@click.option(
    "--date", "day", type=DATE, help="The day. By default the first tick's, or the one after the data."
)
@set_option
@click.option("--json", "as_json", is_flag=True, help="Print each line as a JSON object.")
def command(book: str, data: Path, day: date | None, settings: dict[str, str], as_json: bool) -> None:
    """Print a day's levels at the rulebook's interval, from `time,id,price` lines on standard input.

    An id is a security, a series, or a pair of currencies such as EUR/USD. A time with no offset is in the
    rulebook's zone. A tick that cannot be used is reported, and the stream goes on.
    """
    from interpreter.data import open_data
    from interpreter.live.stream import Opened, Print, Refusal, Stream

    if sys.stdin is None:
        raise click.UsageError("the ticks come from standard input, which is closed")
    plan = plan_of(load(book, set=settings))
    stream, places = Stream(plan, open_data(data), day), plan.rules.calculation.rounding.level
    lines = (line.decode("utf-8", errors="replace") for line in sys.stdin.buffer)
    for item in stream.follow(lines):
        match item:
            case Opened():
                report(item.warnings, grouped=True)
                say(f"Levels of {item.day}, from the close of {item.last_close}.")
                if not as_json:
                    click.echo(",".join(["time", *(variant.code for variant in plan.rules.variants)]))
            case Print() if as_json:
                click.echo(json.dumps({"time": item.time.isoformat(), "levels": item.levels}))
            case Print():
                levels = (
                    f"{one:z.{_UNROUNDED_PLACES if places is None else places}f}"
                    for one in item.levels.values()
                )
                click.echo(",".join([item.time.isoformat(), *levels]))
            case Refusal() if (count := stream.refused[item.kind]) <= _SHOWN_PER_KIND:
                more = "; more like this are only counted" if count == _SHOWN_PER_KIND else ""
                say(f"line {item.line}: {item.kind}: {item.reason}{more}")
    refused = "".join(f", {count:,} {kind}" for kind, count in stream.refused.items())
    say(f"{counted(stream.taken, 'tick')} used{refused}.")
    raise SystemExit(0 if stream.taken else 1)
