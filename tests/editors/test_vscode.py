import json
import re
import runpy
from pathlib import Path

import pytest

EXTENSION = Path(__file__).parents[2] / "editors" / "vscode"
WORDS = runpy.run_path(str(EXTENSION / "update_words.py"))


def test_the_grammar_has_the_languages_words():
    stored = WORDS["GRAMMAR"].read_text(encoding="utf-8")
    assert stored == WORDS["updated"](), "run `python editors/vscode/update_words.py`"


@pytest.mark.parametrize(
    ("pattern", "line", "found"),
    [
        ("statement", "selection { keep top 10; require rank(x) > 1 }", ["selection", "keep", "require"]),
        ("statement", '  currency "Listing": text', []),
        ("statement", "  rank 1: 50%", ["rank"]),
        ("function", "rank(x) + my_rank(y) + rank", ["rank"]),
        (
            "treatment",
            "on rights: reinvest in payer; on insolvency: keep or zero",
            ["reinvest in payer", "keep or zero"],
        ),
        ("field", "market_cap + my_market_cap", ["market_cap"]),
    ],
)
def test_words_are_coloured_only_in_their_place(pattern, line, found):
    assert re.findall(WORDS["patterns"]()[pattern], line) == found


def test_the_manifest_names_files_and_settings_that_exist():
    manifest = json.loads((EXTENSION / "package.json").read_text(encoding="utf-8"))
    (language,), (grammar,) = manifest["contributes"]["languages"], manifest["contributes"]["grammars"]
    stored = json.loads((EXTENSION / grammar["path"]).read_text(encoding="utf-8"))
    assert stored["scopeName"] == grammar["scopeName"]
    assert {rule["include"][1:] for rule in stored["patterns"]} >= WORDS["patterns"]().keys()
    assert json.loads((EXTENSION / language["configuration"]).read_text(encoding="utf-8"))["comments"]
    script = (EXTENSION / manifest["main"]).read_text(encoding="utf-8")
    assert all(setting in script for setting in manifest["contributes"]["configuration"]["properties"])
