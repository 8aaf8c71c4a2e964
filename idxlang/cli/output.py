"""Results go to standard output, and messages and progress to standard error."""

import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from dsl.diagnostics import Diagnostic

WANTS_JSON = "idxlang.json"
_SHOWN_PER_TOPIC = 3


def report(diagnostics: Iterable[Diagnostic], grouped: bool = False) -> None:
    """With `grouped`, only the first few warnings on each topic are shown in full."""
    by_topic: dict[object, list[Diagnostic]] = defaultdict(list)
    for number, diagnostic in enumerate(diagnostics):
        by_topic[diagnostic.topic if grouped and diagnostic.topic else number].append(diagnostic)
    for topic, alike in by_topic.items():
        for diagnostic in alike[:_SHOWN_PER_TOPIC]:
            colour = "red" if diagnostic.severity == "error" else "yellow"
            rest = str(diagnostic).removeprefix(diagnostic.severity)
            click.echo(click.style(diagnostic.severity, colour, bold=True) + rest + "\n", err=True)
        if len(alike) > _SHOWN_PER_TOPIC:
            click.echo(f"… and more like these ({topic}); `idx check --data` lists them\n", err=True)


def say(message: str) -> None:
    click.echo(message, err=True)


def print_json(content: object) -> None:
    click.echo(json.dumps(content, indent=2, default=str))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    is_terminal = sys.stdout.isatty()
    table = Table(box=box.SIMPLE_HEAD if is_terminal else None, pad_edge=False, show_edge=False)
    for name in header:
        table.add_column(Text(name), justify="right" if name in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    # Piped output keeps one row to a line, however long.
    console = Console(width=None if is_terminal else 10_000)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def progress(total: int, activity: str) -> Iterator[Callable[[str], None]]:
    """Gives a function to call as each thing is done. A bar on a terminal, else a line for each."""
    if not sys.stderr.isatty():
        numbers = iter(range(1, total + 1))
        yield lambda name: say(f"[{next(numbers)}/{total}] {name}") if total > 1 else None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn

    columns = (SpinnerColumn(), activity, BarColumn(), MofNCompleteColumn(), "{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total)
        yield lambda name: bar.update(task, advance=1, description=escape(name))
