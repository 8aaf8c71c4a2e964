"""Tells a source's format from its content, whatever it is called."""

from pathlib import Path

from interpreter.data.formats.decoding import unpacked
from interpreter.data.formats.header import without
from interpreter.data.formats.sheet import Sheet, blank_rows
from interpreter.data.formats.workbook import read_workbook
from interpreter.data.journal import FileReading
from interpreter.data.source import Source

_WORKBOOK_PARTS = (b"xl/workbook.", b"opendocument.spreadsheet")


def load(source: Source) -> Sheet:
    try:
        sheet = _load_file(source) if isinstance(source.content, Path) else _load_frame(source)
    except OSError as error:
        remedy = "check that it exists, that you may read it, and that no other program has locked it"
        raise source.fault(f"the file cannot be opened: {error.strerror}", remedy) from None
    source.note(rows=len(sheet))
    return sheet


def _begin(source: Source, kind: str) -> None:
    source.journal.begin(source.layout.table, FileReading(source.label, kind))
    if source.options.sheet and kind != "workbook":
        raise source.fault("a `sheet` is stated, but this is not a workbook", "remove that setting")


def _load_frame(source: Source) -> Sheet:
    from interpreter.data.formats.frames import read_frame

    _begin(source, "DataFrame")
    sheet = read_frame(source, source.content)
    return without(sheet, blank_rows(sheet))


def _load_file(source: Source) -> Sheet:
    with source.content.open("rb") as file:
        is_parquet = file.read(4) == b"PAR1"
    if is_parquet:
        from interpreter.data.formats.arrow import read_parquet

        _begin(source, "Parquet")
        sheet = read_parquet(source)
        return without(sheet, blank_rows(sheet))
    raw = source.content.read_bytes()
    if raw.startswith(b"\xd0\xcf\x11\xe0") or (
        raw.startswith(b"PK") and any(p in raw for p in _WORKBOOK_PARTS)
    ):
        _begin(source, "workbook")
        return read_workbook(source)
    from interpreter.data.formats.delimited import read_delimited

    _begin(source, "text")
    return read_delimited(source, unpacked(source, raw))
