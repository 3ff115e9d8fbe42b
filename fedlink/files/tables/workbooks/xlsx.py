"""An XLSX workbook. openpyxl streams the values; what it keeps from a streamed sheet is read beside it."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.formula.translate import Translator
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader

from fedlink.files import limits
from fedlink.files.tables.hyperlinks import add_formula_links, calls_hyperlink, position
from fedlink.files.tables.lines import Grid, Line, Merge, bounded
from fedlink.files.tables.workbooks.days import as_calc_shows, without_excels_leap_day
from fedlink.files.tables.workbooks.sheets import SNIFFED_ROWS, open_archive, sheet_line

_EMPTY_CELL, _EMPTY_ROW = (
    re.compile(rb"<(?:\w+:)?%b [^<>]*+(?:(?<=/)>|>\s*</(?:\w+:)?%b>)" % (tag, tag)) for tag in (b"c", b"row")
)
_UNPLACED = re.compile(rb"<(?:\w+:)?(?:c|row)(?=[ />])(?![^<>]*? r=)")
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_BEYOND_VALUES = re.compile(rb"(?i)mergeCell|hyperlink")
_STRICT_NAME = re.compile(rb"""((?:xmlns(?::\w+)?|Type)\s*=\s*["']http://)purl\.oclc\.org/ooxml/(\w+)/""")
_SAVED_BY_CALC = re.compile(rb'<fileVersion [^>]*appName="Calc"')
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


class Xlsx:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        archive = open_archive(name, content)
        self._is_from_calc = bool(_SAVED_BY_CALC.search(archive.read("xl/workbook.xml")))
        self._archive = _for_openpyxl(archive)
        # Not load_workbook: only the reader tells which part of the archive holds a sheet.
        reader = ExcelReader(self._archive, read_only=True, data_only=True, keep_links=False)
        reader.read()
        self.parts: dict[str, str] = {entry.name: part.target for entry, part in reader.parser.find_sheets()}
        self._worksheets: dict[str, Any] = {sheet.title: sheet for sheet in reader.wb.worksheets}
        self.sheets = {title: sheet.sheet_state == "visible" for title, sheet in self._worksheets.items()}
        for sheet in self._worksheets.values():
            # Some programs state a wrong size.
            sheet.reset_dimensions()

    def size(self, title: str) -> int:
        rows = islice(self._worksheets[title].iter_rows(values_only=True), SNIFFED_ROWS)
        return sum(cell is not None for row in rows for cell in row)

    def read(self, title: str, notices: list[str]) -> Grid:
        archive, part = zipfile.ZipFile(self._archive), self.parts[title]
        document = archive.read(part)
        if _UNCALCULATED.search(document.replace(b't="str"><f', b"><f")):
            notices.append(
                f"{self._name}: some formulas have no saved result, and count as empty. "
                "To use them, open the workbook in a spreadsheet program and save it."
            )
        lines = bounded(self._name, self._lines(title))
        if not _BEYOND_VALUES.search(document):
            return Grid(lines, unit="row", sheet=title)
        relations = get_rels_path(part)  # type: ignore[no-untyped-call, unused-ignore]
        targets = get_dependents(archive, relations) if relations in archive.namelist() else []
        marks = _Marks(document, {target.id: target.Target for target in targets})
        for line in lines:
            if line.hyperlinks is not None:
                line.hyperlinks.update(marks.hyperlinks_in(line))
        add_formula_links(self._name, lines, marks.formulas, notices)
        return Grid(lines, unit="row", sheet=title, merges=marks.merges)

    def _lines(self, title: str) -> Iterator[Line]:
        for number, row in enumerate(self._worksheets[title].iter_rows(), 1):
            if number > limits.ROWS:
                raise limits.too_big(self._name, f"a table may have {limits.ROWS:,} rows")
            if row:
                yield sheet_line(number, map(self._value, row), {})

    def _value(self, cell: Any) -> tuple[Any, str]:
        """The cell's value and number format."""
        if isinstance(cell.value, int | float):
            return cell.value, cell.number_format
        return as_calc_shows(without_excels_leap_day(cell.value)) if self._is_from_calc else cell.value, ""


def _for_openpyxl(archive: zipfile.ZipFile) -> io.BytesIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as written:
        for name in dict.fromkeys(archive.namelist()):
            if not name.startswith("xl/media/"):
                written.writestr(name, _without_empty_cells(_with_usual_namespaces(archive.read(name))))
    return copy


def _with_usual_namespaces(part: bytes) -> bytes:
    """Excel's "Strict Open XML" has the same elements under other names, which openpyxl does not know."""
    if b"purl.oclc.org/ooxml" not in part:
        return part
    return _STRICT_NAME.sub(rb"\1schemas.openxmlformats.org/\2/2006/", part)


def _without_empty_cells(part: bytes) -> bytes:
    """openpyxl fills each row up to its last cell, which may be a styled one thousands of columns out."""
    # A cell that does not name its place comes after the one before, which must then stay.
    is_sheet = b"sheetData" in part and not _UNPLACED.search(part)
    return _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", part)) if is_sheet else part


class _Marks:
    """A sheet's merged cells, hyperlinks and HYPERLINK formulas."""

    def __init__(self, document: bytes, targets: dict[str | None, str]) -> None:
        self.merges: list[Merge] = []
        self.formulas: dict[tuple[int, int], str] = {}
        self._by_row: dict[int, dict[int, str]] = defaultdict(dict)
        self._ranges: list[tuple[Merge, str]] = []
        self._shared: dict[str | None, Translator] = {}
        for _, element in iterparse(io.BytesIO(document)):
            match element.tag.rpartition("}")[2]:
                case "c" if (formula := element.find("{*}f")) is not None and "r" in element.attrib:
                    self._add_formula(element.attrib["r"], formula.text or "", formula.get("si"))
                case "row":
                    element.clear()
                case "mergeCell":
                    self.merges.append(_range(element.attrib["ref"]))
                case "hyperlink" if address := targets.get(element.get(_RELATION_ID)):
                    fragment = element.get("location")
                    self._add_link(
                        _range(element.attrib["ref"]), f"{address}#{fragment}" if fragment else address
                    )

    def _add_formula(self, reference: str, formula: str, group: str | None) -> None:
        if calls_hyperlink(formula):
            self.formulas[position(reference)] = formula
            if group:
                self._shared[group] = Translator("=" + formula, reference)
        elif not formula and group in self._shared:
            self.formulas[position(reference)] = self._shared[group].translate_formula(reference)

    def _add_link(self, cells: Merge, address: str) -> None:
        if cells.top == cells.bottom:
            self._by_row[cells.top][cells.left] = address
        else:
            self._ranges.append((cells, address))

    def hyperlinks_in(self, line: Line) -> dict[int, str]:
        spanning = {c.left: address for c, address in self._ranges if c.top <= line.number <= c.bottom}
        return spanning | self._by_row.get(line.number, {})


def _range(reference: str) -> Merge:
    first, _, last = reference.partition(":")
    (top, left), (bottom, right) = position(first), position(last or first)
    return Merge(top, bottom, left, right)
