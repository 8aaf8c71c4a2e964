"""The way from an outline to a file's bytes."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from docgen.outline import Document
from docgen.output.style import read_style
from docgen.output.templating import MAIN, fill
from dsl.diagnostics import fault
from dsl.source import Source


def publish(
    document: Document,
    format: str,
    attachments: Sequence[tuple[str, Source]],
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
        attachments=_file_names(name for name, _ in attachments),
    )
    if format == "pdf":
        from docgen.output.pdf import typeset

        return typeset(text, document.cover.dated, [source for _, source in attachments], style, templates)
    return (re.sub(r"\n{3,}", "\n\n", re.sub(r"[ ]+\n", "\n", text)).strip() + "\n").encode()


def _file_names(paths: Iterable[str]) -> list[str]:
    """A PDF takes only relative paths that stay below its root, and each of them once."""
    names: list[str] = []
    for path in paths:
        name = "/".join(part for part in re.split(r"[/\\:]", path) if part.strip(".")) or "rulebook.idx"
        names.append(f"{len(names)}/{name}" if name in names else name)
    return names
