"""docs/language.md says what the compiler does."""

import re

from dsl import limits
from dsl.syntax.cache import parser
from tests.dsl.compiling import HERE

REFERENCE = (HERE.parents[1] / "docs" / "language.md").read_text(encoding="utf-8")


def test_every_keyword_is_in_it():
    words = {word.removesuffix("s") for word in re.findall(r"\w+", REFERENCE)}
    keywords = {terminal.pattern.value for terminal in parser().terminals if terminal.pattern.value.isalpha()}
    assert {keyword.removesuffix("s") for keyword in keywords} <= words


def test_every_limit_is_in_it():
    section = REFERENCE.partition("\n## Limits\n")[2].replace(",", "")
    figures = {value for name, value in vars(limits).items() if name.isupper()}
    assert figures == set(map(int, re.findall(r"\d+", section)))
