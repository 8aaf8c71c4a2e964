"""No change to a rule can leave the document as it was."""

import math
import re
from contextlib import suppress
from functools import lru_cache

import pytest

from docgen import changes
from docgen.guideline import guideline
from dsl import compile_text, compiler, files
from dsl.diagnostics import IdxError
from tests.docgen.mutants import mutants
from tests.docgen.support import BOOKS, EXAMPLES

BATCH = 50
EXAMPLE_RULES, EXAMPLES_ALONE = EXAMPLES.split("# Examples\n")


@pytest.fixture(autouse=True)
def other_files_are_parsed_once(monkeypatch):
    """The defaults and the index inputs are the same for every mutant."""
    read = lru_cache(files.read)
    monkeypatch.setattr(files, "read", lambda file, span=None: read(file))
    monkeypatch.setattr(compiler, "parse", lru_cache(maxsize=8)(compiler.parse))


def rules_of(name):
    """Without the prose, which ends a rulebook and would double the time to compile it."""
    text = BOOKS[name].read_text(encoding="utf-8")
    ending = r"^reading .*\namendment" if name == "basket" else r"^include "
    return re.split(ending, text, flags=re.M)[0]


def batches(text):
    """Slices that deal out the mutants, so that no test keeps one worker busy for long."""
    count = math.ceil(len(list(mutants(text))) / BATCH)
    return [slice(first, None, count) for first in range(count)]


def batches_of(names):
    return [
        pytest.param(name, batch, id=f"{name}-{batch.start}")
        for name in names
        for batch in batches(rules_of(name))
    ]


def compiled_mutants(text, batch, before=""):
    for description, choices in list(mutants(text))[batch]:
        for changed in choices:
            with suppress(IdxError):
                yield description, compile_text(before + changed)
                break


def without_hash(plan):
    document = guideline(plan)
    return document.cover, [chapter for chapter in document.chapters if chapter.label != "source"]


@pytest.mark.parametrize(("name", "batch"), batches_of(BOOKS))
def test_every_mutant_that_compiles_changes_the_text(name, batch):
    original = compile_text(rules_of(name))
    before = without_hash(original)
    verdicts = [
        (what, without_hash(plan) != before)
        for what, plan in compiled_mutants(rules_of(name), batch)
        if plan != original
    ]
    assert len(verdicts) >= 10
    assert [what for what, is_shown in verdicts if not is_shown] == []


@pytest.mark.parametrize("batch", batches(EXAMPLES_ALONE))
def test_every_mutant_of_an_example_changes_the_text_and_is_reported(batch):
    original = compile_text(EXAMPLES)
    before = without_hash(original)
    verdicts = [
        (what, without_hash(plan) != before and bool(changes(original, plan)))
        for what, plan in compiled_mutants(EXAMPLES_ALONE, batch, before=EXAMPLE_RULES)
        if plan != original
    ]
    assert len(verdicts) >= 40 / batch.step
    assert [what for what, is_shown in verdicts if not is_shown] == []


@pytest.mark.parametrize(("name", "batch"), batches_of(["blue-chip-50", "decrement"]))
def test_every_mutant_is_reported_as_a_change(name, batch):
    original = compile_text(rules_of(name))
    verdicts = [
        (what, plan != original, bool(changes(original, plan)))
        for what, plan in compiled_mutants(rules_of(name), batch)
    ]
    assert verdicts
    assert [what for what, differs, reported in verdicts if differs != reported] == []
