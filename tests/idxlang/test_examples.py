import json

import pytest

from tests.idxlang.desk import BOOK, LEVELS, idx, lay_out

EXAMPLE = """example "The two dearest" {
  given {
    | id  | close  |
    | "A" | USD 40 |
    | "B" | USD 20 |
    | "C" | USD 10 |
  }
  expect {
    | id  | weight |
    | "A" | 50.0%  |
    | "B" | 50.0%  |
  }
}
"""
WRONG = EXAMPLE.replace('"A" | 50.0%', '"A" | 52.5%')


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_passing_examples_and_a_rulebook_with_none(tmp_path):
    lay_out(tmp_path, BOOK + EXAMPLE)
    result = idx("test", "tiny.idx", "dow")
    assert result.exit_code == 0
    assert result.stdout.startswith("passed  The two dearest\ntiny.idx: 1 example passed\ndow: no examples")


def test_a_failure_shows_the_place_expected_actual_and_difference(tmp_path):
    lay_out(tmp_path, BOOK + WRONG)
    result = idx("test", "tiny.idx")
    assert result.exit_code == 1
    assert "tiny.idx:18 A weight 52.5% 50.0% -2.5% tiny.idx: 1 of 1 example failed" in " ".join(
        result.stdout.split()
    )
    (example,) = json.loads(idx("test", "tiny.idx", "--json").stdout)["rulebooks"][0]["examples"]
    assert example["differences"] == [
        {"line": 18, "row": "A", "column": "weight", "expected": 0.525, "actual": 0.5, "difference": -0.025}
    ]


def test_a_broken_rulebook_fails_and_the_next_is_still_tested(tmp_path):
    lay_out(tmp_path, BOOK + "nonsense")
    result = idx("test", "tiny.idx", "energy-mlp", "--json")
    assert result.exit_code == 1
    assert [one["ok"] for one in json.loads(result.stdout)["rulebooks"]] == [False, True]


def test_an_example_has_no_effect_on_a_run(tmp_path):
    lay_out(tmp_path, BOOK + WRONG.replace("  given {", "  parameter size = 1\n  given {"))
    assert idx("run", "tiny.idx", "--data", "data", "--out", "out").exit_code == 0
    assert (tmp_path / "out/levels.csv").read_text(encoding="utf-8") == LEVELS


def test_the_tables_of_an_example_are_aligned(tmp_path):
    lay_out(tmp_path, BOOK + "\n".join(" ".join(line.split()) for line in EXAMPLE.splitlines()))
    idx("fmt", "tiny.idx")
    assert (tmp_path / "tiny.idx").read_text(encoding="utf-8") == BOOK + EXAMPLE
