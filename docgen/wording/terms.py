"""The terms that every guideline has, and how they are found in running text."""

import re
from collections.abc import Iterable
from functools import lru_cache

from docgen.marks import OPEN, mark, pieces, see
from dsl.catalogue import FIELDS

STANDARD = {
    "Calculation Day": f"A day on which the Index is due to be calculated, as set out in {see('schedule')}.",
    "Committee": "The body that takes the decisions which this Guideline leaves to discretion.",
    "Divisor": f"The number by which the value of the Index Components is divided in {see('formula')}.",
    "Effective Day": "The first day with a level on or after the ex-date of a corporate action.",
    "Exchange Rate": (
        "The number of units of the Index Currency that one unit of a security’s Listing Currency buys, "
        f"determined as in {see('prices')}."
    ),
    "Fixing Day": f"The day on whose prices new Index Shares are fixed, as set out in {see('fixing-days')}.",
    "Guideline": "This document.",
    "Index": "The index named on the cover, in each of its Variants.",
    "Index Administrator": "The body that is responsible for the Index.",
    "Index Component": "A security that the Index holds.",
    "Index Currency": f"The currency in which a Variant is calculated, as shown in {see('variants')}.",
    "Index Shares": (
        "The number of units of an Index Component that a Variant holds. It need not be a whole number."
    ),
    "Live Date": f"The first day on which the Index was calculated live, as stated in {see('start')}.",
    "Market Disruption Day": "A Calculation Day on which the Committee has declared a market disruption.",
    "Rebalance Day": f"A day at whose close the Index is rebalanced, as set out in {see('rebalance-days')}.",
    "Report": f"The figures that a company has on record for one date, as set out in {see('security-data')}.",
    "Reweighting Day": "A day at whose close the Index Components are weighted anew without a selection, as "
    f"set out in {see('rebalance-days')}.",
    "Selection Day": f"A day as of which securities are selected, as set out in {see('selection-days')}.",
    "Start Date": f"The first day for which the Index has a level, as stated in {see('start')}.",
    "Target Weight": f"The weight that a selected security is given under {see('weighting')}.",
    "Variant": f"One of the versions of the Index that are listed in {see('variants')}.",
    "Weighting Day": f"A day as of which weights are determined, as set out in {see('weighting-days')}.",
}
# A rulebook's own `term` takes the place of these, and adds to any other.
PLACEHOLDERS = ("Committee", "Index Administrator")
# The fixed wording relies on these, so no name in a rulebook can take them over.
RESERVED = frozenset(
    (*STANDARD, *(FIELDS[name].title for name in ("all", "basket", "close", "currency", "level")))
)

_LOWER_CASE = re.compile(
    r"\b(calculation day|rebalance day|start date|(?:index|listing) currency|shares outstanding|variant"
    r"|report(?=s?\b)"
    r"|(?:split-adjusted )?closing price|(?<=the )index)"
)
_SENTENCE_START = re.compile(r"(^|[.:?!] )$")
_PROPER_NAME = re.compile(r"[^.:?!] [A-Z][\w-]* $")


def with_capitals(text: str) -> str:
    """The catalogue's wording, with its terms capitalised as the document has them."""
    return _LOWER_CASE.sub(lambda found: found[0].title(), text).replace("'", "’")


class TermFinder:
    """Marks defined terms wherever they are written with their capitals."""

    def __init__(self, titles: Iterable[str]) -> None:
        self._pattern = _pattern(frozenset(titles))

    def __call__(self, text: str) -> str:
        return _marked(self._pattern, text)


@lru_cache(maxsize=32)
def _pattern(titles: frozenset[str]) -> re.Pattern[str]:
    longest_first = sorted(titles, key=lambda title: (-len(title), title))
    return re.compile(rf"(?<![\w-])({'|'.join(map(re.escape, longest_first))})s?(?![\w-]| [A-Z])")


@lru_cache(maxsize=4096)
def _marked(pattern: re.Pattern[str], text: str) -> str:
    def marked(found: re.Match[str]) -> str:
        before = found.string[: found.start()]
        # One capitalised word may just open a sentence, or close a name such as "London Stock Exchange".
        if " " not in found[1] and (_SENTENCE_START.search(before) or _PROPER_NAME.search(before)):
            return found[0]
        return mark("term", found[0], found[1])

    return "".join(piece if piece.startswith(OPEN) else pattern.sub(marked, piece) for piece in pieces(text))
