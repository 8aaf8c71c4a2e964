"""Arguments and options that several commands share."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import click
from click.shell_completion import CompletionItem

import rulebooks
from idxlang.cli.output import WANTS_JSON

Command = TypeVar("Command", bound=Callable[..., Any])


class Book(click.ParamType[str]):
    name = "book"

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        files = (path.as_posix() for path in Path(incomplete + "x").parent.glob("*.idx"))
        found = [
            CompletionItem(name)
            for name in (*sorted(files), *rulebooks.bundled())
            if name.startswith(incomplete)
        ]
        return found or [CompletionItem(incomplete, type="file")]


class Date(click.ParamType[date]):
    name = "date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            return value if isinstance(value, date) else date.fromisoformat(value)
        except ValueError:
            self.fail(f"write `{value}` as year-month-day, such as 2020-12-31", param, ctx)


class Place(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # an unset shell variable must not stand for the current folder
            self.fail("it is empty; write . for the current folder", param, ctx)
        return super().convert(value, param, ctx)


BOOK, DATE, PATH = Book(), Date(), Place(path_type=Path)


def example(*lines: str) -> str:
    """For a command's epilog."""
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)


def require_distinct_names(books: Sequence[str]) -> None:
    """Their outputs are named for them, and some file systems ignore case."""
    if len({Path(book).stem.casefold() for book in books}) < len(books):
        raise click.UsageError("two of the rulebooks have the same name; give them in separate calls")


def data_option(required: bool = True) -> Callable[[Command], Command]:
    return click.option(
        "--data", type=PATH, required=required, metavar="DIR", help="The data folder, or a workbook."
    )


def _remember_json(ctx: click.Context, param: click.Parameter, value: bool) -> bool:
    ctx.meta[WANTS_JSON] = value
    return value


def _settings(ctx: click.Context, param: click.Parameter, given: Sequence[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for text in given:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in settings:
            raise click.BadParameter(f"`{text}`: give each parameter once, as name=value, such as cap=8%")
        settings[name] = value
    return settings


json_option = click.option("--json", "as_json", is_flag=True, callback=_remember_json, help="Report as JSON.")
strict_option = click.option("--strict", is_flag=True, help="Treat warnings as errors.")
set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", callback=_settings, help="Override a parameter."
)
style_option = click.option("--style", type=PATH, metavar="FILE", help="A house-style file.")
templates_option = click.option("--templates", type=PATH, metavar="DIR", help="Templates that override ours.")
