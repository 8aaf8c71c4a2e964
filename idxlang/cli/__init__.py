"""The `idx` command. Each subcommand is the `command` of the module with its name, imported on use."""

import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from dsl.diagnostics import IdxError, fault
from idxlang.cli.output import WANTS_JSON, print_json, report

COMMANDS = (
    *("demo", "new", "check", "run", "doc", "schedule"),
    *("explain", "diff", "reconcile", "verify", "live"),
    *("fmt", "test", "preview", "lsp"),
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"idxlang.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            # A console with a narrow code page must not turn a security's name into a crash.
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except IdxError as error:
            _fail(ctx, error)
        except BrokenPipeError:
            raise  # the reader has had enough, and click ends quietly
        except OSError as error:
            subject = f"`{error.filename}` cannot be used" if error.filename else "the system refuses"
            _fail(
                ctx,
                fault(
                    f"{subject}: {error.strerror or error}", "check the path, its permissions and the disk"
                ),
            )
        except UnicodeEncodeError:
            _fail(
                ctx, fault("a file name is not text in this locale", "set LANG=C.UTF-8, or rename the file")
            )


def _fail(ctx: click.Context, error: IdxError) -> NoReturn:
    with suppress(OSError):  # it may be the output itself that has failed
        report(error.diagnostics)
        if ctx.meta.get(WANTS_JSON):
            print_json({"ok": False, "diagnostics": [one.as_json() for one in error.diagnostics]})
    ctx.exit(1)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="idxlang", prog_name="idx")
def main() -> None:
    """Write an index methodology once; calculate it and publish it from the same rulebook.

    Wherever a rulebook is expected, give a file or the name of a bundled one. To begin, try `idx demo`.
    """
