from importlib.util import find_spec

import click

from dsl.diagnostics import fault
from idxlang.cli.options import example


@click.command("lsp", epilog=example("idx lsp"))
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # some editors say so unasked
def command() -> None:
    """Run the language server, on standard input and output.

    Your editor starts this, to show mistakes as you type, complete words and explain rules.
    """
    if find_spec("pygls") is None:
        remedy = 'install the extra: `pip install ".[editor]"` in the idxlang folder'
        raise fault("the language server is not installed", remedy)
    from idxlang.lsp.server import server

    server.start_io()
