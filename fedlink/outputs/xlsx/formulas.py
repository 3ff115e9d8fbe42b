"""What is left to mend once the formulas of some cells are gone."""

import re
from collections.abc import Collection, Iterator
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator

from fedlink.outputs.xlsx.areas import reference_to
from fedlink.outputs.xlsx.markup import Edit, Element, encoded, parsed, tag_at
from fedlink.outputs.xlsx.package import Package
from fedlink.outputs.xlsx.sheet import Formula, Sheet

_CLOSING = re.compile(rb"</(?:[\w.-]+:)?f\s*>")


def unsharing(sheet: Sheet, dropped: Collection[tuple[int, int]]) -> Iterator[Edit]:
    """Cells may share a formula that only one of them spells out. If that one goes, each gets its own."""
    lost = {}
    for row, column in dropped:
        formula = sheet.formulas[column][row]
        if formula.group is not None and (text := _element(sheet, formula).text):
            lost[formula.group] = Translator(f"={text}", reference_to(row, column))
    for column, formulas in sheet.formulas.items():
        for row, formula in formulas.items():
            if formula.group in lost and (row, column) not in dropped:
                text, old = (
                    lost[formula.group].translate_formula(reference_to(row, column)),
                    _element(sheet, formula),
                )
                own = encoded(f"<{old.tag}>{escape(text[1:])}</{old.tag}>")
                yield Edit(formula.start, formula.start + len(old.document), own)


def _element(sheet: Sheet, formula: Formula) -> Element:
    opening = tag_at(sheet.document, formula.start)
    closing = None if opening.endswith(b"/>") else _CLOSING.search(sheet.document, formula.start)
    return parsed(sheet.document[formula.start : closing.end()] if closing else opening)


def drop_from_chain(package: Package, sheet_id: str, dropped: Collection[tuple[int, int]]) -> None:
    """Excel takes a workbook for damaged if its order of calculation lists a cell with no formula."""
    references = {reference_to(row, column) for row, column in dropped}
    for part in package.related(package.workbook, "calcChain").values():
        edits, any_kept = [], False
        # An entry that names no sheet is on that of the entry before it.
        sheet = last_kept_sheet = ""
        for entry in package.root(part).all("c"):
            sheet = entry.get("i", sheet)
            if sheet == sheet_id and entry.get("r") in references:
                edits.append(entry.removed())
                continue
            if sheet != last_kept_sheet:
                edits.append(entry.with_attributes(i=sheet))
            any_kept, last_kept_sheet = True, sheet
        if any_kept:
            package.edit(part, edits)
        else:
            package.remove(part)
