import pytest
from hypothesis import given
from hypothesis import strategies as st

import rulebooks
from dsl import compile_text
from dsl.diagnostics import IdxError
from dsl.formatter import format_text
from dsl.source import Source
from dsl.syntax import parse
from tests.dsl.compiling import GOOD, by_name

BUNDLED = sorted(rulebooks.LIBRARY.rglob("*.idx"))

UNTIDY = """

language   1
index “Untidy”
{

      currency USD ;start 2020-01-02 at 100;   # why
}
inputs{listed:yes / no}



table funds{
|id|name "Name"|cost
   | "A"|"日本"| - 25bp|   ## Cheap.
|"LONGER"||1 %|
}
define x=max ( 1 ,2 )+
-3×4
        # inside
≥ 2 if [1 ,2,
3
    ] else ( 1 )
schedule{tick every 1 second from 09 : 30 to 16:00 in "UTC"

}"""
TIDY = """language 1
index "Untidy" {
  currency USD; start 2020-01-02 at 100  # why
}
inputs { listed: yes/no }

table funds {
  | id       | name "Name" | cost   |
  | "A"      | "日本"      | -25 bp |  ## Cheap.
  | "LONGER" |             | 1%     |
}
define x = max(1, 2) +
  -3 * 4
  # inside
  >= 2 if [1, 2,
  3
] else (1)
schedule { tick every 1 second from 09:30 to 16:00 in "UTC"
}
"""


def test_the_layout():
    assert format_text(UNTIDY) == TIDY


@by_name(BUNDLED)
def test_the_bundled_rulebooks_are_in_it(path):
    text = path.read_text(encoding="utf-8")
    assert format_text(text) == text


def test_a_file_that_cannot_be_read_is_refused():
    with pytest.raises(IdxError, match=r"draft\.idx:1:1"):
        format_text("selection {", name="draft.idx")


def respaced(text, random):
    """The same tokens with other spaces, and with blank lines and comments where a line ends."""
    pieces = []
    tokens = parse(Source("", text)).tokens
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        pieces.append(token.span.text)
        if token.kind == "newline" and following and following.kind != "note":
            pieces.append(random.choice(["", "", "\n\n", "\t", f"  # remark {token.span.start}\n"]))
        elif token.kind not in ("comment", "note"):
            pieces.append(random.choice([" ", "   ", "\t", "\u00a0"]))
    return "".join(pieces)


@given(st.sampled_from([*rulebooks.bundled().values(), *GOOD]), st.randoms(use_true_random=True))
def test_formatting_keeps_the_plan_and_the_comments_and_is_idempotent(path, random):
    text = path.read_text(encoding="utf-8")
    untidy = respaced(text, random)
    tidy = format_text(untidy)
    assert compile_text(tidy, path=path) == compile_text(text, path=path)
    assert tidy.count("# remark") == untidy.count("# remark")
    assert format_text(tidy) == tidy
