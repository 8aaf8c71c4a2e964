"""Tokens to statements and blocks. Each statement is read on its own, so one mistake hides no other."""

from attrs import evolve

from dsl import limits
from dsl.diagnostics import Diagnostic, IdxError, closest, warning
from dsl.source import Source, Span
from dsl.syntax import mistakes
from dsl.syntax.lines import ASIDES, begins_line, indentation, statement_end
from dsl.syntax.phrases import Stuck, first_words, read
from dsl.syntax.places import BLOCKS, OPTIONAL_BLOCKS, TOP
from dsl.syntax.tokens import opens_long_text, tokenize
from dsl.syntax.tree import BROKEN, Document, Phrase, Statement, between

_EFFORT = 1_000_000  # a mistake can cost a look at every token, so a huge file is given fewer


def parse(source: Source) -> Document:
    tokens = tokenize(source)
    reader = _Reader(tokens)
    statements = reader.block(TOP, None, 0)
    return Document(source, statements, tuple(tokens), tuple(reader.diagnostics), not reader.stopped)


class _Reader:
    def __init__(self, tokens: list[Phrase]) -> None:
        self.tokens = tokens
        self.at = 0
        self.diagnostics: list[Diagnostic] = []
        self.stopped = False
        # How many more blocks are opened than closed. Only then is the indentation asked for advice.
        self.unclosed = sum(token.is_symbol("{") - token.is_symbol("}") for token in tokens)

    def block(self, place: str | None, head: Phrase | None, depth: int) -> tuple[Statement, ...]:
        """The statements up to the closing brace. With no place, they are passed over unread."""
        statements: list[Statement] = []
        notes: list[Phrase] = []
        while not self._ends(place, head, self._next_statement(notes), statements):
            statement = self._statement(place, notes, depth)
            notes += self._note_on_same_line()
            if statement.kind == "reading":
                notes.append(statement.head)
            else:
                statements.append(evolve(statement, notes=_joined(notes)))
                notes = []
        if place and not self.stopped:
            self.diagnostics += map(_stray_note, _joined(notes))
        return tuple(statements)

    def _note_on_same_line(self) -> list[Phrase]:
        while self.at < len(self.tokens) and self.tokens[self.at].is_symbol(";"):
            self.at += 1
        found = [token for token in self.tokens[self.at : self.at + 1] if token.kind == "note"]
        self.at += len(found)
        return found

    def _next_statement(self, notes: list[Phrase]) -> Phrase | None:
        self.stopped |= len(self.diagnostics) > limits.ERRORS
        if len(self.diagnostics) * len(self.tokens) > _EFFORT and not self.stopped:
            self.stopped = True
            self._error(
                "checking stops here", "mend the errors above, and check again", self.tokens[self.at - 1].span
            )
        while self.at < len(self.tokens) and not self.stopped:
            token = self.tokens[self.at]
            if token.kind not in ASIDES and not token.is_symbol(";"):
                return token
            if token.kind == "note":
                notes.append(token)
            self.at += 1
        return None

    def _ends(
        self, place: str | None, head: Phrase | None, token: Phrase | None, statements: list[Statement]
    ) -> bool:
        if head is None:
            return token is None
        if token is None or (self.unclosed > 0 and _is_outside(token, place, head, statements)):
            self.unclosed -= 1
            if not self.stopped:
                self._error("this block is never closed", "add `}` after its last statement", head.span)
            return True
        self.at += token.is_symbol("}")
        return token.is_symbol("}")

    def _statement(self, place: str | None, notes: list[Phrase], depth: int) -> Statement:
        first, start = self.tokens[self.at], self.at
        if first.is_symbol("{", "}"):
            return self._stray_brace(first, place, depth)
        head = self._head(place)
        has_brace, inner = self._open_brace(), _place_inside(head, place)
        notes += [token for token in self.tokens[start : self.at] if token.kind == "note"]
        if has_brace:
            if head.kind != BROKEN and not _takes_block(head):
                head = self._refuse(head, f"`{first.text}` takes no block", "take out the `{` and its `}`")
        elif inner and self.unclosed < 0 and self._is_followed_by_indented(first):
            self.unclosed += 1
            self._error("this block has no opening brace", "add `{` at the end of this line", head.span)
        else:
            if _takes_block(head) and head.kind not in OPTIONAL_BLOCKS:
                head = self._refuse(head, f"`{first.text}` has no block", "add `{`, its statements and `}`")
            return Statement(head, head.span)
        return self._with_body(head, inner, depth)

    def _with_body(self, head: Phrase, place: str | None, depth: int) -> Statement:
        if depth >= limits.BLOCK_DEPTH:
            message = f"more than {limits.BLOCK_DEPTH} blocks are inside one another here"
            self._error(message, "join conditions with `and`, or name some steps as a `pool`", head.span)
            self.stopped = True
        body = self.block(place, head, depth + 1)
        return Statement(head, between(head.span, self.tokens[self.at - 1].span), body)

    def _head(self, place: str | None) -> Phrase:
        start, self.at = self.at, statement_end(self.tokens, self.at)
        tokens = [token for token in self.tokens[start : self.at] if token.kind not in ASIDES]
        try:
            while place:
                result = read(tokens, place)
                if isinstance(result, Phrase):
                    mistakes.check_commas(tokens)
                    return result
                if not (cut := _swallowed_statement(result)):
                    raise IdxError(mistakes.explain(result))
                tokens = tokens[:cut]
                self.at = self.tokens.index(tokens[-1], start) + 1
        except IdxError as error:
            self.diagnostics += error.diagnostics
        last = tokens[-1]
        self.stopped |= last.kind == "mistake" and opens_long_text(last.text)
        return Phrase(BROKEN, between(tokens[0].span, last.span), tuple(tokens))

    def _following(self) -> int:
        indices = range(self.at, len(self.tokens))
        return next((at for at in indices if self.tokens[at].kind not in ASIDES), len(self.tokens) - 1)

    def _open_brace(self) -> bool:
        at = self._following()
        if at >= self.at and self.tokens[at].is_symbol("{"):
            self.at = at + 1
            return True
        return False

    def _is_followed_by_indented(self, first: Phrase) -> bool:
        return indentation(self.tokens[self._following()]) > indentation(first)

    def _stray_brace(self, brace: Phrase, place: str | None, depth: int) -> Statement:
        self.at += 1
        head = Phrase(BROKEN, brace.span, (brace,))
        if brace.text == "}":
            self.unclosed += 1
            if self.tokens[self.at - 2].kind != "mistake":  # a lost quote puts the `{` inside a text
                self._error("this `}` closes no block", "take it out, or add the missing `{`", brace.span)
            return Statement(head, head.span)
        if place:
            self._error("this block has no heading", "say before the `{` what it is", brace.span)
        return self._with_body(head, None, depth)

    def _refuse(self, head: Phrase, message: str, remedy: str) -> Phrase:
        self._error(message, remedy, head.span)
        return Phrase(BROKEN, head.span, tuple(token for token in head.walk() if not token.children))

    def _error(self, message: str, remedy: str, span: Span) -> None:
        self.diagnostics.append(Diagnostic(message, remedy, span))


def _takes_block(head: Phrase) -> bool:
    return head.kind in BLOCKS and not head.find("refer")


def _place_inside(head: Phrase, place: str | None) -> str | None:
    """For a heading that cannot be read, a guess from its first word."""
    kind: str | None = head.kind
    if kind == BROKEN and place:
        word = closest(head.children[0].text, first_words(place))
        kind = "actions" if word == "corporate" else word
    return (BLOCKS[kind] or place) if kind in BLOCKS else None


def _is_outside(token: Phrase, place: str | None, head: Phrase, statements: list[Statement]) -> bool:
    """Whether the writer seems to have thought that the block was closed by now."""
    if not begins_line(token) or indentation(token) > indentation(head):
        return False
    if token.is_symbol("}"):
        return indentation(token) < indentation(head)
    if statements and statements[0].span.column - 1 > indentation(head):
        return True
    return place is not None and token.text in first_words(TOP) - first_words(place)


def _swallowed_statement(stuck: Stuck) -> int:
    """Where the next statement begins, if an unfinished line has run on into it; otherwise 0."""
    for at in range(max(stuck.at - 1, 1), len(stuck.tokens)):
        token = stuck.tokens[at]
        opens = token.is_symbol("|") or (token.kind == "name" and token.text in first_words(stuck.place))
        caused_it = at <= stuck.at
        if not (opens or caused_it) or not begins_line(token):
            continue
        if (opens and caused_it) or isinstance(read(stuck.tokens[at:], stuck.place), Phrase):
            return at
    return 0


def _joined(notes: list[Phrase]) -> tuple[Phrase, ...]:
    """`##` lines that follow each other are one note."""
    runs: list[list[Phrase]] = []
    for note in notes:
        last = runs[-1][-1] if runs else None
        if last and last.kind == note.kind == "note" and between(last.span, note.span).text.count("\n") == 1:
            runs[-1].append(note)
        else:
            runs.append([note])
    return tuple(
        evolve(run[0], span=between(run[0].span, run[-1].span), text="\n".join(note.text for note in run))
        for run in runs
    )


def _stray_note(note: Phrase) -> Diagnostic:
    remedy = "move it above the statement that it is about"
    if note.kind == "reading":
        return Diagnostic("this reading has no statement after it", remedy, note.span)
    return warning(
        "notes", "this `##` comment has no statement after it, and is not printed", remedy, note.span
    )
