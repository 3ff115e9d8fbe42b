"""Excel's tables and filters. Their buttons sort only the columns inside them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from xml.sax.saxutils import escape

from fedlink.outputs.xlsx.areas import Area, area_of, widened
from fedlink.outputs.xlsx.markup import Edit, Element, empty_element
from fedlink.outputs.xlsx.package import Package

# The hidden names under which a workbook repeats the range of a filter, or of a saved view's filter.
_FILTER_NAMES = ("_FilterDatabase", ".wvu.FilterData")


class ExcelTable:
    """What "Format as Table" makes."""

    def __init__(self, package: Package, part: str) -> None:
        self._package, self._part = package, part
        self._root = package.root(part)
        self._columns = self._root.all("tableColumn")
        self._edits: list[Edit] = []
        self.name = self._root.get("displayName")
        self.area = area_of(self._root.get("ref"))
        self.header_row = self.area.top if self._root.get("headerRowCount") != "0" else None
        self.totals_row = self.area.bottom if self._root.get("totalsRowCount", "0") != "0" else None

    def widen(self, headers: Mapping[int, str]) -> dict[int, str]:
        """Take in the next columns. Returns their names, which their header cells must then hold exactly."""
        names = _unique(headers, [column.get("name") for column in self._columns])
        first_id = max(int(column.get("id")) for column in self._columns) + 1
        added: list[dict[str, object]] = [
            {"id": number, "name": name.replace("\n", "_x000a_")}
            for number, name in enumerate(names.values(), first_id)
        ]
        for part in self._package.related(self._part, "queryTable").values():
            self._package.edit(part, _with_unbound_fields(self._package.root(part), added))
        last = self._columns[-1]
        self._edits += [
            self._root.with_attributes(ref=widened(self._root.get("ref"), max(headers))),
            *widening_filters(self._root, self.area, max(headers)),
            self._root.all("tableColumns")[0].with_attributes(count=len(self._columns) + len(added)),
            last.followed_by("".join(empty_element(last.tag, column) for column in added)),
        ]
        self._package.edit(self._part, self._edits)
        return names

    def drop_formulas(self, columns: Collection[int]) -> None:
        """Otherwise Excel would fill the new rows of these columns with their old formulas."""
        for index, column in enumerate(self._columns, self.area.left):
            if index in columns and (formulas := column.all("calculatedColumnFormula")):
                self._edits += [formula.removed() for formula in formulas]
                self._package.edit(self._part, self._edits)


def widening_filters(root: Element, area: Area, right: int) -> Iterator[Edit]:
    """The edits by which the filters and the remembered sorting of an area reach to this column."""
    for element in (*root.all("autoFilter"), *root.all("sortState")):
        reference = element.get("ref")
        if reference and area_of(reference).overlaps(area) and not element.is_set("columnSort"):
            yield element.with_attributes(ref=widened(reference, right))


def widening_filter_names(workbook: Element, sheet_index: int, area: Area, right: int) -> Iterator[Edit]:
    for name in workbook.all("definedName"):
        if name.get("name").endswith(_FILTER_NAMES) and name.get("localSheetId") == str(sheet_index):
            sheet, mark, reference = name.text.strip().rpartition("!")
            # A name whose cells were deleted ends in #REF!.
            if reference and area_of(reference).overlaps(area):
                yield name.with_content(escape(sheet + mark + widened(reference, right)))


def _unique(headers: Mapping[int, str], taken: Sequence[str]) -> dict[int, str]:
    """Excel refuses a table in which two names are the same but for their case."""
    used, names = {name.casefold() for name in taken}, {}
    for index, header in headers.items():
        name, copies = header, 1
        while name.casefold() in used:
            copies += 1
            name = f"{header} {copies}"
        used.add(name.casefold())
        names[index] = name
    return names


def _with_unbound_fields(query: Element, columns: Sequence[dict[str, object]]) -> Iterator[Edit]:
    """A table that a query fills lists its columns once more. Each of `columns` gets the id of its field."""
    for refresh in query.all("queryTableRefresh"):
        fields = refresh.all("queryTableField")
        first_id = max(int(refresh.get("nextId", "1")), *(int(field.get("id")) + 1 for field in fields))
        added = ""
        for number, column in enumerate(columns, first_id):
            column.update(uniqueName=column["id"], queryTableFieldId=number)
            added += empty_element(
                fields[-1].tag, {"id": number, "dataBound": 0, "tableColumnId": column["id"]}
            )
        unbound = int(refresh.get("unboundColumnsRight", "0")) + len(columns)
        yield refresh.with_attributes(nextId=first_id + len(columns), unboundColumnsRight=unbound)
        yield refresh.all("queryTableFields")[0].with_attributes(count=len(fields) + len(columns))
        yield fields[-1].followed_by(added)
