"""A file as an editor holds it, and the editor's way of counting places in it."""

import re
from functools import cached_property
from pathlib import Path

from attrs import frozen
from lsprotocol import types
from pygls.workspace import PositionCodec

from dsl import compile_text
from dsl.decoding import plain_lines
from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.rulebook import Plan
from dsl.source import Source, Span
from dsl.syntax import Document, parse


@frozen
class Checked:
    plan: Plan | None
    diagnostics: tuple[Diagnostic, ...]


class Buffer:
    """Offsets count the characters of `source.text`, as the compiler's spans do."""

    def __init__(self, uri: str, path: Path | None, written: str, codec: PositionCodec) -> None:
        self.uri, self.path, self.written, self._codec = uri, path, written, codec
        # An editor ends a line only at these, though the compiler knows more line ends.
        self._lines = re.split("\r\n|\r|\n", written)
        self._mark = len(written) - len(written.lstrip("\ufeff"))
        self._text = "\n".join(self._lines)
        self.source = Source(path.name if path else "rulebook.idx", plain_lines(self._text), path=path)

    @cached_property
    def document(self) -> Document:
        return parse(self.source)

    def check(self) -> Checked:
        try:
            plan = compile_text(self.source.text, name=self.source.name, path=self.path)
        except IdxError as error:
            return Checked(None, error.diagnostics)
        return Checked(plan, plan.warnings)

    def holds(self, source: Source) -> bool:
        """Whether places in a source are places in this buffer: the same file, with no edit since."""
        return source.text == self.source.text and same_file(source.path, self.path)

    def offset(self, position: types.Position) -> int:
        if position.line >= len(self._lines):
            return len(self.source.text)
        line = self._lines[position.line]
        units = min(position.character, self._codec.client_num_units(line))
        column = self._codec.position_from_client_units([line], types.Position(0, units)).character
        before = sum(len(earlier) + 1 for earlier in self._lines[: position.line])
        return min(max(0, before + column - self._mark), len(self.source.text))

    def range(self, span: Span) -> types.Range:
        return types.Range(self._position(span.start + self._mark), self._position(span.end + self._mark))

    @property
    def whole(self) -> types.Range:
        return types.Range(types.Position(0, 0), self._position(len(self._text)))

    def _position(self, at: int) -> types.Position:
        line = self._text[self._text.rfind("\n", 0, at) + 1 : at]
        return types.Position(self._text.count("\n", 0, at), self._codec.client_num_units(line))


def same_file(one: Path | None, other: Path | None) -> bool:
    return one == other or bool(one and other and one.resolve() == other.resolve())
