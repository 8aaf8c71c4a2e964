"""What to say about a statement that cannot be read."""

from collections.abc import Sequence

from attrs import evolve

from dsl.currencies import CURRENCIES
from dsl.diagnostics import Diagnostic, closest, did_you_mean, fault
from dsl.source import Span
from dsl.syntax.lines import CLOSERS
from dsl.syntax.misspellings import SCALES, explain_token
from dsl.syntax.phrases import END, Stuck, first_words, read
from dsl.syntax.places import PLACES, TOP
from dsl.syntax.tokens import QUOTES
from dsl.syntax.tree import Phrase, between
from dsl.wording import MONTHS, POWERS_OF_TEN, listed, quoted

_KINDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "TEXT": "a text in double quotes",
    "DATE": "a date",
    "ORDINAL": "a place such as `3rd`",
}
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
# What can follow any value, and so says nothing about the statement.
_AFTER_VALUE = {*_COMPARISONS, "+", "-", "*", "/", "^", "and", "or", "not", "in", "if", "(", "NUMBER"}
_UNITS = {
    *("%", "bp", *POWERS_OF_TEN, "calendar", "selection", "rebalance"),
    *(unit + plural for unit in ("day", "week", "month", "year", "report") for plural in ("", "s")),
}
_SYNONYMS = SCALES | {
    "is": "==",
    "equals": "==",
    "percent": "%",
    "asc": "ascending",
    "desc": "descending",
    "else": "otherwise",
    "second": "2nd",
    "third": "3rd",
    "fourth": "4th",
    "string": "text",
    "integer": "number",
}
_FILLERS = ("=", ":", "the", "a", "day")
_IN_FULL = {"yes": "yes/no", "one": "one of", "pro": "pro rata", "use": "use last prices", "no": "no level"}
_AFTER_LIMIT = {
    **dict.fromkeys(("excess", "equally"), "write it like `cap each at 8%, excess equally`"),
    "per": "write `each sector at …` to limit each group, or `within sector` to keep each group's weight",
}
_EXAMPLES = {
    "in_inputs": 'declare an input like `sector "Sector": text`',
    "in_table": 'write a row like `| "ABC" | 20% |`, with text in double quotes',
}


def explain(stuck: Stuck) -> Diagnostic:
    if odd := [token for token in stuck.tokens if token.kind == "mistake"]:
        # A lost quote turns the texts after it inside out, so it is the cause of the others.
        return explain_token(next((token for token in odd if token.text[0] in QUOTES), odd[0]))
    if whole := _misplaced(stuck) or _unknown_statement(stuck):
        return whole
    if stuck.at == len(stuck.tokens):
        return _mendable(stuck) or _unfinished(stuck)
    if slip := _known_slip(stuck):
        return Diagnostic(*slip, stuck.tokens[stuck.at].span)
    commas = (_decimal_comma(stuck.tokens, at) for at in (stuck.at, stuck.at - 1))
    return next(filter(None, commas), None) or _misspelt(stuck) or _mendable(stuck) or _unexpected(stuck)


def check_commas(tokens: Sequence[Phrase]) -> None:
    """`max(x, 1,5)` could be read, but one who spaces the other commas meant one and a half."""
    commas = [at for at, token in enumerate(tokens[:-1]) if token.is_symbol(",")]
    if any(tokens[at].span.end < tokens[at + 1].span.start for at in commas):
        for at in commas:
            if mistake := _decimal_comma(tokens, at):
                raise fault(mistake.message, mistake.remedy, mistake.span)


def _decimal_comma(tokens: Sequence[Phrase], at: int) -> Diagnostic | None:
    if 0 < at < len(tokens) - 1 and tokens[at - 1].kind == tokens[at + 1].kind == "number":
        span = between(tokens[at - 1].span, tokens[at + 1].span)
        if span.text.replace(",", "", 1).isdecimal():
            remedy = f"write `{span.text.replace(',', '.')}`, or put a space between two numbers"
            return Diagnostic("decimals follow a point, not a comma", remedy, span)
    return None


def _misplaced(stuck: Stuck) -> Diagnostic | None:
    homes = [place for place in PLACES if isinstance(read(stuck.tokens, place), Phrase)]
    # Any words can be a treatment, so a misspelt rule for outages would pass for a corporate action.
    if not homes or (stuck.place == "in_calculation" and stuck.at > 1):
        return None
    first = stuck.tokens[0]
    span = between(first.span, stuck.tokens[1].span) if first.text == "on" else first.span
    what = {"in_inputs": "an input", "in_table": "a row"}.get(homes[0], f"`{span.text}`")
    remedy = "move it there, or close the block above it with `}`" if homes[0] == TOP else "move it there"
    return Diagnostic(f"{what} belongs {listed(PLACES[home] for home in homes)}", remedy, span)


def _unknown_statement(stuck: Stuck) -> Diagnostic | None:
    first, known = stuck.tokens[0], first_words(stuck.place)
    if stuck.place in _EXAMPLES:
        message = f"this cannot stand {PLACES[stuck.place]}"
        return Diagnostic(message, _EXAMPLES[stuck.place], first.span) if stuck.at == 0 else None
    if stuck.at > 1 or (first.kind == "name" and first.text in known):
        return None
    defines = stuck.place == TOP and any(token.is_symbol("=") for token in stuck.tokens[1:3])
    starts = ["define", "parameter"] if defines else sorted(known - {"reading"})
    guess = _parted(stuck) or did_you_mean(_SYNONYMS.get(first.text, first.text), known)
    where = "" if stuck.place == TOP else f" {PLACES[stuck.place]}"
    message = f"no statement{where} begins with {_shown(first)}"
    return Diagnostic(message, guess or f"begin with {quoted(starts)}", first.span)


def _parted(stuck: Stuck) -> str | None:
    """For two words that have run together, as in `keeptop`."""
    first = stuck.tokens[0]
    for word in sorted(first_words(stuck.place)):
        rest = first.text.removeprefix(word).strip("_")
        if first.text.startswith(word) and _reads_with(
            stuck, 0, evolve(first, text=word), evolve(first, text=rest)
        ):
            return f"did you mean `{word} {rest}`?"
    return None


def _unfinished(stuck: Stuck) -> Diagnostic:
    expected, opener, last = stuck.expected(), _open_bracket(stuck.tokens), stuck.tokens[-1]
    end = Span(last.span.source, last.span.end, last.span.end)
    if opener and CLOSERS[opener.text] in expected:
        return Diagnostic(
            f"this `{opener.text}` is never closed", f"add `{CLOSERS[opener.text]}`", opener.span
        )
    if stuck.place == "in_calculation" and "for" in (token.text for token in stuck.tokens):
        remedy = "end with `, then use last prices` or `, then refer to committee`"
        return Diagnostic("nothing says what happens after those days", remedy, end)
    if "else" in expected:
        return Diagnostic("this `if` has no `else`", "add `else` and the other value", end)
    return Diagnostic(
        f"something is missing after {_shown(last)}", f"add {listed(_described(expected))}", end
    )


def _known_slip(stuck: Stuck) -> tuple[str, str] | None:
    tokens, at, expected = stuck.tokens, stuck.at, stuck.expected()
    token, before, after_value = tokens[at], tokens[at - 1], "and" in expected
    if token.is_symbol("=") and "==" in expected:
        return "`=` gives a name its value, and does not compare", "write `==`"
    if token.is_symbol(*_COMPARISONS) and after_value:
        return "comparisons cannot be chained", "write two and join them, as in `1 < x and x < 5`"
    if token.is_symbol(")", "]") and not _open_bracket(tokens[:at]):
        return f"this `{token.text}` closes no bracket", "take it out"
    if token.is_symbol("]") and before.is_symbol("["):
        return "this list is empty", "put at least one value in it"
    if token.kind == "name" and token.text in CURRENCIES and after_value:
        return "the currency comes before the amount", f"write it like `{token.text} 5 million`"
    if token.kind == before.kind == "number":
        return "a number has no spaces in it", "write it like `1_000_000` or `1 million`"
    if "within" in expected and stuck.place == "in_weighting" and token.text in _AFTER_LIMIT:
        return f"`{token.text}` cannot follow a limit", _AFTER_LIMIT[token.text]
    if token.text in MONTHS and before.kind in ("number", "ordinal"):
        return "a date is written year-month-day", "write it like `2013-05-22`"
    if {token.text, before.text} & {"business", "trading"}:
        return "`days` are the index's calculation days", "write `days` alone, or `calendar days`"
    return None


def _mendable(stuck: Stuck) -> Diagnostic | None:
    """A small change near the fault that makes the whole statement readable."""
    for at in range(min(stuck.at, len(stuck.tokens) - 1), max(stuck.at - 4, 0), -1):
        token = stuck.tokens[at]
        if token.kind in ("name", "symbol") and token.text in _FILLERS and _reads_with(stuck, at):
            return Diagnostic(f"`{token.text}` does not belong here", "take it out", token.span)
        if token.kind == "number" and _reads_with(stuck, at, evolve(token, kind="ordinal")):
            return Diagnostic(
                "this is a place in the month", "write it like `1st`, `2nd` or `3rd`", token.span
            )
    return None


def _reads_with(stuck: Stuck, at: int, *replacement: Phrase) -> bool:
    return isinstance(read([*stuck.tokens[:at], *replacement, *stuck.tokens[at + 1 :]], stuck.place), Phrase)


def _unexpected(stuck: Stuck) -> Diagnostic:
    token, expected = stuck.tokens[stuck.at], stuck.expected()
    wanted = _described(expected)
    if expected - {END} == {"TEXT"}:
        remedy = "put the text in double quotes"
    elif stuck.place == "in_table":
        remedy = _EXAMPLES[stuck.place]
    elif END in expected:
        remedy = "end the statement there" + (f", or go on with {listed(wanted)}" if wanted else "")
    else:
        remedy = f"write {listed(wanted)} here"
    return Diagnostic(
        f"{_shown(token)} cannot follow {_shown(stuck.tokens[stuck.at - 1])}", remedy, token.span
    )


def _misspelt(stuck: Stuck) -> Diagnostic | None:
    """A misspelt keyword can pass for a name, so the words before the one at fault are tried too."""
    for at in range(stuck.at, max(stuck.at - 3, 0), -1):
        token = stuck.tokens[at]
        if token.kind != "name":
            continue
        known = evolve(stuck, at=at).expected()
        synonym = _SYNONYMS.get(token.text.lower(), "")
        if synonym in known or (synonym[:1].isdecimal() and "ORDINAL" in known):
            word: str | None = synonym
        else:
            word = closest(token.text, (word for word in known if word.islower()))
        if word and word != token.text and (at == stuck.at or _gets_further(stuck, at, word)):
            return Diagnostic(f"`{token.text}` is not understood here", f"did you mean `{word}`?", token.span)
    return None


def _gets_further(stuck: Stuck, at: int, word: str) -> bool:
    mended = list(stuck.tokens)
    mended[at] = Phrase("ordinal" if word[0].isdecimal() else "name", mended[at].span, text=word)
    result = read(mended, stuck.place)
    return isinstance(result, Phrase) or result.at > stuck.at


def _described(expected: set[str]) -> list[str]:
    wanted, takes_value = expected - {END}, "[" in expected
    if takes_value:
        wanted -= {"(", "[", "-", "not", *_KINDS}
    elif "^" in wanted:
        wanted = (expected - _AFTER_VALUE - _UNITS or {"if missing"}) - {END}  # nothing else needs its `if`
    words = (word for word in wanted - _KINDS.keys() if not (word.endswith("s") and word[:-1] in wanted))
    return [
        *(f"`{_IN_FULL.get(word, word)}`" for word in sorted(words)),
        *(called for kind, called in _KINDS.items() if kind in wanted),
        *["a value"] * takes_value,
    ]


def _open_bracket(tokens: Sequence[Phrase]) -> Phrase | None:
    opened = []
    for token in tokens:
        if token.is_symbol(*CLOSERS):
            opened.append(token)
        elif token.is_symbol(*CLOSERS.values()):
            del opened[-1:]
    return opened[-1] if opened else None


def _shown(token: Phrase) -> str:
    written = token.span.text
    return f"`{written}`" if len(written) <= 30 and "\n" not in written else f"a long {token.kind}"
