"""Where a table starts, and what its columns are called."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from fedlink.core.errors import InputError
from fedlink.files.faults import quoted
from fedlink.files.minting import iri_in
from fedlink.files.tables.lines import Grid, Line
from fedlink.files.tables.spelling import MISSING, tidy

ID_NAMES = ("id", "@id", "uri", "iri", "identifier")

_LIST_HEADERS = ("name", "label", "author", "place", "title")
_SEARCHED_ROWS = 50
_NUMERIC = re.compile(r"[-+]?[0-9][0-9.,/-]*")
_YEAR = re.compile(r"(19|20)[0-9]{2}")
_USUAL_WORDS = re.compile(
    r"(?i)(?<![^\W_])(id|uri|iri|url|(first|last|sur|fore|nach|vor|place)?name|label|title|author|creator|artist"
    r"|person|place|town|city|country|state|year|date|born|died|number|code|type|description|notes?|publisher"
    r"|isbn|issn|titel|titre|título|titolo|autor|auteur|nom|nome|nombre|naam|ort|ville|jahr|année|año)s?(?![^\W_])"
)
_ADD_A_HEADER = "Add a first row that names the columns."


class NoSuchColumn(InputError):
    """A column that the user named is not in the table."""

    flag = wanted = ""


def find_header(name: str, grid: Grid, id_column: str | None) -> int:
    """The index of the header among the lines, past any title, export details or row of group names."""
    lines = grid.lines[:_SEARCHED_ROWS]
    if not lines:
        raise InputError(f"{name} is empty.", "Export or save it again.")
    if grid.is_headed:
        return 0
    rows = [[tidy(cell) for cell in line.cells] for line in lines]
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) * 3 // 4]
    wide = [index for index, width in enumerate(widths) if 2 * width > usual] or [0]
    telling = {*ID_NAMES, tidy(id_column or "id").casefold()}
    for index in wide:
        if widths[index] >= usual - 1 and telling & {cell.casefold() for cell in rows[index]}:
            set_apart = lines[index].number - lines[0].number > index and not any(map(_is_value, rows[index]))
            # Under a row that could as well be the header, "ID" is a state or a country.
            rivals = [row for row in rows[:index] if len(set(filter(None, row))) >= widths[index]]
            if set_apart or all(any(map(_is_value, row)) or row[0].endswith(":") for row in rivals):
                return index
            break
    if _is_one_column(grid, widths):
        return 0
    index = next((i for i in wide if not _is_preamble(i, lines, rows, widths)), wide[0])
    if _is_data(rows[index], rows[index + 1 :]):
        raise InputError(
            f"{name} seems to have no header: {grid.place(lines[index])} holds values such as "
            f"{quoted(next(filter(_is_value, rows[index])))}.",
            _ADD_A_HEADER,
        )
    return index


def doubt_about_header(name: str, grid: Grid, start: int) -> str | None:
    """A notice, if nothing sets the header apart from the rows: it may be the first of them."""
    header, *rows = ([tidy(c) for c in line.cells] for line in grid.lines[start : start + _SEARCHED_ROWS])
    if grid.is_headed or not rows:
        return None
    columns = [(cell, _filled(rows, index)) for index, cell in enumerate(header)]
    # Such a word counts for less within a value such as "Cape Town".
    named = [
        bool(_USUAL_WORDS.fullmatch(cell) or (_USUAL_WORDS.search(cell) and not cell.istitle()))
        and cell not in below
        and len(cell.split()) <= 2
        for cell, below in columns
    ]
    if any(named) or any(_stands_out(cell, below) for cell, below in columns):
        return None
    if 2 * sum(bool(_USUAL_WORDS.search(cell)) for cell in header) > len(header):
        return None
    shown = ", ".join(quoted(cell, 30) for cell in list(filter(None, header))[:3])
    return (
        f"{name}: took {grid.place(grid.lines[start])} ({shown}) as the header. "
        f"If it is a row of data, it is not linked. {_ADD_A_HEADER}"
    )


def is_usual_header(cell: str) -> bool:
    return _USUAL_WORDS.fullmatch(cell) is not None


def _filled(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows if index < len(row) and row[index] and row[index] not in MISSING]


def _stands_out(cell: str, below: list[str]) -> bool:
    """Whether the cell is a word above numbers, or is in lower case above capitals."""
    if (
        not below
        or not cell[:1].isalpha()
        or cell in MISSING
        or cell.casefold() in ("unknown", "none", "n.d.")
    ):
        return False
    if not re.search(r"\d", cell) and all(re.search(r"\d", other) for other in below):
        return True
    return cell.islower() and not any(other[0].islower() for other in below) and not re.search(r"\d", cell)


def _is_one_column(grid: Grid, widths: list[int]) -> bool:
    """One word above rows of uneven width heads a list whose commas are not quoted."""
    first = grid.lines[0].cells
    word = tidy(first[0]).casefold()
    return len(first) == 1 and " " not in word and (word in _LIST_HEADERS or 1 in widths[2:])


def _is_value(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell) or iri_in(cell))


def _is_preamble(index: int, lines: list[Line], rows: list[list[str]], widths: list[int]) -> bool:
    if index + 2 >= len(rows):
        return False
    first = next(filter(None, rows[index]))
    if first.endswith(":") or first.startswith("# "):
        return widths[index] < max(widths) or any(map(_is_value, rows[index]))
    gap = next((i for i in range(index + 1, len(lines)) if lines[i].number > lines[i - 1].number + 1), None)
    if gap and widths[gap] > max(widths[index:gap]) and not any(map(_is_value, rows[gap])):
        return True
    below, further = rows[index + 1], rows[index + 2]
    names_below = all(below[: widths[index + 1]]) and not any(map(_is_value, below))
    vague = len(set(filter(None, rows[index]))) < widths[index + 1]
    return vague and names_below and any(map(_is_value, further))


def _is_data(row: list[str], below: list[list[str]]) -> bool:
    values = [
        cell
        for column, cell in enumerate(row)
        if cell and below and all(_is_value(other[column]) for other in below if other[column:][:1] > [""])
    ]
    if not values or not all(map(_is_value, values)):
        return False
    # Years head columns of figures, but not columns of years.
    years = [_filled(below, column) for column, cell in enumerate(row) if _YEAR.fullmatch(cell)]
    over_years = [cells and all(re.fullmatch("1[0-9]{3}|20[0-9]{2}", c) for c in cells) for cells in years]
    is_named = any(map(_USUAL_WORDS.fullmatch, row))
    return not all(map(_YEAR.fullmatch, values)) or (all(over_years) and not is_named)


def column_names(cells: Sequence[str], width: int) -> list[str]:
    """A name for each column; no two are the same."""
    names: dict[str, None] = {}
    for index in range(width):
        name = base = (tidy(cells[index]) if index < len(cells) else "") or f"column {index + 1}"
        copies = 1
        while name in names:
            copies += 1
            name = f"{base} {copies}"
        names[name] = None
    return list(names)


def find_column(name: str, names: Sequence[str], given: str, flag: str) -> str:
    wanted = tidy(given)
    folded = {column.casefold(): column for column in reversed(names)}
    if found := wanted if wanted in names else folded.get(wanted.casefold()):
        return found
    # A column of JSON, such as properties.name, may be called by the end of its name.
    if len(ending := [own for key, own in folded.items() if key.endswith("." + wanted.casefold())]) == 1:
        return ending[0]
    close = get_close_matches(wanted.casefold(), folded, n=1)
    listed = ", ".join(map(quoted, names[:30]))
    guess = f"Did you mean {quoted(folded[close[0]])}? " if close else ""
    error = NoSuchColumn(f"{name} has no column {quoted(wanted)}.", f"{guess}Give {flag} one of: {listed}.")
    error.flag, error.wanted = flag, given
    raise error
