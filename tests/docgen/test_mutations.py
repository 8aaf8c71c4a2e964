"""No change to a rule can leave the document as it was."""

import re
from contextlib import suppress

import pytest

from docgen import changes
from docgen.guideline import guideline
from dsl import compile_text
from dsl.diagnostics import IdxError
from tests.docgen.mutants import mutants
from tests.docgen.support import BOOKS, EXAMPLES


def rules_of(name):
    """Without the prose, which ends a rulebook and would double the time to compile it."""
    text = BOOKS[name].read_text(encoding="utf-8")
    ending = r"^reading .*\namendment" if name == "basket" else r"^include "
    return re.split(ending, text, flags=re.M)[0]


def compiled_mutants(text, before=""):
    for description, choices in mutants(text):
        for changed in choices:
            with suppress(IdxError):
                yield description, compile_text(before + changed)
                break


def without_hash(plan):
    document = guideline(plan)
    return document.cover, [chapter for chapter in document.chapters if chapter.label != "source"]


@pytest.mark.parametrize("name", BOOKS)
def test_every_mutant_that_compiles_changes_the_text(name):
    original = compile_text(rules_of(name))
    before = without_hash(original)
    different = [(what, plan) for what, plan in compiled_mutants(rules_of(name)) if plan != original]
    assert len(different) >= 10
    assert [what for what, plan in different if without_hash(plan) == before] == []


def test_every_mutant_of_an_example_changes_the_text_and_is_reported():
    rules, examples = EXAMPLES.split("# Examples\n")
    original, verdicts = compile_text(EXAMPLES), {}
    for what, plan in compiled_mutants(examples, before=rules):
        if plan != original:
            verdicts[what] = without_hash(plan) != without_hash(original) and bool(changes(original, plan))
    assert len(verdicts) >= 40
    assert [what for what, is_shown in verdicts.items() if not is_shown] == []


@pytest.mark.parametrize("name", ["blue-chip-50", "decrement"])
def test_every_mutant_is_reported_as_a_change(name):
    original = compile_text(rules_of(name))
    verdicts = {
        what: (plan != original, bool(changes(original, plan)))
        for what, plan in compiled_mutants(rules_of(name))
    }
    assert verdicts
    assert [what for what, (differs, reported) in verdicts.items() if differs != reported] == []
