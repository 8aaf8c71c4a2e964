"""A rulebook's bytes to its text, however an editor saved them."""

import codecs
import re

from dsl.diagnostics import fault

# UTF-32 comes first, as its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"{\\rtf")
SAVE_AS_TEXT = "save it as plain text, in UTF-8"


def decode(content: bytes, name: str) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    if content.startswith(_DOCUMENTS):
        raise fault(f"{name} is a formatted document, not plain text", SAVE_AS_TEXT)
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding.startswith("utf-8") and not content.decode(errors="ignore").isascii():
                line = error.object.count(b"\n", 0, error.start) + 1
                message = f"{name} is partly in UTF-8, but line {line} has a character that is not"
                raise fault(message, f"type that character again, and {SAVE_AS_TEXT}") from None
            continue
        if "\0" not in text:
            return plain_lines(text), encoding == "cp1252"
    raise fault(f"{name} cannot be read as text", SAVE_AS_TEXT)


def plain_lines(text: str) -> str:
    """Without a byte-order mark or an end-of-file mark, and with one kind of line end."""
    return re.sub("\r{0,2}\n|[\r\x0b\x85\u2028\u2029]", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names. Decoding with it drops the mark."""
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)


def _encodings(content: bytes) -> tuple[str, ...]:
    if marked := marked_encoding(content):
        return (marked,)
    if b"\0" in content[:2]:
        return ("utf-16-be" if content[0] == 0 else "utf-16-le",)
    return ("utf-8", "cp1252")
