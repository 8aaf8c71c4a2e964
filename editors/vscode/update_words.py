"""Writes the language's words into the TextMate grammar. Run it after adding a keyword, field or function."""

import json
from pathlib import Path

from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.plan.calculation import TREATMENTS
from dsl.plan.schedule import WEEKDAYS
from dsl.syntax.cache import parser
from dsl.syntax.phrases import first_words
from dsl.syntax.places import PLACES
from dsl.wording import MONTHS

GRAMMAR = Path(__file__).parent / "syntaxes" / "idx.tmLanguage.json"


def _any_of(*words: str) -> str:
    # Backwards, so that a phrase is tried before a shorter one that it begins with.
    return rf"\b({'|'.join(sorted(set(words), reverse=True))})\b"


def patterns() -> dict[str, str]:
    """By their names in the grammar's repository."""
    keywords = [word for terminal in parser().terminals if (word := terminal.pattern.value).isalpha()]
    openers = {word for place in PLACES for word in first_words(place)} - {"not"}
    treatments = [treatment for choices in TREATMENTS.values() for treatment in choices]
    return {
        # In `inputs`, a line begins with a name of the writer's own.
        "statement": rf'(?:^|(?<=[{{;]))\s*{_any_of(*openers)}(?!\(|\s*(?:"[^"]*"\s*)?:)',
        "function": _any_of(*(function.name for function in FUNCTIONS.values())) + r"(?=\()",
        "treatment": rf"(?<=:)\s*{_any_of(*treatments)}(?=\s*(?:$|[;}}#]))",
        "constant": _any_of("yes", "no", *MONTHS, *WEEKDAYS, *TREATMENTS),
        "field": _any_of(*FIELDS),
        "keyword": _any_of(*keywords),
    }


def updated() -> str:
    grammar = json.loads(GRAMMAR.read_text(encoding="utf-8"))
    for name, pattern in patterns().items():
        grammar["repository"][name]["match"] = pattern
    return json.dumps(grammar, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    GRAMMAR.write_text(updated(), encoding="utf-8", newline="\n")
