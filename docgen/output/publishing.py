"""The way from an outline to a file's bytes."""

import re
from collections.abc import Mapping
from pathlib import Path

from docgen.outline import Document
from docgen.output.style import read_style
from docgen.output.templating import MAIN, fill
from dsl.diagnostics import fault
from dsl.source import Source


def publish(
    document: Document,
    format: str,
    attachments: Mapping[str, Source],
    style_file: Path | None,
    templates: Path | None,
) -> bytes:
    if format not in MAIN:
        raise fault(f"there is no document format `{format}`", f"use one of {', '.join(MAIN)}")
    style = read_style(style_file)
    text = fill(
        format,
        templates,
        cover=document.cover,
        chapters=document.chapters,
        style=style,
        attachments=list(attachments),
    )
    if format == "pdf":
        from docgen.output.pdf import typeset

        return typeset(text, document.cover.dated, list(attachments.values()), style, templates)
    return (re.sub(r"\n{3,}", "\n\n", re.sub(r"[ ]+\n", "\n", text)).strip() + "\n").encode()
