"""The address in a HYPERLINK formula."""

import re
from collections.abc import Callable, Mapping

from fedlink.files.tables.lines import Line

_STRING = r'"(?:[^"]|"")*+"'
_PIECE = rf"{_STRING}|\[?\.?\$?[A-Z]{{1,3}}\$?[0-9]{{1,7}}\]?"
_JOINED = rf"(?:{_PIECE})(?: *& *(?:{_PIECE}))*+"
_CONCATENATED = rf"(?:_xlfn\.)?CONCAT(?:ENATE)?\( *(?:{_PIECE})(?: *[,;] *(?:{_PIECE}))*+ *\)"
_FORMULA = re.compile(rf"(?is)(?:of:)?=? *HYPERLINK\( *({_CONCATENATED}|{_JOINED}) *(?:[,;] *(.*?) *)?\)")


def calls_hyperlink(formula: str) -> bool:
    return "HYPERLINK(" in formula.upper()


def parse_hyperlink(formula: str, text_at: Callable[[int, int], str] | None = None) -> tuple[str, str] | None:
    """The address, and the text if that is a constant. `text_at` gives a cell by its row and column."""
    if not (found := _FORMULA.fullmatch(formula)):
        return None
    address = ""
    for piece in re.findall(_PIECE, found[1], re.IGNORECASE):
        if piece.startswith('"'):
            address += _unquoted(piece)
        elif not text_at:
            return None
        # With its cell empty, the address is the same on every such row.
        elif part := text_at(*position(piece)):
            address += part
        else:
            return "", ""
    return address, _unquoted(found[2]) if re.fullmatch(_STRING, found[2] or "") else ""


def position(reference: str) -> tuple[int, int]:
    """The row from 1 and the column from 0 of a reference such as `$B7`."""
    column = 0
    for letter in re.sub("[^A-Z]", "", reference.upper()):
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(re.sub("[^0-9]", "", reference)), column - 1


def _unquoted(string: str) -> str:
    return string[1:-1].replace('""', '"')


def add_formula_links(
    name: str, lines: list[Line], formulas: Mapping[tuple[int, int], str], notices: list[str]
) -> None:
    """Add to a sheet's lines the addresses in these formulas, which are by row and column."""
    rows = {line.number: line for line in lines}
    any_unread = False
    for (row, column), formula in formulas.items():
        found = parse_hyperlink(formula, lambda r, c: rows[r].cell(c) if r in rows else "")
        any_unread = any_unread or not found
        if found and (line := rows.get(row)) and line.hyperlinks is not None and line.shown is not None:
            line.hyperlinks[column], text = found
            if not line.cell(column):
                # The formula has no saved result.
                line.shown[column] = text or found[0]
    if any_unread:
        notices.append(
            f"{name}: some HYPERLINK formulas work out their address in a way that fedlink cannot follow. "
            "To use those addresses, put them in a column of their own."
        )
