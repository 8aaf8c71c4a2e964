"""One rulebook at each stage, and small files that use the rest of the language."""

import subprocess
import sys

import rulebooks
from dsl import compile_file
from dsl.source import Source
from dsl.syntax import parse
from tests.dsl.compiling import GOOD, HERE, by_name, plan_of
from tests.dsl.outline import plan_outline, tree_outline

EXAMPLE = rulebooks.bundled()["blue-chip-50"]


def test_syntax_tree(snapshot):
    document = parse(Source(EXAMPLE.name, EXAMPLE.read_text(encoding="utf-8")))
    assert tree_outline(document.statements) == snapshot


def test_plan(snapshot):
    plan = compile_file(EXAMPLE)
    assert plan_outline((plan.index, plan.rules)) == snapshot


@by_name(GOOD)
def test_good_file(path, snapshot):
    """Shows what the file changes in the least rulebook, and its warnings."""
    plan = compile_file(path)
    least = plan_of("", "basket" if plan.rules.selection else "series").rules
    parts = ("definitions", "tables", "schedule", "selection", "weighting", "variants", "notes")
    changed = [
        getattr(plan.rules, part) for part in parts if getattr(plan.rules, part) != getattr(least, part)
    ]
    shown = [*map(plan_outline, [*changed, *plan.sections, *plan.terms]), *map(str, plan.warnings)]
    assert "\n".join(shown) == snapshot


@by_name(rulebooks.bundled().values())
def test_bundled_rulebook_compiles_without_a_warning(path):
    assert compile_file(path).warnings == ()


def test_compiling_loads_no_heavy_library():
    script = (
        "import sys, dsl, rulebooks; [dsl.compile_file(path) for path in rulebooks.bundled().values()];"
        "print(sorted({'numpy', 'pandas', 'exchange_calendars'} & set(sys.modules)))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=HERE.parents[1], capture_output=True, text=True)
    assert run.stdout.strip() == "[]"
