import pytest

from dsl.source import Source
from dsl.syntax import parse
from tests.dsl.compiling import plan_of, value_of
from tests.dsl.outline import formula


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("1 + 2 * 3 - 4", "((1 + (2 * 3)) - 4)"),
        ("-score ^ 2 ^ -1", "(- (score ^ (2 ^ -1)))"),
        ("(-2) ^ 2", "(-2 ^ 2)"),
        ("1-0.94+0.5/12", "((1 - 0.94) + (0.5 / 12))"),
        ("not all and score < 1 or all", "(((not all) and (score < 1)) or all)"),
        ('not sector not in ["a",]', "(not (sector not in ['a']))"),
        ("1 if all else 2 if is_member else 3", "(1 if all else (2 if is_member else 3))"),
        ("max(0,5)", "<higher of>(0, 5)"),
        ("1 +\n 2", "(1 + 2)"),
        ("1  # one\n\n  - 2", "(1 - 2)"),
        ("1 if all\n else 2", "(1 if all else 2)"),
        ("max(\n1\n, 2\n)", "<higher of>(1, 2)"),
        ("score\u00a0≥ −1 × 2 and sector ≠ “a”", "((score >= (-1 * 2)) and (sector != 'a'))"),
        ('"It’s “so”\u00a0e\u0301"', "'It’s “so” é'"),
        (r'"a\"b\\c\d"', r"""'a"b\\c\\d'"""),
        ("2013–05–22", "2013-05-22"),
    ],
)
def test_how_an_expression_is_read(written, read):
    assert formula(value_of(written)) == read


@pytest.mark.parametrize(
    "word", ["name", "text", "date", "number", "by", "per", "among", "yes", "days", "top"]
)
def test_a_keyword_can_be_a_name(word):
    plan = plan_of(
        f"define {word} = score\nselection {{ keep top 5 by {word} }}\nweighting {{ weight by {word} }}"
    )
    assert plan.rules.selection.steps[0].by[0].value.name == word
    assert plan.rules.weighting.steps[0].value.origin == "definition"


def test_layout_and_comments_leave_the_plan_equal():
    one = plan_of("weighting { when count(all) > 5 { equal } otherwise { weight by score } }")
    other = plan_of(
        "weighting\n{\n### Rule ###\nwhen (count(all)>5) {equal;}\n\notherwise {weight by score}}"
    )
    assert one == other


def test_a_broken_file_has_a_tree_with_positions_and_comments():
    document = parse(Source("draft.idx", "# Draft\npool big {\n  require >\n  keep top 5\n"))
    outline = [(statement.kind, statement.span.line) for statement in document.walk()]
    assert outline == [("pool", 2), ("broken", 3), ("cut", 4)]
    assert [token.text for token in document.tokens if token.kind == "comment"] == ["# Draft"]
    assert len(document.diagnostics) == 2


def test_a_note_has_the_span_of_its_statement():
    rules = plan_of(
        'weighting {\n reading "A"\n when count(all) > 5 { equal }\n ## B\n otherwise refer to committee\n}'
        "  ## C\ncalculation {\n ## D\n charge 1 bp of turnover }"
    ).rules
    choice, spans = rules.weighting.steps[0], {note.prose[0]: note.span for note in rules.notes}
    assert spans["A"] == choice.branches[0].span
    assert spans["B"] == choice.otherwise[0].span
    assert spans["C"] == rules.weighting.span
    assert spans["D"].text == "charge 1 bp of turnover"
