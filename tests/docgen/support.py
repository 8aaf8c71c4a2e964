"""Rulebooks for the tests, and the text of their documents."""

from functools import cache
from pathlib import Path

import rulebooks
from docgen.guideline import guideline
from docgen.outline import Section, as_text, descend
from dsl import compile_file, compile_text

BOOKS = rulebooks.bundled() | {
    path.stem: path for path in sorted((Path(__file__).parent / "books").glob("*.idx"))
}
EXAMPLES = (Path(__file__).parent / "examples.idx").read_text(encoding="utf-8")

SMALL = """language 1
index "Small Index" { currency USD; start 2020-03-31 at 100 }
schedule {
  calculate on weekdays
  rebalance on last day of every quarter
}
selection {
  require market_cap >= USD 1 billion
  keep top 10 by market_cap
}
weighting { equal }
calculation { round level to 2 }
variant TR "Total Return" { dividends all gross }
"""


@cache
def plan_of(name):
    return compile_file(BOOKS[name])


def small(*replacements, plus=""):
    """The small rulebook with pairs of old and new text replaced."""
    text = SMALL
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return compile_text(text + plus)


def text_of(plan, label=None):
    """The plain text of one section, or of all of them but the hash."""
    chapters = [chapter for chapter in guideline(plan).chapters if chapter.label != "source"]
    if label:
        chapters = [part for part in descend(chapters) if isinstance(part, Section) and part.label == label]
    return as_text(chapters).replace("\u00a0", " ")
