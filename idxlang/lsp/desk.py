"""The files that are open, and the rulebook that each of them is a part of."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path
from pygls.workspace import PositionCodec

from dsl.diagnostics import IdxError
from dsl.source import Source, Span
from idxlang.lsp.buffers import Buffer, Checked, same_file
from idxlang.references import DEFAULTS_FILE, reached, read_source


class Desk:
    def __init__(self) -> None:
        self.buffers: dict[str, Buffer] = {}
        self.codec = PositionCodec()

    def put(self, uri: str, written: str) -> None:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        self.buffers[uri] = Buffer(uri, Path(path) if path else None, written, self.codec)

    def check(self, buffer: Buffer) -> tuple[Buffer, Checked]:
        """Checks the buffer or, as an include need not be whole, the rulebook that uses it. Says which."""
        alone = buffer.check()
        user = None if alone.plan else self.user_of(buffer)
        return (user, user.check()) if user else (buffer, alone)

    def user_of(self, buffer: Buffer) -> Buffer | None:
        """A rulebook that includes this file, and that this file does not include in its turn."""
        return next(
            (
                other
                for other in self._nearby(buffer)
                if any(statement.kind == "index" for statement in other.document.statements)
                and _includes(other, buffer)
                and not _includes(buffer, other)
            ),
            None,
        )

    def buffer_of(self, source: Source) -> Buffer:
        """The open one if it still has that text."""
        held = next((buffer for buffer in self.buffers.values() if buffer.holds(source)), None)
        if held or source.path is None:
            return held or Buffer("", None, source.text, self.codec)
        uri = self._uri(source.path) or source.path.resolve().as_uri()
        return Buffer(uri, source.path, source.text, self.codec)

    def location(self, span: Span) -> types.Location:
        buffer = self.buffer_of(span.source)
        return types.Location(buffer.uri, buffer.range(span))

    def _uri(self, path: Path) -> str | None:
        return next((uri for uri, buffer in self.buffers.items() if same_file(buffer.path, path)), None)

    def _nearby(self, buffer: Buffer) -> Iterator[Buffer]:
        """The other open files, then those in its folder and the one above that mention it."""
        if buffer.path is None:
            return
        yield from (other for other in self.buffers.values() if other is not buffer)
        for path in (path for folder in buffer.path.parents[:2] for path in sorted(folder.glob("*.idx"))):
            with suppress(IdxError):
                source = read_source(path)
                is_mentioned = buffer.path.stem in source.text or same_file(buffer.path, DEFAULTS_FILE)
                if is_mentioned and not self._uri(path):
                    yield self.buffer_of(source)


def _includes(user: Buffer, included: Buffer) -> bool:
    paths = [DEFAULTS_FILE, *(other.source.path for _, other in reached(user.document, inputs=False))]
    return any(same_file(path, included.path) for path in paths)
