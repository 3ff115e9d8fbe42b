"""The same rows, saved in each format of workbook."""

import io
import struct
import uuid
import zipfile
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt

from fedlink.core.terms import local_name, text_of


class Cell(NamedTuple):
    value: object
    number_format: str = ""
    link: str = ""
    # The rows that it is merged over.
    height: int = 1


def column(triples, name):
    return [text_of(value) for _, predicate, value in sorted(triples) if local_name(predicate) == name]


def cells_of(rows):
    for row, values in enumerate(rows):
        for index, value in enumerate(values):
            if value is not None:
                yield row, index, value if isinstance(value, Cell) else Cell(value)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows, edit=lambda book: None):
    book = openpyxl.Workbook()
    sheet = book.active
    for row, index, cell in cells_of(rows):
        written = sheet.cell(row + 1, index + 1, cell.value)
        written.number_format = cell.number_format or written.number_format
        written.hyperlink = cell.link or None
        if cell.height > 1:
            sheet.merge_cells(None, row + 1, index + 1, row + cell.height, index + 1)
    edit(book)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, index, cell in cells_of(rows):
        usual = "DD.MM.YYYY" if isinstance(cell.value, date) else "General"
        style = xlwt.easyxf(num_format_str=cell.number_format or usual)
        sheet.write_merge(row, row + cell.height - 1, index, index, cell.value, style)
    # xlwt writes no hyperlinks, so their records go before the sheet's last one.
    links = b"".join(
        hyperlink_record(row, index, cell.link) for row, index, cell in cells_of(rows) if cell.link
    )
    records = sheet.get_biff_data()
    sheet.get_biff_data = lambda: records[:-4] + links + records[-4:]
    return saved(book)


def hyperlink_record(row, index, address):
    link, url = (uuid.UUID(f"79eac9{kind}-baf9-11ce-8c82-00aa004ba90b").bytes_le for kind in ("d0", "e0"))
    text = (address + "\0").encode("utf-16-le")
    body = struct.pack("<4H16sII16sI", row, row, index, index, link, 2, 3, url, len(text)) + text
    return struct.pack("<HH", 0x01B8, len(body)) + body


def ods(rows, after=""):
    def element(value):
        if value is None:
            return "<table:covered-table-cell/>"
        value, number_format, link, height = value if isinstance(value, Cell) else Cell(value)
        text, kind = escape(str(value)), '"string"'
        if isinstance(value, date):
            kind = f'"date" office:date-value="{value}"'
        elif isinstance(value, int | float):
            kind, decimals = f'"float" office:value="{value}"', len(number_format.partition(".")[2])
            text = f"{value:0{len(number_format)}.{decimals}f}" if number_format else text
        elif value.startswith("="):
            kind += f" table:formula={quoteattr('of:' + value)}"
        text = f"<text:a xlink:href={quoteattr(link)}>{text}</text:a>" if link else text
        attributes = f'office:value-type={kind} table:number-rows-spanned="{height}"'
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(element, row))}</table:table-row>" for row in rows)
    oasis = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{oasis}:{name}:1.0"' for name in ("office", "table", "text"))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{oasis}:manifest:1.0"/>',
            "content.xml": f'<office:document-content {spaces} xmlns:xlink="http://www.w3.org/1999/xlink">'
            f'<office:body><office:spreadsheet><table:table table:name="Sheet">{body}{after}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part)
    return content.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_part(content, edit, name="xl/worksheets/sheet1.xml"):
    parts = parts_of(content)
    return zipped(parts | {name: edit(parts[name])})
