"""Typst source to PDF/A-3, with no font, file or clock of the machine's."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from docgen.output.style import Style
from dsl.diagnostics import IdxError, did_you_mean, fault
from dsl.source import Source, Span

_ADD_A_FONT = 'put a font that has it in a folder, and name that in the style file: font_folder = "fonts"'


def typeset(
    text: str, dated: date, attachments: Sequence[Source], style: Style, templates: Path | None
) -> bytes:
    fonts = _fonts(
        style.font_folder, tuple(sorted(Path(style.font_folder).rglob("*"))) if style.font_folder else ()
    )
    _check_fonts(style, fonts.families())
    # Typst can read nothing outside this folder.
    with TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "document.typ").write_text(text, encoding="utf-8")
        for number, source in enumerate(attachments):
            (root / f"attachment-{number}").write_bytes(source.content)
        if style.logo:
            (root / style.logo.name).write_bytes(style.logo.content)
        stamp = datetime(dated.year, dated.month, dated.day, tzinfo=UTC)
        try:
            compiler = typst.Compiler(
                root / "document.typ", root=root, font_paths=fonts, ignore_system_fonts=True
            )
            pdf = compiler.compile(format="pdf", pdf_standards=["a-3b"], timestamp=stamp)
        except typst.TypstError as error:
            raise _explained(error, attachments, style, templates) from None
    assert isinstance(pdf, bytes)
    return pdf


@lru_cache(maxsize=4)
def _fonts(folder: str, files: tuple[Path, ...]) -> typst.Fonts:
    """`files` only keeps the cache honest when the folder changes."""
    return typst.Fonts(include_system_fonts=False, font_paths=[folder] if folder else [])


def _check_fonts(style: Style, families: Sequence[str]) -> None:
    for font in (style.font, style.heading_font):
        if font.lower() not in map(str.lower, families):
            remedy = did_you_mean(font, families) or (
                f"add its files to the folder that `font_folder` names, or use one of {', '.join(families)}"
            )
            raise fault(f"there is no font called `{font}`", remedy, place=style.origin)


def _explained(
    error: typst.TypstError, sources: Sequence[Source], style: Style, templates: Path | None
) -> IdxError:
    if missing := re.search(r'the text `?"(.+?)"`? could not be displayed', error.message):
        character = re.sub(r"\\u\{(\w+)\}", lambda found: chr(int(found[1], 16)), missing[1])[0]
        source = next((each for each in sources if character in each.text), None)
        span = Span(source, at := source.text.index(character), at + 1) if source else None
        return fault(f"no font has the character `{character}` (U+{ord(character):04X})", _ADD_A_FONT, span)
    if style.logo and re.search(r"image|SVG", error.message):
        return fault(
            f"the logo cannot be used: {error.message}",
            "save it again as PNG, JPEG or SVG",
            place=style.origin,
        )
    remedy = (
        "correct the templates that override the PDF’s"
        if templates
        else "simplify the rule or text concerned"
    )
    return fault(
        f"the PDF cannot be typeset: {error.message}", remedy, place=str(templates) if templates else None
    )
