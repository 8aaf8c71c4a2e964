import os
import stat
from pathlib import Path

import pytest
from click.testing import CliRunner

import rulebooks
from idxlang.cli import main

UNTIDY = 'language 1\nindex   "Société"{\ncurrency USD # why\n}\n'
TIDY = 'language 1\nindex "Société" {\n  currency USD  # why\n}\n'


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.idx").write_bytes(UNTIDY.encode())
    return Path("book.idx")


def fmt(*arguments):
    return CliRunner().invoke(main, ["fmt", *arguments], catch_exceptions=False)


def test_check_reports_and_changes_nothing(book):
    result = fmt("--check", "book.idx")
    assert (result.exit_code, result.stdout) == (1, "book.idx: would be reformatted\n")
    assert book.read_bytes() == UNTIDY.encode()


def test_a_tidy_file_is_not_written_again(book):
    assert fmt("book").stdout == "book: reformatted\n"
    os.utime(book, (0, 0))
    assert fmt("book.idx").exit_code == fmt("--check", "book.idx").exit_code == 0
    assert book.stat().st_mtime == 0
    assert list(Path().iterdir()) == [book]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("", "cp1252"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be")],
)
def test_line_ends_and_encoding_are_kept(book, line_end, mark, encoding):
    book.write_bytes((mark + UNTIDY.replace("\n", line_end)).encode(encoding))
    assert fmt("book.idx").exit_code == 0
    assert book.read_bytes() == (mark + TIDY.replace("\n", line_end)).encode(encoding)


def test_a_broken_file_is_left_alone_and_the_others_are_done(book):
    broken = b'language 1\nindex   "A" {\n'
    Path("broken.idx").write_bytes(broken)
    result = fmt("broken.idx", "missing.idx", "book.idx")
    assert result.exit_code == 1
    assert "never closed" in result.stderr and "broken.idx:2:1" in result.stderr
    assert (Path("broken.idx").read_bytes(), book.read_bytes()) == (broken, TIDY.encode())


def test_a_folder_stands_for_its_rulebooks_but_not_hidden_ones(book):
    for folder in ("common", ".venv"):
        Path(folder).mkdir()
        Path(folder, "other.idx").write_bytes(UNTIDY.encode())
    assert fmt(".").exit_code == 0
    assert book.read_bytes() == Path("common/other.idx").read_bytes() == TIDY.encode()
    assert Path(".venv/other.idx").read_bytes() == UNTIDY.encode()


def test_a_bundled_rulebook_is_rewritten_only_by_its_path(book, monkeypatch):
    bundled = Path("library/model.idx").resolve()
    bundled.parent.mkdir()
    bundled.write_bytes(UNTIDY.encode())
    monkeypatch.setattr(rulebooks, "bundled", lambda: {"model": bundled})
    result = fmt("model")
    assert result.exit_code == 1 and "idx new NAME --from model" in result.stderr
    assert "would be reformatted" in fmt("--check", "model").stdout
    assert bundled.read_bytes() == UNTIDY.encode()
    fmt(str(bundled))
    assert bundled.read_bytes() == TIDY.encode()


def test_a_read_only_file_is_left_alone(book):
    book.chmod(0o444)
    assert "read-only" in fmt("book.idx").stderr
    assert book.read_bytes() == UNTIDY.encode()


@pytest.mark.skipif(os.name == "nt", reason="needs links and POSIX permissions")
def test_links_and_permissions_are_kept(book):
    book.chmod(0o640)
    Path("link.idx").symlink_to(book)
    fmt("link.idx")
    assert Path("link.idx").is_symlink()
    assert (book.read_bytes(), stat.S_IMODE(book.stat().st_mode)) == (TIDY.encode(), 0o640)
