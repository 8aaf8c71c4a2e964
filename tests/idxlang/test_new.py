import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import idxlang
import rulebooks
from idxlang.cli import main
from idxlang.inspection import inspect
from idxlang.rulebook import plan_of


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def idx(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_the_printed_commands_work_without_a_warning(monkeypatch):
    printed = [shlex.split(line) for line in idx("new", "green tech").stdout.splitlines() if line[:2] == "  "]
    (_, folder), *commands, preview = printed
    assert preview == ["idx", "preview", "green tech.idx", "--data", "data"]
    monkeypatch.chdir(folder)
    for command in commands:
        result = idx(*command[1:])
        assert result.exit_code == 0 and "warning" not in result.output, result.output
    assert Path("guideline.pdf").read_bytes().startswith(b"%PDF")
    assert (
        Path("results/levels.csv").read_text(encoding="utf-8").splitlines()[1] == "2024-01-02,100.00,100.00"
    )
    assert 'index "Green Tech Index"' in Path("green tech.idx").read_text(encoding="utf-8")
    assert idx("fmt", "--check", ".").exit_code == 0


def test_the_changes_that_the_starter_suggests_work():
    idx("new", "mine")
    book = Path("mine/mine.idx")
    starter, before = book.read_text(encoding="utf-8"), idxlang.load(book).run("mine/data").levels
    for old, new in [
        ('" = 5\n', '" = 6\n'),
        ("= 30%", "= 25%"),
        ("on 3rd Friday of March, June, September, December", "on last day of every month"),
        ("  weight by market_cap", "  equal"),
    ]:
        book.write_text(starter.replace(old, new), encoding="utf-8")
        results = idxlang.load(book).run("mine/data")
        assert not results.warnings and not results.levels.equals(before), new


@pytest.mark.parametrize("name", rulebooks.bundled())
def test_a_copy_of_each_bundled_rulebook_checks_runs_and_renders(name):
    assert idx("new", "mine", "--from", name).exit_code == 0
    assert Path("mine/mine.idx").read_bytes() == rulebooks.bundled()[name].read_bytes()
    book = idxlang.load("mine/mine.idx")
    assert not inspect(plan_of(book), Path("mine/data")).diagnostics
    results = book.run("mine/data")
    assert not results.warnings and len(results.levels) > 100
    assert plan_of(book).index.name in book.document("mine/guideline.md").read_text(encoding="utf-8")


def test_includes_and_index_inputs_are_copied_too():
    idx("new", "a", "--from", "dynamic-allocation")
    idx("new", "b", "--from", "decrement")
    assert Path("a/common/house.idx").is_file() and Path("b/large-cap-500.idx").is_file()


@pytest.mark.parametrize("existing", ["mine", "mine/notes.txt"])
def test_nothing_is_overwritten(existing):
    Path(existing).parent.mkdir(exist_ok=True)
    Path(existing).write_bytes(b"precious")
    result = idx("new", "mine")
    assert result.exit_code == 1 and "already exists" in result.stderr
    assert [path.read_bytes() for path in Path().rglob("*") if path.is_file()] == [b"precious"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["."], 2, "such as my-index"),
        (['a"b'], 2, "such as my-index"),
        (["mine", "--from", "momentun"], 2, "did you mean `momentum`?"),
        (["large-cap-500", "--from", "decrement"], 1, "choose another name"),
    ],
)
def test_a_wrong_call_leaves_nothing_behind(arguments, status, message):
    result = idx("new", *arguments)
    assert result.exit_code == status and message in result.stderr
    assert not list(Path().iterdir())
