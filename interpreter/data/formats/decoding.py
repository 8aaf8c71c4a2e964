"""From the bytes of a file to UTF-8 text."""

import gzip
import io
import re
import zipfile
import zlib
from typing import IO

from dsl.decoding import marked_encoding
from dsl.diagnostics import warning
from interpreter.data.source import Source
from interpreter.data.spelling.text import quoted

MOST_BYTES = 8 * 2**30  # of one file, unpacked
_BLOCK = 2**22
_NOT_ASCII = re.compile(rb"[^\s,;|\"]{0,20}[\x80-\xff][^\s,;|\"]{0,20}")
_AGAIN = "download or save it again"


def unpacked(source: Source, raw: bytes) -> bytes:
    try:
        if raw.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(raw)) as stream:
                return _bounded(source, stream)
        if raw.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(io.BytesIO(raw)) as archive:
                members = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
                if len(members) != 1:
                    raise source.fault(
                        f"the archive holds {len(members)} files", "unpack the one with the table"
                    )
                with archive.open(members[0]) as member:
                    return _bounded(source, member)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise source.fault(f"the file is damaged or cut short: {error}", _AGAIN) from None
    return raw


def as_utf8(source: Source, raw: bytes) -> bytes:
    marked = marked_encoding(raw)
    encoding = marked or source.options.encoding or _guess(source, raw)
    source.note(encoding=encoding)
    if encoding != "utf-8" or not raw.isascii():
        try:
            raw = raw.decode(encoding).encode()
        except UnicodeError as error:
            row = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise source.fault(f"the text is not {encoding}", _remedy(source), row) from None
    raw = raw.rstrip(b"\x1a\0")
    if b"\0" in raw:
        raise source.fault("the file is not text, a workbook or Parquet", _AGAIN)
    if (
        raw[:100]
        .lstrip()
        .lower()
        .startswith((b"<!doctype", b"<html", b"<?xml", b"{", b"version https://git-lfs"))
    ):
        raise source.fault(
            f"the file is not a table: it begins {quoted(raw[:60].decode(errors='ignore'))}", _AGAIN
        )
    return raw


def _bounded(source: Source, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    blocks: list[bytes] = []
    while block := stream.read(_BLOCK):
        blocks.append(block)
        if sum(map(len, blocks)) > MOST_BYTES:
            raise source.fault(
                f"the file unpacks to more than {MOST_BYTES:,} bytes", "split it, or use Parquet"
            )
    return b"".join(blocks)


def _guess(source: Source, raw: bytes) -> str:
    even, odd = raw[0:400:2], raw[1:400:2]
    if odd.count(0) > len(odd) / 2 or even.count(0) > len(even) / 2:
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    try:
        if not raw.isascii():
            raw.decode()
    except UnicodeDecodeError as error:
        lenient = raw[:_BLOCK].decode(errors="replace")
        if 2 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", "ignore")):
            return "utf-8"  # with a stray byte, whose row the decoding reports
        # Nothing in a file tells one code page from another, so the reader shows what it made of it.
        found = _NOT_ASCII.search(raw, max(0, error.start - 20))
        example = quoted(found[0].decode("cp1252", "replace") if found else "")
        message = f"the file is not UTF-8, and is read as Western European (cp1252), which gives {example}"
        place = source.place(raw.count(b"\n", 0, error.start) + 1)
        source.journal.warn(warning("guessed encodings", message, _remedy(source), place=place))
        return "cp1252"
    return "utf-8"


def _remedy(source: Source) -> str:
    return "save it as UTF-8" + source.or_state('encoding = "cp1252"', 'encoding = "shift_jis"')
