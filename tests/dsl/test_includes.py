"""Includes, and rulebooks that are inputs."""

import shutil
from pathlib import Path

import pytest

import rulebooks
from dsl import compile_file, compiler, limits
from tests.dsl.compiling import HERE, errors_of, only_error, plan_of


@pytest.fixture
def write(tmp_path):
    shutil.copytree(HERE / "common", tmp_path / "common")

    def write(name, statements, base=None):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        head = f'language 1\ninclude "common/{base}.idx"\n' if base else ""
        path.write_text(head + statements, encoding="utf-8")
        return path

    return write


def test_entries_are_replaced_one_by_one_and_steps_whole(write):
    write("a.idx", 'parameter cap "Cap" = 10%\ncalculation { round level to 2, shares to 4 }\nterm "T" "a"')
    write("b.idx", 'parameter cap = 20%\ncorporate actions { on merger, delisting: freeze }\nterm "T" "b"')
    own = """include "a.idx"; include "b"
        calculation { round level to 3 }
        corporate actions { on merger: remove }
        schedule { rebalance on start }
        weighting { weight by score; cap each at cap }
        variant TR "Total" { currency EUR }"""
    plan = compile_file(write("own.idx", own, "basket"))
    rules, calculation = plan.rules, plan.rules.calculation
    assert (rules.parameters[0].title, f"{rules.parameters[0].value.value:%}") == ("Cap", "20%")
    assert (calculation.rounding.level, calculation.rounding.shares) == (3, 4)
    events = ("merger", "delisting", "nationalisation")
    assert [calculation.treatment(event).treatment for event in events] == ["remove", "freeze", "remove"]
    assert [timing.rule.to for timing in rules.schedule.rebalances] == ["start"]
    assert len(rules.weighting.steps) == 2
    assert (rules.variants[0].currency, rules.variants[0].dividends.regular) == ("EUR", True)
    assert [term.prose for term in plan.terms] == [("b",)]


def test_a_note_goes_with_the_statement_that_is_replaced(write):
    write("house.idx", "calculation {\n## Gone.\nround level to 2\n## Kept.\nformula shares\n}")
    plan = compile_file(write("own.idx", 'include "house.idx"\ncalculation { round level to 3 }', "basket"))
    assert [note.prose for note in plan.rules.notes] == [("Kept.",)]


def test_what_an_include_offers_in_vain_is_left_out_quietly(write):
    write(
        "house.idx",
        "parameter spare = 1\ncalculation { round divisor to 6 }\nschedule { phase in over 2 days }",
    )
    plan = compile_file(write("own.idx", 'include "house.idx"', "series"))
    assert plan.warnings == ()
    assert (plan.rules.calculation.rounding.divisor, plan.rules.schedule.phase_days) == (None, 1)


def test_sources_are_named_alike_wherever_the_rulebook_lives(write, tmp_path, monkeypatch):
    write("house/style.idx", 'include "legal.idx"\ninclude "../common/basket.idx"')
    write("house/legal.idx", 'include "common/defaults.idx"')
    path = write("own.idx", 'include "house\\style.idx"', "basket")
    monkeypatch.chdir(tmp_path.parent)
    names = ["own.idx", "common/defaults.idx", "common/basket.idx", "house/legal.idx", "house/style.idx"]
    for spelling in (path, Path(tmp_path.name, "own.idx")):
        assert [source.name for source in compile_file(spelling).sources] == names


def test_a_message_leads_to_the_file_at_fault(write, tmp_path, monkeypatch):
    write("house/style.idx", "\ndefine x = nonsense")
    write("own.idx", 'include "house/style.idx"', "basket")
    monkeypatch.chdir(tmp_path.parent)
    (error,) = errors_of(compile_file, Path(tmp_path.name, "own.idx"))
    assert f"--> {tmp_path.name}/house/style.idx:2:12" in str(error)


def test_another_library_gives_the_defaults_and_the_includes(write, tmp_path):
    defaults = (rulebooks.LIBRARY / compiler.DEFAULTS).read_text(encoding="utf-8")
    write(compiler.DEFAULTS, defaults.replace("formula divisor", "formula shares"))
    write("common/house.idx", "calculation { round level to 5 }")
    calculation = plan_of('include "common/house.idx"', library=tmp_path).rules.calculation
    assert (calculation.formula, calculation.rounding.level) == ("shares", 5)
    assert compiler.LIBRARY == rulebooks.LIBRARY


def test_a_circle_of_includes_shows_the_chain(write):
    write("a.idx", 'include "b.idx"')
    write("b.idx", 'include "a.idx"')
    assert "own.idx → a.idx → b.idx → a.idx" in only_error(
        compile_file, write("own.idx", 'include "a"', "basket")
    )


def test_a_circle_of_inputs_shows_the_chain(write):
    write("b.idx", 'inputs { spot: index "a.idx" }', "series")
    assert "a.idx → b.idx → a.idx" in only_error(
        compile_file, write("a.idx", 'inputs { spot: index "b" }', "series")
    )


def test_a_rulebook_beside_outranks_a_bundled_one_and_is_compiled_once(write):
    write("dow.idx", 'index "Mine" { version "1" }', "basket")
    write("middle.idx", 'inputs { spot: index "dow" }', "series")
    rules = compile_file(
        write("own.idx", 'inputs { spot: index "dow.idx"; rate: index "middle" }', "series")
    ).rules
    direct, middle = (rules.declarations[name].plan for name in ("spot", "rate"))
    assert direct.index.name == "Mine"
    assert middle.rules.declarations["spot"].plan is direct


def test_an_error_of_an_input_is_shown_in_its_own_file(write):
    write("parent.idx", "define x = nonsense", "basket")
    (error,) = errors_of(compile_file, write("own.idx", 'inputs { spot: index "parent" }', "series"))
    assert str(error.span) == "parent.idx:3:12"


@pytest.mark.parametrize("statement", ['include "{}"', 'inputs {{ spot: index "{}" }}'])
def test_depth_is_limited(write, statement):
    paths = [write(f"{n}.idx", statement.format(n + 1), "series") for n in range(limits.FILE_DEPTH + 2)]
    assert f"more than {limits.FILE_DEPTH} deep" in errors_of(compile_file, paths[0])[0].message


@pytest.mark.parametrize("name", ["/house.idx", "C:\\house.idx", ""])
def test_a_path_that_would_hold_on_one_machine_only_is_refused(name):
    assert "by its path from this one" in only_error(plan_of, f'include "{name}"')
