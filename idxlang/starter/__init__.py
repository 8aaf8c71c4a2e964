"""A new folder with a rulebook, the files that it names, and invented data."""

import re
import tempfile
from pathlib import Path

from dsl import compile_file
from dsl.diagnostics import fault
from idxlang.files import write_files
from idxlang.invented import invent, write_tables
from idxlang.references import named_file, reached, read_document, reference

STARTER = Path(__file__).with_name("starter.idx")
_STARTER_TITLE = "My First Index"


def create(folder: Path, model: Path | None) -> Path:
    """Gives the rulebook's path. `model` is a rulebook to copy in place of the starter."""
    book = folder / f"{folder.name}.idx"
    _check_free(folder)
    files = _companions(model) if model else {}
    if book.name.casefold() in map(str.casefold, files):
        raise fault(f"the copy needs another rulebook that is called `{folder.name}`", "choose another name")
    files[book.name] = model.read_bytes() if model else _starter(folder.name)
    write_files(folder, files | _data(model or STARTER))
    return book


def _check_free(folder: Path) -> None:
    try:
        is_taken = folder.is_file() or (folder.is_dir() and any(folder.iterdir()))
    except OSError as error:
        raise fault(f"`{folder}` cannot be used: {error.strerror}", "choose another name") from None
    if is_taken:
        raise fault(f"`{folder}` already exists, and is left as it is", "choose another name")


def _starter(name: str) -> bytes:
    words = [word[0].upper() + word[1:] for word in re.findall(r"[^\s_-]+", name)]
    title = " ".join(words if "Index" in words else [*words, "Index"])
    return STARTER.read_text(encoding="utf-8").replace(_STARTER_TITLE, title).encode()


def _companions(model: Path) -> dict[str, bytes]:
    """Copies of its includes and index inputs, which the writer can edit and no upgrade can change."""
    return {
        f"{text.text.removesuffix('.idx')}.idx": other.source.content
        for statement, other in reached(read_document(model), inputs=True)
        if (text := reference(statement)) and other.source.path == named_file(statement)
    }


def _data(book: Path) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        write_tables(invent([compile_file(book)], small=True), Path(scratch))
        return {f"data/{path.name}": path.read_bytes() for path in sorted(Path(scratch).iterdir())}
