"""`manifest.json`: what a results folder was calculated from, and what it holds. It names no place."""

import hashlib
import json
import zlib
from datetime import date
from functools import cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Literal

from attrs import asdict, field, frozen
from attrs.validators import deep_iterable, deep_mapping, in_, instance_of, optional

from dsl.diagnostics import fault

MANIFEST = "manifest.json"
FORMAT = 1
_PACKAGES = ("idxlang", "exchange-calendars", "numpy", "pandas", "pyarrow", "python-calamine")
_TEXT = instance_of(str)
_TEXTS = deep_mapping(_TEXT, _TEXT, instance_of(dict))


def _inside(owner: object, attribute: object, name: str) -> None:
    """A name from a manifest must not lead out of its folder."""
    if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts or not PurePosixPath(name).parts:
        raise ValueError(f"`{name}` is not a file of the folder")


def _a_date(owner: object, attribute: object, text: str) -> None:
    date.fromisoformat(text)


_DIGESTS = deep_mapping(_inside, _TEXT, instance_of(dict))


@frozen
class RuleFile:
    name: str = field(validator=_TEXT)
    sha256: str = field(validator=_TEXT)
    lines: str = field(validator=_TEXT)  # a mark for each, to tell which has changed


@frozen
class Options:
    to: str = field(validator=_a_date)
    set: dict[str, str] = field(validator=_TEXTS)
    daily_holdings: bool = field(validator=instance_of(bool))


@frozen
class Archive:
    rulebook: str = field(validator=_inside)
    data: str = field(validator=_inside)
    files: dict[str, str] = field(validator=_DIGESTS)


@frozen
class Manifest:
    format: int
    index: str
    versions: dict[str, str] = field(validator=_TEXTS)
    options: Options
    rulebook: list[RuleFile] = field(validator=deep_iterable(instance_of(RuleFile)))  # itself first
    data: Literal["files", "frames"] = field(validator=in_(("files", "frames")))
    inputs: dict[str, str] = field(validator=_TEXTS)
    outputs: dict[str, str] = field(validator=_DIGESTS)
    archive: Archive | None = field(validator=optional(instance_of(Archive)))

    @property
    def stored(self) -> dict[str, str]:
        """Every file of the folder that it vouches for."""
        return self.outputs | (self.archive.files if self.archive else {})

    def to_bytes(self) -> bytes:
        return json_bytes(asdict(self))


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        parts = json.loads(path.read_bytes())
        if parts["format"] != FORMAT:
            message = f"this manifest has format {parts['format']}, and this version reads format {FORMAT}"
            raise fault(message, "use the version of idxlang that it names", place=str(path))
        if not parts["rulebook"]:
            raise ValueError("it names no rulebook")
        nested = {
            "options": Options(**parts["options"]),
            "rulebook": [RuleFile(**one) for one in parts["rulebook"]],
            "archive": parts["archive"] and Archive(**parts["archive"]),
        }
        return Manifest(**parts | nested)
    except OSError as error:
        inner = sorted(one.parent.name for one in folder.glob(f"*/{MANIFEST}"))
        remedy = f"give one of its folders, such as `{folder / inner[0]}`" if inner else ""
        message = f"`{path}` cannot be read: {error.strerror}"
        raise fault(message, remedy or "give a folder that `idx run` has written") from None
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else str(error.args[0])
        raise fault(
            f"the manifest is damaged: {problem}", "restore it from a copy", place=str(path)
        ) from None


@cache
def versions() -> dict[str, str]:
    from importlib.metadata import PackageNotFoundError, version

    found = {}
    for package in _PACKAGES:
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "unknown"
    return found


def json_bytes(content: object) -> bytes:
    return (json.dumps(content, indent=2, default=str) + "\n").encode("ascii")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def line_marks(text: str) -> list[str]:
    return [f"{zlib.crc32(line.encode(errors='replace')) >> 8:06x}" for line in text.split("\n")]
