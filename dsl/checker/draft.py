"""The statements in force, by what each one sets: a later file or amendment replaces an entry on its own."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from attrs import field, frozen

from dsl.checker.report import Report
from dsl.syntax.tree import BROKEN, Phrase, Statement

# Such as ("name", "cap"), ("schedule", "select") or ("variant", "TR", "isin").
Key = tuple[str, ...]

DECLARATIONS = ("input", "parameter", "define", "table", "pool")
_MERGED_BLOCKS = ("index", "inputs", "schedule", "calculation", "actions", "variant")
_ADDING_UP = (
    "rebalance",
    "reweight",
    "trigger",
    "holidays",
    "include",
    "inputs",
    "schedule",
    "calculation",
    "actions",
)


@frozen
class Draft:
    entries: Mapping[Key, tuple[Statement, ...]] = field(factory=dict)
    terms: Mapping[str, str] = field(factory=dict)  # kept when a name is replaced without one

    def all(self, *key: str) -> tuple[Statement, ...]:
        return self.entries.get(key, ())

    def get(self, *key: str) -> Statement | None:
        return next(reversed(self.all(*key)), None)

    def under(self, *prefix: str) -> list[Statement]:
        """The statements of every entry whose key is longer and begins so, each once."""
        keys = (key for key in self.entries if key[: len(prefix)] == prefix != key)
        return list({id(statement): statement for key in keys for statement in self.entries[key]}.values())

    def keys_after(self, *prefix: str) -> list[str]:
        return [key[-1] for key in self.entries if key[:-1] == prefix]

    def without(self, keys: Collection[Key]) -> "Draft":
        return Draft({key: entry for key, entry in self.entries.items() if key not in keys}, self.terms)

    def with_layer(self, statements: Iterable[Statement], report: Report) -> "Draft":
        entries, terms = dict(self.entries), dict(self.terms)
        for key, layer in entries_of(statements, report).items():
            is_heading = layer[0].kind in (*_MERGED_BLOCKS, "include")
            entries[key] = (*self.all(*key), *layer) if is_heading else layer
            if key[0] == "name" and (term := layer[0].title):
                terms[key[1]] = term
        return Draft(entries, terms)


def entries_of(statements: Iterable[Statement], report: Report) -> dict[Key, tuple[Statement, ...]]:
    entries: dict[Key, list[Statement]] = {}
    for key, statement in _keyed(statements, ()):
        earlier = entries.setdefault(key, [])
        if earlier and statement.kind not in _ADDING_UP:
            _report_duplicate(key, earlier[0], statement, report)
        else:
            earlier.append(statement)
    return {key: tuple(found) for key, found in entries.items()}


def _keyed(statements: Iterable[Statement], block: Key) -> Iterator[tuple[Key, Statement]]:
    for statement in statements:
        if statement.kind == BROKEN:
            continue
        keys = (
            [("name", name_of(statement).text)] if statement.kind in DECLARATIONS else _keys(statement, block)
        )
        yield from ((key, statement) for key in keys)
        if statement.kind in _MERGED_BLOCKS:
            yield from _keyed(statement.body, keys[0])


def _keys(statement: Statement, block: Key) -> list[Key]:
    head, kind = statement.head, statement.kind
    match kind:
        case "variant" | "section" | "term" | "amendment" | "example":
            return [(kind, head.parts[0].text)]
        case "version":
            return [(*block, "dated" if part.kind == "dated" else kind) for part in head.parts]
        case "round":
            return [(*block, f"round {places.words[0]}") for places in head.parts]
        case "action":
            return [(*block, event.text) for event in head.every("name")]
        case "identifier":
            return [(*block, head.words[0])]
        case "trigger":
            return [(*block, kind, head.words[0])]
        case "holidays":
            return [(*block, kind, head.words[0], *(exchange.text for exchange in head.every("name")))]
    return [(*block, kind)]


def name_of(statement: Statement) -> Phrase:
    return statement.parts[0]


def _report_duplicate(key: Key, first: Statement, second: Statement, report: Report) -> None:
    where = f"on line {first.span.line}"
    if key[0] == "name":
        report.error(f"`{key[1]}` is already declared {where}", "rename one of them", name_of(second).span)
    elif first.kind == "example":
        report.error(f"an example has this title {where}", "rename one of them", second.head.span)
    elif first.body and first.kind == second.kind:
        heading = " ".join((*first.words[:1], *key[1:]))
        report.error(f"there is already a block `{heading}` {where}", "join the two", second.head.span)
    else:
        written = key[-1] if second.kind in ("round", "action", "section", "term") else second.words[0]
        report.error(f"`{written}` is already given {where}", "keep only one of them", second.head.span)
