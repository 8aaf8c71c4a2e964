"""The mistakes that writers make, and what they are told."""

import re
from functools import cache

import pytest

from dsl import compile_file
from dsl.diagnostics import IdxError
from tests.dsl.compiling import BAD, by_name, errors_of, plan_of

JARGON = re.compile(
    r"\b(NAME|NUMBER|ORDINAL|DATE|TEXT|[LR](PAR|SQB|BRACE)|COMMA|COLON|VBAR|[Tt]okens?|[Tt]erminals?|[Ll]ark"
    r"|None|True|False|Decimal|Phrase|Statement|Constant|str|int|bool|tuple|dict|\w+Error)\b"
    r"|\$END|__ANON|_WORD|\bin_(index|inputs|table|schedule|selection|fill|weighting|calculation|actions|variant)"
)


@cache
def failure(path):
    with pytest.raises(IdxError) as caught:
        compile_file(path)
    return caught.value


@by_name(BAD)
def test_bad_file(path, snapshot):
    assert str(failure(path)) == snapshot


def test_every_message_has_a_place_a_remedy_and_no_jargon():
    assert len(BAD) >= 50
    for diagnostic in (diagnostic for path in BAD for diagnostic in failure(path).diagnostics):
        assert diagnostic.span
        assert diagnostic.remedy
        assert not JARGON.search(f"{diagnostic.message} {diagnostic.remedy}"), diagnostic


def test_one_pass_finds_syntax_and_other_errors_in_source_order_with_no_follow_on():
    errors = errors_of(
        plan_of,
        """weighting { weight by brokn }
        define broken = 1 +* 2
        define uses_it = broken * 2
        selection {
          order by uses_it,
          keep top 10
          require nonsense > 1
        }""",
    )
    assert [error.span.line for error in errors] == [3, 4, 7, 9]
