"""Where the cursor is in the grammar: in which block, after which words, and what could follow them."""

import re
from collections.abc import Sequence
from contextlib import suppress

from attrs import evolve, frozen

from dsl.diagnostics import IdxError, closest
from dsl.source import Source, Span
from dsl.syntax import Phrase, Statement, parse
from dsl.syntax.phrases import Stuck, read
from dsl.syntax.places import BLOCKS, TOP
from idxlang.lsp.names import statements_at

# No statement can hold this sign, so the one at the cursor comes back as its plain tokens.
_MARK = "§"


@frozen
class Cursor:
    place: str
    before: tuple[Phrase, ...]  # the statement's tokens, up to the word being typed
    typed: Span  # that word, so far

    @property
    def words(self) -> list[str]:
        return [token.text for token in self.before]

    def expected(self, *more: str) -> set[str]:
        """The grammar's keywords, symbols and terminals that could come next, or after `more` words."""
        added = [Phrase("name", self.typed, text=word) for word in more]
        tokens: Sequence[Phrase] = [*self.before, *added, Phrase("mistake", self.typed)]
        with suppress(IdxError):
            stuck = read(tokens, self.place)
            if isinstance(stuck, Stuck) and stuck.at == len(tokens) - 1:
                return stuck.expected()
        return set()


def cursor_at(source: Source, offset: int) -> Cursor | None:
    """None in a comment or a text."""
    text = source.text
    start = offset - len(re.split(r"\W", text[text.rfind("\n", 0, offset) + 1 : offset])[-1])
    if text[start:offset][:1].isdigit():
        return None
    marked = parse(evolve(source, text=text[:start] + _MARK + text[offset:]))
    around = [one for one in statements_at(marked, start) if start < one.span.end]
    if not around or not any(
        one.span.start == start and one.text == _MARK for one in around[-1].head.children
    ):
        return None
    place = TOP
    for block in around[:-1]:
        place = BLOCKS.get(_kind(block)) or place
    before = tuple(token for token in around[-1].head.children if token.span.start < start)
    return Cursor(place, before, Span(source, start, offset))


def _kind(block: Statement) -> str:
    """A guess, if its heading has a mistake."""
    guesses = (closest(token.text, BLOCKS) for token in block.head.children[:2])
    return block.kind if block.kind in BLOCKS else next(filter(None, guesses), "")
