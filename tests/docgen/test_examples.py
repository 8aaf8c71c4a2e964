"""Examples in the document, and among the changes."""

from docgen import changes
from dsl import compile_text
from tests.docgen.support import EXAMPLES, text_of

PLAN = compile_text(EXAMPLES)


def test_the_wording(snapshot):
    assert text_of(PLAN, "examples").replace(". ", ".\n") == snapshot


def test_a_changed_example_is_reported():
    assert changes(PLAN, compile_text(EXAMPLES.replace("given score = 3", "given score = 4"))) == [
        "In the example “One day”: “Score: 3%, for every security.” becomes “Score: 4%, for every security.”"
    ]
    assert changes(PLAN, compile_text(EXAMPLES.replace('"One day"', '"A day"'))) == [
        "The example “A day” is added.",
        "The example “One day” is deleted.",
    ]


def test_an_edition_with_other_parameters_has_no_examples():
    assert "invented data" in text_of(PLAN)
    assert "invented data" not in text_of(compile_text(EXAMPLES, overrides={"size": "3"}))
