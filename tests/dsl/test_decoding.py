import codecs

import pytest

import rulebooks
from dsl import compile_file, compile_text
from tests.dsl.compiling import only_error

TEXT = rulebooks.bundled()["top-three"].read_text(encoding="utf-8").replace("Top Three", "Société’s €3")


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\n", "\r\r\n").encode() + b"\x1a",
        TEXT.replace("  ", "\t").replace(" ", "\u00a0").encode(),
    ],
    ids=range(10),
)
def test_a_file_saved_another_way_gives_the_same_plan(content, tmp_path):
    (path := tmp_path / "saved.idx").write_bytes(content)
    plan = compile_file(path)
    assert (plan, plan.warnings) == (compile_text(TEXT), ())
    assert plan.sources[0].content == content


def test_a_windows_code_page_is_read_with_a_warning(tmp_path):
    (path := tmp_path / "saved.idx").write_bytes(TEXT.encode("cp1252"))
    plan = compile_file(path)
    assert plan == compile_text(TEXT)
    assert [(warning.topic, warning.span.text) for warning in plan.warnings] == [("encoding", "é")]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"PK\x03\x04word", "formatted document"),
        ("# é\n".encode() + b"# \xe9", "line 2 has a character"),
        (b"\x89PNG\r\n\x1a\n\0\0", "cannot be read as text"),
    ],
)
def test_a_file_that_is_no_text_is_refused(content, told, tmp_path):
    (path := tmp_path / "saved.idx").write_bytes(content)
    assert told in only_error(compile_file, path)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    assert "none.idx cannot be read" in only_error(compile_file, tmp_path / "none.idx")
    assert "it is a folder" in only_error(compile_file, tmp_path)
