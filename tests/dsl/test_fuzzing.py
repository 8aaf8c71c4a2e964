"""Whatever the text, compiling ends in a plan or in diagnostics, and formatting changes neither."""

import re
from random import Random

import pytest

import rulebooks
from dsl import compile_text
from dsl.diagnostics import IdxError
from dsl.formatter import format_text
from tests.dsl.compiling import BAD, GOOD
from tests.dsl.test_messages import JARGON

TEXTS = {path: path.read_text(encoding="utf-8") for path in [*rulebooks.bundled().values(), *GOOD * 3, *BAD]}
SOUND = [*rulebooks.bundled().values(), *GOOD * 3]
PIECE = re.compile(r'"[^"\n]*"|[\w.-]+|\s+|.')
PIECES = sorted({piece for text in TEXTS.values() for piece in PIECE.findall(text)})
ODDITIES = [*'\0\r\x0c\ufeff\ud800“”²٣½{}()[]|;,\\"#\n', '"""', "##", "0", "-1", "9" * 30, "9999-12-31"]
LINES = [line for text in TEXTS.values() for line in text.splitlines(keepends=True)]


def mutated(random):
    path = random.choice(random.choice([SOUND, SOUND, BAD]))
    by_line = random.random() < 0.3
    pieces = TEXTS[path].splitlines(keepends=True) if by_line else PIECE.findall(TEXTS[path])
    for _ in range(random.choice([1, 1, 2, 4])):
        at = random.randrange(len(pieces) + 1)
        source = LINES if by_line else random.choice([PIECES, pieces or PIECES, ODDITIES])
        pieces[at : at + random.choice([0, 1, 1, 2])] = random.choices(source, k=random.choice([0, 1, 1]))
    return path, "".join(pieces)


def scrambled(random):
    opening = random.choice(["", "define x = ", "schedule { ", "selection { ", "weighting { ", "table t {\n"])
    return GOOD[0], opening + " ".join(random.choices(PIECES + ODDITIES * 5, k=random.randrange(12)))


def outcome(text, path):
    try:
        return compile_text(text, path=path)
    except IdxError as error:
        assert any(diagnostic.severity == "error" for diagnostic in error.diagnostics), text
        assert str(error)
        for diagnostic in error.diagnostics:
            assert diagnostic.remedy, text
            assert diagnostic.span or "more than" in diagnostic.message, text
            assert JARGON.search(text) or not JARGON.search(diagnostic.message + diagnostic.remedy), text
        return None


def try_out(path, text):
    plan = outcome(text, path)
    try:
        tidy = format_text(text)
    except IdxError:
        assert plan is None or "\ud800" in text, text
    else:
        assert format_text(tidy) == tidy, text
        assert outcome(tidy, path) == plan, text


@pytest.mark.parametrize("make", [mutated, scrambled])
@pytest.mark.parametrize("seed", range(4))
def test_any_text_ends_in_a_plan_or_diagnostics(make, seed):
    random = Random(seed)
    for _ in range(60):
        try_out(*make(random))
