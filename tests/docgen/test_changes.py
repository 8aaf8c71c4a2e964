"""The changes between two rulebooks, as sentences and as a redline."""

import re

import pytest

from docgen import changes, render_redline
from dsl import compile_file, compile_text
from tests.docgen.support import BOOKS, SMALL, plan_of, small


def edited(name, old, new):
    text = BOOKS[name].read_text(encoding="utf-8")
    assert old in text
    return compile_text(text.replace(old, new))


def changed(old, new):
    return [line.replace("\u00a0", " ") for line in changes(old, new)]


def test_layout_and_comments_are_no_change():
    other = "# A remark.\n" + SMALL.replace("  ", "\t").replace("{ equal }", "{\n\n equal # why\n}")
    assert changes(small(), compile_text(other.replace("1 billion", "1_000 million"))) == []


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        (
            "china-luxury",
            ">= USD 20 million",
            ">= USD 25 million",
            [
                (
                    "Selection, Index Universe: “A security must have Liquidity of at least USD "
                    "20,000,000.” becomes “A security must have Liquidity of at least USD 25,000,000.”"
                )
            ],
        ),
        (
            "china-luxury",
            '"Department Stores", ',
            "",
            [("Selection, Measures: “The Eligible Industries are: … Department Stores …” is deleted.")],
        ),
        (
            "knowledge-leaders",
            'Margin" = 10%',
            'Margin" = 12%',
            [("The Minimum Adjusted Margin changes from 10% to 12%.")],
        ),
        (
            "energy-mlp",
            "  require is_mlp\n",
            "  require is_mlp\n  require volume > 0\n",
            [
                (
                    "Selection, Extended Selection Pool: “A security must have a Volume of more than 0.” "
                    "is added."
                )
            ],
        ),
        (
            "blue-chip-50",
            "cap = 8%",
            "cap = 7%",
            [("The Weight Cap changes from 8% to 7%. This applies from 1 January 2018.")],
        ),
        (
            "blue-chip-50",
            "= 10%",
            "= 12%",
            [("The Weight Cap changes from 10% to 12%. This applies before 1 January 2018.")],
        ),
    ],
)
def test_one_change_is_one_sentence(name, old, new, expected):
    assert changed(plan_of(name), edited(name, old, new)) == expected


def test_a_change_in_the_order_of_steps_is_a_change():
    first, second = "  require market_cap >= USD 1 billion\n", "  keep top 10 by market_cap\n"
    (change,) = changes(small(), small(first + second, second + first))
    assert change.endswith("is moved.")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (SMALL, SMALL.replace("top 10", "top 12")),
        # These two compile to equal plans, since a place in the source takes no part in equality.
        (SMALL.replace("  require", "  ## Why.\n  require"), SMALL.replace("  keep", "  ## Why.\n  keep")),
    ],
    ids=["a rule", "the place of a comment"],
)
def test_a_change_in_an_index_that_is_an_input_is_a_change(tmp_path, old, new):
    plans = []
    for folder, parent in (("old", old), ("new", new)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "parent.idx").write_text(parent, encoding="utf-8")
        child = SMALL.replace("require market_cap >= USD 1 billion", "from members(parent)")
        (tmp_path / folder / "child.idx").write_text(
            child + 'inputs { parent: index "parent" }', encoding="utf-8"
        )
        plans.append(compile_file(tmp_path / folder / "child.idx"))
    (change,) = changes(*plans)
    assert change.startswith("In the Small Index: Selection")


def test_the_redline_marks_only_the_words_that_changed():
    html = render_redline(small(), small("top 10", "top 12"), "html").decode()
    rules = html[
        html.index('<section id="section-introduction"') : html.index('<section id="section-source"')
    ]
    assert re.findall(r"<(ins|del)>(.*?)</", rules) == [("del", "10"), ("ins", "12")]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("china-luxury", "energy-mlp"),
        ("basket", "estr"),
        ("series", "blue-chip-50"),
        ("large-cap-500", "ucits-capped"),
    ],
)
def test_a_redline_of_unrelated_rulebooks_still_renders(old, new):
    assert render_redline(plan_of(old), plan_of(new), "pdf").startswith(b"%PDF")
    assert b"<del>" in render_redline(plan_of(old), plan_of(new), "md")


def test_a_redline_of_sections_that_change_places_still_renders():
    one, two = "pool one { require volume > 1 }\n", "pool two { require volume > 2 }\n"
    old, new = (
        small("market_cap >= USD 1 billion", "one and two", plus=pools) for pools in (one + two, two + one)
    )
    assert changes(old, new) == []
    assert render_redline(old, new, "pdf").startswith(b"%PDF")
