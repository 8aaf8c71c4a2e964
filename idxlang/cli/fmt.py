import os
import re
import stat
from contextlib import suppress
from pathlib import Path

import click

import rulebooks
from dsl.decoding import SAVE_AS_TEXT, plain_lines
from dsl.diagnostics import Diagnostic, IdxError, fault
from dsl.formatter import format_text
from dsl.source import Source
from dsl.wording import counted
from idxlang.cli.options import BOOK, example, json_option
from idxlang.cli.output import print_json, report, say
from idxlang.files import write_files
from idxlang.references import read_source
from idxlang.rulebook import locate

# With the byte order named, a byte-order mark stays in the text.
_ENCODINGS = ("utf-8", "cp1252", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


@click.command("fmt", epilog=example("idx fmt my-index.idx", "idx fmt --check ."))
@click.argument("books", metavar="BOOK...", type=BOOK, nargs=-1, required=True)
@click.option("--check", is_flag=True, help="Change nothing, and fail if a file would change.")
@json_option
def command(books: tuple[str, ...], check: bool, as_json: bool) -> None:
    """Lay out rulebooks in the standard way. No rule and no comment changes.

    A folder stands for the .idx files under it. A file with a statement that cannot be read is left alone.
    """
    changed, unchanged, faults = list[str](), list[str](), list[Diagnostic]()
    for book in (book for given in books for book in _expanded(given)):
        try:
            (changed if _format(book, check) else unchanged).append(book)
        except IdxError as error:
            report(error.diagnostics)
            say(f"{book}: left as it is")
            faults += error.diagnostics
    ok = not faults and not (check and changed)
    if as_json:
        diagnostics = [one.as_json() for one in faults]
        print_json({"ok": ok, "changed": changed, "unchanged": unchanged, "diagnostics": diagnostics})
    else:
        for book in changed:
            click.echo(f"{book}: {'would be reformatted' if check else 'reformatted'}")
    if unchanged:
        say(f"{counted(len(unchanged), 'file')} already in the standard layout")
    raise SystemExit(0 if ok else 1)


def _expanded(given: str) -> list[str]:
    """Hidden folders are passed over: a virtual environment in one holds the bundled rulebooks."""
    found = [
        path
        for path in sorted(Path(given).rglob("*.idx"))
        if path.is_file() and not any(part.startswith(".") for part in path.relative_to(given).parts)
    ]
    return list(map(str, found)) or [given]


def _format(book: str, check: bool) -> bool:
    """Whether the layout differs."""
    path = locate(book)
    if not check and path in rulebooks.bundled().values() and path not in (Path(book), Path(f"{book}.idx")):
        raise fault(
            f"`{book}` is a bundled rulebook, which is never rewritten",
            f"make a copy of your own with `idx new NAME --from {path.stem}`",
        )
    source = read_source(path)
    content = _stored_like(source, format_text(source.text, name=source.shown))
    if content != source.content and not check:
        _replace(path, content)
    return content != source.content


def _stored_like(source: Source, text: str) -> bytes:
    """In the source's encoding, with its byte-order mark and its commonest line end."""
    for encoding in _ENCODINGS:
        with suppress(UnicodeError):
            if plain_lines(stored := source.content.decode(encoding)) == source.text:
                ends = re.findall("\r\n|\r|\n", stored)
                line_end = max(("\n", "\r\n", "\r"), key=ends.count)
                return ("\ufeff" * stored.startswith("\ufeff") + text.replace("\n", line_end)).encode(
                    encoding
                )
    raise fault(f"{source.shown} cannot be written back in its own encoding", SAVE_AS_TEXT)


def _replace(path: Path, content: bytes) -> None:
    """A link stays a link, and the file keeps its permissions."""
    target = path.resolve()
    mode = target.stat().st_mode
    if not mode & stat.S_IWUSR or not os.access(target, os.W_OK):
        raise fault(f"`{path}` is read-only", "allow it to be changed, or format a copy")
    write_files(target.parent, {target.name: content})
    with suppress(OSError):
        target.chmod(stat.S_IMODE(mode))
