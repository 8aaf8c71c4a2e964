"""The page that maps the five guidelines to their rulebooks names only what is there."""

import re
from pathlib import Path

import pytest

import rulebooks
from tests.docgen.support import plan_of

PAGE = Path(__file__).parents[2] / "docs" / "guidelines.md"


@pytest.mark.parametrize("name", rulebooks.guidelines())
def test_the_map_matches_the_rulebook(name):
    plan = plan_of(name)
    part = PAGE.read_text(encoding="utf-8").split(f"\n## {name}\n")[1].split("\n## ")[0]
    quoted, sections = set(re.findall(r'"([^"]+)"', part)), {section.title for section in plan.sections}
    assert quoted <= sections | {term.term for term in plan.terms}
    assert sections <= quoted
    assert [rule for rule in re.findall(r"`([^`]+)`", part) if rule not in plan.sources[0].text] == []
