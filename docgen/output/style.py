"""The house style: a small TOML file of logo, colours, fonts and page size."""

import re
import tomllib
from base64 import b64encode
from pathlib import Path

from attrs import field, frozen

from dsl.diagnostics import IdxError, did_you_mean, fault

PAGE_SIZES = {"a4": "a4", "a5": "a5", "letter": "us-letter", "legal": "us-legal"}
_IMAGES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".svg": "image/svg+xml"}
_SETTINGS = ("logo", "accent_colour", "text_colour", "font", "heading_font", "font_folder", "page_size")


@frozen
class Logo:
    name: str  # of its copy beside the Typst source
    media_type: str
    content: bytes = field(repr=False)

    @property
    def data_url(self) -> str:
        return f"data:{self.media_type};base64,{b64encode(self.content).decode()}"


@frozen
class Style:
    """Templates see this, so it holds no `Path`, whose methods would let them read and write files."""

    logo: Logo | None = None
    accent_colour: str = "#1f3a5f"
    text_colour: str = "#1a1a1a"
    font: str = "Libertinus Serif"
    heading_font: str = "Libertinus Serif"
    font_folder: str = ""
    paper: str = "a4"
    origin: str = ""  # the settings file, for messages


def read_style(path: Path | None) -> Style:
    if path is None:
        return Style()
    settings, default = _settings(path), Style()
    font = settings.get("font", default.font)
    size = settings.get("page_size", "a4").lower()
    if size not in PAGE_SIZES:
        raise _wrong(path, f"there is no page size called `{size}`", f"use one of {', '.join(PAGE_SIZES)}")
    folder = path.parent / settings.get("font_folder", "")
    if not folder.is_dir():
        raise _wrong(
            path, f"there is no font folder `{folder}`", "give its path from the style file’s folder"
        )
    return Style(
        _logo(path, settings["logo"]) if "logo" in settings else None,
        _colour(path, settings.get("accent_colour", default.accent_colour)),
        _colour(path, settings.get("text_colour", default.text_colour)),
        font,
        settings.get("heading_font", font),
        str(folder.resolve()) if "font_folder" in settings else "",
        PAGE_SIZES[size],
        str(path),
    )


def _settings(path: Path) -> dict[str, str]:
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise _wrong(path, f"the style file cannot be read: {error.strerror}", "check its path") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        remedy = 'write one setting a line, in UTF-8, such as: accent_colour = "#1f3a5f"'
        raise _wrong(path, f"the style file is not valid TOML: {error}", remedy) from None
    for name, value in settings.items():
        if name not in _SETTINGS:
            remedy = did_you_mean(name, _SETTINGS) or f"the settings are {', '.join(_SETTINGS)}"
            raise _wrong(path, f"there is no style setting called `{name}`", remedy)
        if not isinstance(value, str):
            raise _wrong(path, f"`{name}` must be text", "put its value in double quotes")
    return settings


def _colour(path: Path, colour: str) -> str:
    if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", colour):
        raise _wrong(path, f"`{colour}` is not a colour", 'write it in hexadecimal, such as "#1f3a5f"')
    return colour


def _logo(path: Path, name: str) -> Logo:
    file = path.parent / name
    suffix = file.suffix.lower()
    if suffix not in _IMAGES:
        raise _wrong(
            path, f"the logo `{name}` is not an image that can be used", "use a PNG, JPEG or SVG file"
        )
    try:
        return Logo(f"logo{suffix}", _IMAGES[suffix], file.read_bytes())
    except OSError as error:
        remedy = "give its path from the style file’s folder"
        raise _wrong(path, f"the logo `{name}` cannot be read: {error.strerror}", remedy) from None


def _wrong(path: Path, message: str, remedy: str) -> IdxError:
    return fault(message, remedy, place=str(path))
