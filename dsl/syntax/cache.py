"""Lark's parser for the grammar. Its tables take most of a second to build, so they are kept on disk."""

import os
import sys
from contextlib import suppress
from functools import cache
from hashlib import sha256
from io import BytesIO
from pathlib import Path

import lark

from dsl.syntax.places import PLACES

GRAMMAR = Path(__file__).parents[1] / "grammar.lark"
_STARTS = [*PLACES, "setting"]
_DIGEST_BYTES = 32


@cache
def parser() -> lark.Lark:
    grammar = GRAMMAR.read_text(encoding="utf-8")
    key = sha256(f"{grammar}{_STARTS}{lark.__version__}{sys.version_info[:2]}".encode()).hexdigest()
    try:
        file = cache_folder() / f"parser-{key[:16]}"
    except RuntimeError:  # a user with no home folder
        return build(grammar)
    return _load(file) or _save(build(grammar), file)


def cache_folder() -> Path:
    """The user's own: loading the tables runs code, so no one else may be able to write there."""
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        if (folder := Path(os.environ.get(variable, ""))).is_absolute():
            return folder / "idxlang"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "idxlang"


def build(grammar: str) -> lark.Lark:
    return lark.Lark(
        grammar,
        start=_STARTS,
        parser="lalr",
        lexer="basic",
        strict=True,
        keep_all_tokens=True,
        maybe_placeholders=False,
    )


def _load(file: Path) -> lark.Lark | None:
    try:
        if hasattr(os, "getuid") and file.stat().st_uid != os.getuid():
            return None
        content = file.read_bytes()
    except OSError:
        return None
    digest, tables = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
    return lark.Lark.load(BytesIO(tables)) if sha256(tables).digest() == digest else None


def _save(built: lark.Lark, file: Path) -> lark.Lark:
    tables = BytesIO()
    built.save(tables)
    # Renaming a file of this writer's own keeps readers from seeing half of one.
    draft = file.with_suffix(f".{os.urandom(8).hex()}")
    with suppress(OSError):
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            draft.write_bytes(sha256(tables.getvalue()).digest() + tables.getvalue())
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    return built
