"""The tokens of one statement to its phrase, with Lark."""

from collections.abc import Sequence
from functools import cache

from attrs import frozen
from lark import Token, Tree, UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from dsl import limits
from dsl.diagnostics import fault
from dsl.syntax.cache import parser
from dsl.syntax.tree import Phrase, between

END = "$END"
_ATTEMPTS = 24  # readings of one statement, where its words could be keywords or names


@frozen
class Stuck:
    """No reading gets past token `at`."""

    place: str
    tokens: Sequence[Phrase]
    at: int
    as_names: frozenset[int]

    def expected(self) -> set[str]:
        """What could stand there: keywords and symbols as written, and the grammar's other terminals."""
        reader = parser().parse_interactive(start=self.place)
        _feed(reader, self.tokens[: self.at], self.as_names, [])
        spellings = {terminal: word for word, terminal in _terminals().items()}
        return {spellings.get(terminal, terminal) for terminal in reader.accepts()}  # type: ignore[no-untyped-call]


def read(tokens: Sequence[Phrase], place: str) -> Phrase | Stuck:
    """Takes each word as a keyword if it can. Where that leads nowhere, goes back and takes it as a name."""
    readings: list[frozenset[int]] = [frozenset()]
    failures: list[Stuck] = []
    while readings and len(failures) < _ATTEMPTS:
        as_names, doubts = readings.pop(), list[int]()
        reader = parser().parse_interactive(start=place)
        fed = _feed(reader, tokens, as_names, doubts)
        if fed == len(tokens):
            try:
                return _phrase(reader.feed_token(Token(END, "")), tokens, 0)
            except UnexpectedToken:
                pass
        failures.append(Stuck(place, tokens, fed, as_names))
        readings += [as_names | {doubt} for doubt in doubts if doubt > max(as_names, default=-1)]
    return max(failures, key=lambda stuck: stuck.at)


@cache
def first_words(place: str) -> frozenset[str]:
    """The keywords that can begin a statement there."""
    return frozenset(word for word in Stuck(place, (), 0, frozenset()).expected() if word.islower())


@cache
def _terminals() -> dict[str, str]:
    return {terminal.pattern.value: terminal.name for terminal in parser().terminals}


def _feed(
    reader: InteractiveParser, tokens: Sequence[Phrase], as_names: frozenset[int], doubts: list[int]
) -> int:
    """How many tokens fit. Adds to `doubts` the keywords that could also have been names."""
    terminals, previous = _terminals(), ""
    for index, token in enumerate(tokens):
        terminal, choices = token.kind.upper(), reader.choices()  # type: ignore[no-untyped-call]
        if token.kind == "symbol":
            terminal = terminals.get(token.text, terminal)
        elif token.kind == "name" and index not in as_names and terminals.get(token.text) in choices:
            terminal = terminals[token.text]
            if "NAME" in choices:
                doubts.append(index)
        if token.kind == "number" and previous == "NAME" and tokens[index - 1].text in terminals:
            return index  # `at 3` is not money
        try:
            reader.feed_token(Token(previous := terminal, token.text, start_pos=index))
        except UnexpectedToken:
            return index
    return len(tokens)


def _phrase(node: Tree[Token] | Token, tokens: Sequence[Phrase], depth: int) -> Phrase:
    if isinstance(node, Token):
        token = tokens[node.start_pos or 0]
        is_keyword = token.kind == "name" and node.type != "NAME"
        return Phrase("keyword", token.span, text=token.text) if is_keyword else token
    if depth > limits.EXPRESSION_DEPTH:
        raise fault(
            f"this statement has more than {limits.EXPRESSION_DEPTH} steps inside one another",
            "shorten it: a list with `in`, or a table, can replace a long chain",
            tokens[0].span,
        )
    children = tuple(_phrase(child, tokens, depth + 1) for child in node.children)
    return Phrase(str(node.data), between(children[0].span, children[-1].span), children)
