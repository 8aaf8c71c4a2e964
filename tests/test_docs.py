"""Follows each page of the manual from top to bottom, in a scratch folder.

| A fenced block of | Is |
|---|---|
| `idx` | Compiled, and its examples run. With no `language` line it is a fragment, laid over `LEAST` |
| `sh` | Run, a command to a line |
| `console` | Run after each `$`. All output, or all results, must match but for spacing; `…` is anything |
| `python` | Run, with the names of the page's earlier blocks |
| `toml`, `csv`, `json` | Read by the reader that it is for |
| any, with a file's name after its language | Added to the end of that file. A `diff` is applied to it |

A page that uses `my-index` or `idx-demo` without making it finds it there.
"""

import csv
import json
import os
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt

from docgen.output.style import read_style
from dsl import compile_text
from idxlang.cli import main
from interpreter.data import open_data
from interpreter.examples.trial import run_example

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LEAST = """index "Fragment" { currency USD; start 2020-03-31 at 100 }
schedule { calculate on weekdays; rebalance on last day of every quarter }
selection { order by market_cap }
weighting { equal }
variant TR { dividends all gross }
"""
PROJECTS = {"my-index": "idx new my-index", "idx-demo": "idx demo"}
# Output, and other programs' settings.
NOT_RUN = ("text", "lua", "elisp", "yaml")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


@every_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, names = [token for token in tokens_of(page) if token.type == "fence"], {}
    code = "".join(block.content for block in blocks)
    for folder, command in PROJECTS.items():
        if folder in code and command not in code:
            run(command)
    for block in blocks:
        try:
            follow(*block.info.split(), text=block.content, names=names)
        except Exception as error:
            error.add_note(f"in the block at {page.name}:{block.map[0] + 1}")
            raise


def follow(language, file=None, *, text, names):
    if file:
        save(Path(file), text, language)
    elif language == "idx":
        check_rulebook(text)
    elif language == "sh":
        for line in text.replace("\\\n", " ").splitlines():
            run(line)
    elif language == "console":
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
            run(command, shown)
    elif language == "python":
        exec(text, names)
    elif language == "toml":
        check_settings(text)
    elif language == "csv":
        assert len({len(row) for row in csv.reader(text.splitlines(), strict=True)}) == 1
    elif language == "json":
        json.loads(text)
    else:
        assert language in NOT_RUN
        assert not re.search(r"^(\$ |idx \w)", text, re.MULTILINE), "mark commands as `sh` or `console`"


def save(path, text, language):
    content = path.read_text(encoding="utf-8") if path.exists() else ""
    if language == "diff":
        lines = text.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        assert content.count(old) == 1
        content = content.replace(old, new)
    else:
        content += text
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content, encoding="utf-8")


def check_rulebook(text):
    if not re.search(r"^language ", text, re.MULTILINE):
        Path("least.idx").write_text(LEAST, encoding="utf-8")
        text = f'language 1\ninclude "least.idx"\n{text}'
    plan = compile_text(text, path=Path("page.idx").absolute())
    assert plan.warnings == ()
    assert all(run_example(plan, example).passed for example in plan.examples)


def check_settings(text):
    """A house style or a data.toml, with stand-ins for the files that it names."""
    settings, folder = tomllib.loads(text), Path("settings")
    if settings.keys() & {"language-server", "language"}:  # an editor's
        return
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    if settings.keys() & {"prices", "files", "date_format", "ignore"}:
        for name in re.findall(r'"([^"]+\.csv)"', text):
            (path := folder / name.replace("*", "ABC")).parent.mkdir(exist_ok=True)
            path.touch()
        (folder / "data.toml").write_text(text, encoding="utf-8")
        assert open_data(folder).has("prices")
    else:
        (folder / settings.get("logo", "logo.svg")).write_text(
            '<svg xmlns="http://www.w3.org/2000/svg"/>', "utf-8"
        )
        (folder / settings.get("font_folder", "fonts")).mkdir()
        (folder / "style.toml").write_text(text, encoding="utf-8")
        read_style(folder / "style.toml")


def run(line, shown=None):
    words, typed = shlex.split(line, comments=True), None
    if words[:1] == ["printf"] and words[2] == "|":
        typed, words = words[1].replace("\\n", "\n"), words[3:]
    match words:
        case ["idx", *arguments] if {"preview", "lsp", "--scheduler"} & set(arguments):
            check_arguments(*arguments)
        case ["idx", *arguments]:
            run_idx(arguments, typed, shown)
        case ["cd", folder]:
            os.chdir(folder)
        case ["cp", source, target]:
            shutil.copy(source, target)
        case ["pip", "install", target]:
            project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
            assert target[0] == "." and set(re.findall(r"\w+", target)) <= set(
                project["optional-dependencies"]
            )
        case ["make", target]:
            assert f"\n{target}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
        case ["python", "-m", module, *_]:
            assert any(
                (ROOT / module.replace(".", "/")).with_suffix(suffix).exists() for suffix in ("", ".py")
            )
        case ["python" | "pytest", path, *_]:
            assert (ROOT / path).exists()
        case [] | ["dask", "scheduler" | "worker", *_]:
            pass
        case _:
            pytest.fail(f"this test does not know how to follow `{line}`")


def check_arguments(name, *arguments):
    """Of a command that runs until it is stopped, or needs a server."""
    given = main.get_command(None, name).make_context(name, list(arguments)).params
    paths = [*given.get("books", ()), given.get("book"), given.get("data")]
    assert all(Path(path).exists() for path in paths if path)


def run_idx(arguments, typed, shown):
    result = CliRunner().invoke(main, arguments, input=typed, catch_exceptions=False, prog_name="idx")
    fails = re.search(r"^(error|FAILED)", shown or "", re.MULTILINE)
    # `diff` says with its status that the rules differ.
    assert result.exit_code == int(bool(fails) or arguments[0] == "diff"), result.output
    if shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in shown.split("…"))
        printed = (" ".join(text.replace("\\", "/").split()) for text in (result.output, result.stdout))
        assert any(re.fullmatch(pattern, text) for text in printed), result.output


def anchors_of(page):
    tokens = tokens_of(page)
    headings = (tokens[at + 1].content for at, token in enumerate(tokens) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@every_page
def test_the_links_lead_somewhere(page):
    inline = [child for token in tokens_of(page) for child in (token, *(token.children or ()))]
    links = [link for token in inline for key in ("href", "src") if (link := token.attrs.get(key))]
    html = "".join(token.content for token in inline if token.type.startswith("html"))
    broken = []
    for link in (*links, *re.findall(r'(?:src|href)="([^"]*)"', html)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if ":" not in path and not (target.exists() and (not anchor or anchor in anchors_of(target))):
            broken.append(link)
    assert broken == []
