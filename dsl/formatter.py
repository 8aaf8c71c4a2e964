"""One layout for rulebooks. The writer chooses where lines break; indentation and spaces follow from that."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from unicodedata import east_asian_width

from dsl.decoding import plain_lines
from dsl.diagnostics import IdxError
from dsl.source import Source
from dsl.syntax import Document, Phrase, Statement, parse
from dsl.syntax.places import BLOCKS
from dsl.syntax.tokens import opens_long_text

INDENT = "  "
_REMARKS = ("comment", "note")

Line = list[Phrase]


def format_text(text: str, *, name: str = "rulebook.idx") -> str:
    """Raises `IdxError` if a statement cannot be read. Nothing else need be right."""
    document = parse(Source(name, plain_lines(text)))
    if errors := [diagnostic for diagnostic in document.diagnostics if diagnostic.severity == "error"]:
        raise IdxError(*errors)
    layout = _Layout(document)
    return "".join(f"{layout.line(line)}\n" for line in _tidy(_lines(document.tokens)))


def _lines(tokens: Sequence[Phrase]) -> list[Line]:
    """Without the semicolons that separate nothing, and with each `{` beside its heading."""
    lines: list[Line] = [[]]
    for token, following in zip_longest(tokens, tokens[1:]):
        if token.kind == "newline":
            lines.append([])
        elif token.is_symbol("{") and not lines[-1]:
            heading = next(at for at in reversed(range(len(lines))) if lines[at])
            del lines[heading + 1 + (lines[heading][-1].kind in _REMARKS) :]
            lines[-1].append(token)
        elif not token.is_symbol(";") or _separates(lines[-1], following):
            lines[-1].append(token)
    return lines


def _separates(line: Line, following: Phrase | None) -> bool:
    ends = following is None or following.kind in ("newline", *_REMARKS) or following.is_symbol(";", "}")
    return bool(line) and not line[-1].is_symbol("{") and not ends


def _tidy(lines: list[Line]) -> Iterator[Line]:
    """One blank line at most, and none at the edge of a block or of the file."""
    last: Line = []
    blank = False
    for line in lines:
        if not line:
            blank = True
            continue
        if blank and last and not last[-1].is_symbol("{") and not line[0].is_symbol("}"):
            yield []
        yield line
        last, blank = line, False


class _Layout:
    """Tokens are known by where they start."""

    def __init__(self, document: Document) -> None:
        self._depth = 0
        self._statement_end = 0
        self._ends: dict[int, int] = {}  # of each statement, without its block
        self._tight_before: set[int] = set()
        self._tight_after: set[int] = set()
        self._suffixes: dict[int, str] = {}  # the padding of a table's cells
        for statement in document.walk():
            for head in (statement.head, *(note for note in statement.notes if note.kind == "reading")):
                self._ends[head.span.start] = head.span.end
                for phrase in head.walk():
                    self._mark_tight(phrase)
        for statement in document.walk():
            if BLOCKS.get(statement.kind) == "in_table":
                self._align(statement.body)

    def line(self, tokens: Line) -> str:
        if not tokens:
            return ""
        first = tokens[0]
        continues = first.span.start < self._statement_end and not first.is_symbol(")", "]")
        indent = INDENT * (self._depth + continues - first.is_symbol("}"))
        for token in tokens:
            self._depth += token.is_symbol("{") - token.is_symbol("}")
            self._statement_end = self._ends.get(token.span.start, self._statement_end)
        return indent + self._joined(tokens)

    def _joined(self, tokens: Sequence[Phrase]) -> str:
        return "".join(
            self._gap(tokens[at - 1], token) * (at > 0)
            + _written(token)
            + self._suffixes.get(token.span.start, "")
            for at, token in enumerate(tokens)
        )

    def _gap(self, before: Phrase, token: Phrase) -> str:
        if token.kind in _REMARKS:
            return "  "
        if before.is_symbol("(", "[") or before.span.start in self._tight_after:
            return ""
        return "" if token.is_symbol(*",;:%)]") or token.span.start in self._tight_before else " "

    def _mark_tight(self, phrase: Phrase) -> None:
        if phrase.kind == "unary" and phrase.words == ["-"]:
            self._tight_after.add(phrase.span.start)
        elif phrase.kind in ("call", "clock") or (phrase.kind == "column" and "/" in phrase.words):
            self._tight_before.add(phrase.children[1].span.start)
            self._tight_after.add(phrase.children[1].span.start)

    def _align(self, rows: Sequence[Statement]) -> None:
        table = [self._cells(row.head) for row in rows]
        columns = zip_longest(*table, fillvalue=(None, 0))
        widths = [max(width for _, width in column) for column in columns]
        for row, cells in zip(rows, table, strict=True):
            for (last, width), widest in zip(cells, widths, strict=False):
                self._suffixes[last.span.start] = " " * (widest - width)
            if not row.head.children[-1].is_symbol("|"):
                self._suffixes[cells[-1][0].span.start] += " |"

    def _cells(self, row: Phrase) -> list[tuple[Phrase, int]]:
        """The last token and the width of each cell, counted from its opening bar."""
        cells: list[Line] = []
        for child in row.children:
            if child.is_symbol("|"):
                cells.append([])
            cells[-1] += [token for token in child.walk() if not token.children]
        if row.children[-1].is_symbol("|"):
            cells.pop()
        return [(cell[-1], _width(self._joined(cell))) for cell in cells]


def _written(token: Phrase) -> str:
    written = token.span.text
    if token.kind == "text" and not opens_long_text(written):
        return f'"{written[1:-1]}"'
    return token.text if token.kind in ("symbol", "date") else written.rstrip()


def _width(text: str) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text)
