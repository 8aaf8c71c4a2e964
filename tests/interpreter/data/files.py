"""Writes small invented data files, and reads them back as plain values."""

import zipfile
from datetime import date
from xml.sax.saxutils import escape

import numpy as np
import pytest

from dsl.diagnostics import IdxError
from interpreter.data import open_data
from interpreter.days import iso

PRICES = "date,id,close\n2020-01-02,A,10\n2020-01-03,A,11\n2020-01-02,B,20\n2020-01-03,B,21\n"
_SHEET_ML = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def folder(path, files):
    """Opens a folder of files, given as text, bytes, or sheets of rows by name."""
    for name, content in files.items():
        file = path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            write_workbook(file, content)
        else:
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_data(path)


def write_workbook(path, sheets):
    def cell(value):
        if isinstance(value, bool):
            return f'<c t="b"><v>{int(value)}</v></c>'
        if isinstance(value, date):
            return f'<c s="1"><v>{(value - date(1899, 12, 30)).days}</v></c>'
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>' if value else "<c/>"
        return f"<c><v>{value}</v></c>"

    def relations(kind, targets):
        each = (
            f'<Relationship Id="r{n}" Type="{_RELATIONS}/{kind}" Target="{t}"/>'
            for n, t in enumerate(targets)
        )
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'

    names = "".join(f'<sheet name="{name}" sheetId="{n + 1}" r:id="r{n}"/>' for n, name in enumerate(sheets))
    formats = '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>'
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("_rels/.rels", relations("officeDocument", ["xl/workbook.xml"]))
        book.writestr(
            "xl/workbook.xml",
            f'<workbook {_SHEET_ML} xmlns:r="{_RELATIONS}"><sheets>{names}</sheets></workbook>',
        )
        book.writestr("xl/styles.xml", f"<styleSheet {_SHEET_ML}>{formats}</styleSheet>")
        targets = [f"worksheets/{n}.xml" for n in range(len(sheets))]
        book.writestr("xl/_rels/workbook.xml.rels", relations("worksheet", targets))
        for target, rows in zip(targets, sheets.values(), strict=True):
            data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            book.writestr(f"xl/{target}", f"<worksheet {_SHEET_ML}><sheetData>{data}</sheetData></worksheet>")


def files_read(data):
    return [one.file for table in data.readings() for one in table.files]


def plain(values):
    return [None if value != value else value for value in values.tolist()]


def closes(data, grid="close"):
    prices = data.prices()
    cells = getattr(prices, grid)
    return {
        security: {
            iso(prices.days[row]): cells[row, column] for row in np.flatnonzero(~np.isnan(cells[:, column]))
        }
        for column, security in enumerate(prices.ids)
    }


def actions(data):
    """Each as (day, id, type, *the terms that it has)."""
    found, ids = data.actions(), data.prices().ids
    terms = (found.amounts, found.currencies, found.ratios, found.prices, found.other_ids)
    return [
        (iso(day), ids[column], kind, *(term for term in rest if term is not None))
        for day, column, kind, *rest in zip(
            found.days, found.columns, found.types, *map(plain, terms), strict=True
        )
    ]


def histories(found):
    return {
        key: dict(zip(map(iso, each.days), each.values.tolist(), strict=True)) for key, each in found.items()
    }


def refusal(read, *arguments):
    with pytest.raises(IdxError) as caught:
        read(*arguments)
    assert all(diagnostic.remedy for diagnostic in caught.value.diagnostics)
    return str(caught.value)


def warnings(data):
    return "\n".join(map(str, data.warnings))
