"""Finds and reads a rulebook's files: itself, its includes, and the rulebooks that are its inputs."""

import posixpath
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from attrs import frozen

from dsl import limits
from dsl.decoding import SAVE_AS_TEXT, decode
from dsl.diagnostics import Diagnostic, IdxError, did_you_mean, fault, warning
from dsl.source import Source, Span
from dsl.syntax.tree import Phrase

SUFFIX = ".idx"


@frozen
class File:
    path: Path
    name: str  # the same wherever the rulebook lives
    label: str  # what leads this user to it


def read(file: File, span: Span | None = None) -> tuple[Source, list[Diagnostic]]:
    try:
        with file.path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = (
            "it is a folder"
            if _is(file.path, folder=True)
            else getattr(error, "strerror", "") or "it is no file name"
        )
        raise fault(
            f"{file.label} cannot be read: {reason.lower()}", "check its name, and that you may read it", span
        ) from None
    check_size(content, file.label)
    text, guessed = decode(content, file.label)
    source = Source(file.name, text, content, file.path, file.label)
    return source, [_guessed(source)] if guessed else []


def check_size(content: bytes, label: str) -> None:
    if len(content) > limits.FILE_BYTES:
        remedy = "check that it is a rulebook; long lists belong in the data"
        raise fault(f"{label} is larger than {limits.FILE_BYTES:_} bytes", remedy)


def _guessed(source: Source) -> Diagnostic:
    at = next(at for at, character in enumerate(source.text) if not character.isascii())
    message = "this file is not in UTF-8, and is read as Western European (Windows-1252)"
    return warning(
        "encoding", message, f"if a letter comes out wrong, {SAVE_AS_TEXT}", Span(source, at, at + 1)
    )


def find(reference: Phrase, library: Path, *library_folders: str) -> File:
    """The file that a text names: beside the file that it is in, or else in the library."""
    written = reference.text.replace("\\", "/")
    if PureWindowsPath(written).anchor or not written.strip():
        raise fault(
            "a file is named by its path from this one", 'write it like "common/house.idx"', reference.span
        )
    source = reference.span.source
    for name in dict.fromkeys((written.removesuffix(SUFFIX) + SUFFIX, written)):
        for file in _candidates(name, source, library, library_folders):
            if _is(file.path):
                return file
    raise _not_found(reference, library, library_folders)


def bundled(library: Path, name: str) -> File:
    return File(library / name, name, f"{library.name}/{name}")


def _candidates(name: str, source: Source, library: Path, library_folders: tuple[str, ...]) -> Iterator[File]:
    if source.path:
        beside = (
            posixpath.normpath(posixpath.join(posixpath.dirname(one), name))
            for one in (source.name, source.shown)
        )
        yield File(source.path.parent / name, *beside)
    for folder in library_folders:
        yield bundled(library, posixpath.normpath(posixpath.join(folder, name)))


def _is(path: Path, folder: bool = False) -> bool:
    try:
        return path.is_dir() if folder else path.is_file()
    except OSError:
        return False


def _not_found(reference: Phrase, library: Path, library_folders: tuple[str, ...]) -> IdxError:
    path, suffix = reference.span.source.path, SUFFIX if reference.text.endswith(SUFFIX) else ""
    folders = [*([path.parent] if path else []), *(library / folder for folder in library_folders)]
    known = [
        found.relative_to(folder).with_suffix(suffix).as_posix()
        for folder in folders
        for pattern in (f"*{SUFFIX}", f"common/*{SUFFIX}")
        for found in folder.glob(pattern)
        if found != path
    ]
    remedy = did_you_mean(reference.text, known) or "put it beside this file, or give its path from here"
    return fault(
        f'there is no file "{reference.text}" beside this one or among those bundled', remedy, reference.span
    )
