import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from idxlang.cli.options import BOOK, data_option, example
from idxlang.cli.output import say
from idxlang.rulebook import locate


@click.command("preview", epilog=example("idx preview my-index.idx --data data"))
@click.argument("book", type=BOOK)
@data_option(required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default, any free one."
)
@click.option("--no-open", is_flag=True, help="Print the address without opening a browser.")
def command(book: str, data: Path | None, port: int, no_open: bool) -> None:
    """Show the guideline in your browser, and refresh it each time you save.

    With --data, the page also sets the levels and the latest composition beside those of the previous save.
    Only this computer can reach it.
    """
    from idxlang.preview import preview

    def announce(address: str) -> None:
        click.echo(address)
        say(f"Previewing {book}. Press Ctrl+C to stop.")
        if not no_open:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        preview(locate(book), data, port, announce)
