"""The files that a rulebook names. The syntax tree tells them, so they are known while it has errors."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from dsl import files, limits
from dsl.compiler import DEFAULTS, LIBRARY
from dsl.diagnostics import IdxError
from dsl.source import Source
from dsl.syntax import Document, Phrase, Statement, parse

DEFAULTS_FILE = LIBRARY / DEFAULTS


def read_source(path: Path) -> Source:
    return files.read(files.File(path, path.name, str(path)))[0]


def read_document(path: Path) -> Document:
    """Read anew each time, and parsed again only if it has changed."""
    source = read_source(path)
    return _parsed(path, source.text, source.content)


@lru_cache(maxsize=256)
def _parsed(path: Path, text: str, content: bytes) -> Document:
    return parse(Source(path.name, text, content, path))


def reference(statement: Statement) -> Phrase | None:
    """The text by which an include or an index input names its file."""
    if statement.kind == "include":
        return statement.parts[0]
    other = statement.head.find("other_index")
    return other.parts[0] if other else None


def named_file(statement: Statement) -> Path | None:
    if text := reference(statement):
        with suppress(IdxError):
            return files.find(text, LIBRARY, *library_folders(statement.kind == "include")).path
    return None


def library_folders(for_include: bool) -> tuple[str, ...]:
    return ("",) if for_include else ("", "gallery")


def reached(document: Document, *, inputs: bool) -> Iterator[tuple[Statement, Document]]:
    """Each file that a document leads to, by rank, with the document's statement that leads there."""
    seen = {document.source.path.resolve()} if document.source.path else set()

    def beyond(statement: Statement) -> Iterator[Document]:
        path = named_file(statement) if inputs or statement.kind == "include" else None
        if path is None or path.resolve() in seen or len(seen) > limits.FILES:
            return
        seen.add(path.resolve())
        with suppress(IdxError):
            yield (other := read_document(path))
            for inner in reversed(list(other.walk())):
                yield from beyond(inner)

    for statement in reversed(list(document.walk())):
        yield from ((statement, other) for other in beyond(statement))
