"""Rulebook files, and places in them."""

from pathlib import Path

from attrs import field, frozen


@frozen(eq=False)
class Source:
    name: str  # for results and attachments: the same wherever the rulebook lives
    text: str = field(repr=False)  # decoded, with "\n" line ends
    content: bytes = field(default=b"", repr=False)  # as stored, for hashes and attachments
    path: Path | None = field(default=None, repr=False)
    label: str = field(default="", repr=False)  # for messages, where the name alone would not lead to it

    @property
    def shown(self) -> str:
        return self.label or self.name


@frozen
class Span:
    """Characters `start` up to `end` of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line_text(self) -> str:
        end = self.source.text.find("\n", self.start)
        return self.source.text[self.start - self.column + 1 : end if end >= 0 else None]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"
