"""The defined term and the symbol that stand for each name."""

import re
from collections.abc import Container, Iterator
from itertools import count

from docgen.marks import clean, term, verbatim
from docgen.wording import english
from docgen.wording.terms import RESERVED
from dsl.catalogue import FIELDS
from dsl.plan.declarations import Declaration, Table
from dsl.plan.expressions import Expression, Name
from dsl.plan.rulebook import Rules
from dsl.plan.steps import CASH

_MINOR_WORDS = frozenset(("a", "an", "and", "at", "by", "for", "in", "of", "on", "per", "the", "to"))
_FIELD_SYMBOLS = {"level": "I", "basket": "B", "close": "p", "weight": "w", "calendar_days": "DC"}


class Vocabulary:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        every_column = [column for table in rules.tables for column in table.columns]
        # Tables can share a column, and any of them may give its term.
        columns = {column.name: column for column in sorted(every_column, key=lambda each: bool(each.title))}
        self.declarations: dict[str, Declaration] = columns | rules.declarations
        self.titles: dict[str, str] = {}
        for name, declaration in self.declarations.items():
            wanted = clean(declaration.title or "").strip() or _title_from(name)
            numbered = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
            self.titles[name] = _first_free(numbered, {*RESERVED, *self.titles.values()})
        taken = {title for name, title in self.titles.items() if name not in columns or name not in FIELDS}
        self.field_titles = {
            name: f"Standard {field.title}" if field.title in taken else field.title
            for name, field in FIELDS.items()
        }
        self._letters = {FIELDS[name].title: letters for name, letters in _FIELD_SYMBOLS.items()}

    def title(self, name: Name) -> str:
        return (self.field_titles if name.origin == "field" else self.titles)[name.name]

    def term(self, named: Name | Declaration) -> str:
        return term(self.title(named) if isinstance(named, Name) else self.titles[named.name])

    def declaration(self, name: Name) -> Declaration | None:
        return None if name.origin == "field" else self.declarations[name.name]

    def tables_with(self, column: str) -> list[Table]:
        return [table for table in self.rules.tables if any(each.name == column for each in table.columns)]

    def letters(self, title: str) -> str:
        """A term's initials, lengthened where they would stand for two terms."""
        if title not in self._letters:
            self._letters[title] = _first_free(_abbreviations(title), {"V", "FX", *self._letters.values()})
        return self._letters[title]

    def security(self, id: str) -> str:
        return self.name_of(id) or f"the security {english.quoted(id)}"

    def name_of(self, id: str) -> str | None:
        """An id, with the name that a table or an input of the rulebook gives it."""
        if id == CASH:
            return "cash"
        if held := self.rules.held_inputs.get(id):
            return f"the {self.term(held)} ({verbatim(id)})"
        for table in self.rules.tables:
            names = [column.name for column in table.columns]
            for row in table.rows if is_list_of_ids(table) and "name" in names else ():
                if row[0] == id and isinstance(name := row[1 + names.index("name")], str):
                    return verbatim(f"{name} ({id})")
        return None


def is_field(value: Expression, name: str) -> bool:
    return isinstance(value, Name) and (value.origin, value.name) == ("field", name)


def is_list_of_ids(table: Declaration | None) -> bool:
    return isinstance(table, Table) and is_field(table.key, "id")


def _title_from(name: str) -> str:
    first, *others = [word for word in name.removeprefix("is_").split("_") if word] or [name]
    return " ".join(
        [english.capital(first), *(w if w in _MINOR_WORDS else english.capital(w) for w in others)]
    )


def _abbreviations(title: str) -> Iterator[str]:
    words = [word for word in re.findall(r"[A-Za-z]+", title) if word not in _MINOR_WORDS] or ["X"]
    initials = "".join(word[0].upper() for word in words[:4])
    for length in range(1, len(words[-1]) + 1):
        yield initials + words[-1][1:length].lower()
    yield from (initials + "x" * number for number in count(1))


def _first_free(choices: Iterator[str], taken: Container[str]) -> str:
    return next(choice for choice in choices if choice not in taken)
