"""One spelling for the cells of a table, however the spreadsheet or the locale wrote them.

A single cell such as 1,250 or 01/02/2024 can be read in two ways, so the column decides, then the
rest of the table. What is still open is never guessed.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from dateutil.parser import parserinfo

from fedlink.errors import InputError
from fedlink.files.faults import quoted
from fedlink.files.options import FileOptions

_MOSTLY = 0.8
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\ufeff]")
_FORCED_TEXT = re.compile(r"""="([^"]*)"|'([0-9]+|[-+=@].*)""")
_MISSING = frozenset(
    {"N/A", "n/a", "NULL", "null", "NaN", "nan", "NaT", "<NA>", "\\N", "-", "--", "–", "—", "?"}
    | {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
)
# These are also a country code and a word, so they count only among numbers and dates.
_MISSING_QUANTITY = frozenset({"NA", "None", "."})
# With one width all down a column, these are telephone or company numbers.
_SPACED_CODE = re.compile(r"[0-9]{3}( [0-9]{3})+")
_ROUNDED_CODE = re.compile(r"[1-9][.,][0-9]{1,5}E\+1[1-5]")


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{2}})*{group}[0-9]{{3}})+"
    spaced = r"[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+"
    return re.compile(
        rf"(-?)({grouped}|{spaced}|[0-9]+|(?={mark}))(?:{mark}([0-9]+))?([eE][-+][0-9]{{1,2}})?"
    )


_NUMBERS = {"point": _number_pattern(r"\.", ","), "comma": _number_pattern(",", r"\.")}
_UNIT = re.compile(r"([$€£¥] ?)?(.*?)( ?[$€£¥%]| [A-Za-z]{1,3})?")
_ERAS = ("BC", "BCE", "AD", "CE")
_ACCOUNTANTS_MINUS = re.compile(r"\(([0-9]+[.,][0-9.,]+)\)|([0-9]+[.,][0-9.,]+)-")
_TIME = r"(?:[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.0+)?)?(?: ?([AP]M))?)?"
_YEAR_FIRST = re.compile(
    rf"([0-9]{{4}})(?:[-/年]|\. ?)([0-9]{{1,2}})(?:[-/月]|\. ?)([0-9]{{1,2}})[日.]?{_TIME}"
)
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{4}}){_TIME}")
_DAY, _MONTH = r"([0-9]{1,2})(?:st|nd|rd|th|\.)?", r"([A-Za-z]{3,9})\.?"
_DAY_MONTH = re.compile(rf"(?:[A-Za-z]+, )?{_DAY}[ -]{_MONTH},?[ -]([0-9]{{4}}){_TIME}")
_MONTH_DAY = re.compile(rf"(?:[A-Za-z]+, )?{_MONTH} {_DAY},? ([0-9]{{4}}){_TIME}")
_SHORT_YEAR = re.compile(
    r"[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}|[0-9]{2}\.[0-9]{2}\.[0-9]{2}|[0-9]+-[A-Za-z]{3}-[0-9]{2}"
)
_MONTHS = parserinfo()
_NAMES_A_DATE = re.compile(
    r"(?i:(?<![a-z])(birthdate|date|datum|fecha|born|died|published|issued)(?![a-z]))|Date"
)
_SERIAL_DAY = re.compile(r"[1-5][0-9]{4}")
_DAY_ZERO = date(1899, 12, 30)


def tidy(cell: str) -> str:
    """A cell's text without what a person would not see in it."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    cell = " ".join(cell.split())
    if cell.startswith(("=", "'")) and (found := _FORCED_TEXT.fullmatch(cell)):
        return (found[1] or found[2] or "").strip()
    return cell


def as_number(cell: str, mark: str) -> str | None:
    if len(cell) > 40:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-") if not set(cell) & set("²³¹") else cell
    if found := _ACCOUNTANTS_MINUS.fullmatch(cell):
        cell = "-" + (found[1] or found[2])
    before, bare, after = unit.groups("") if (unit := _UNIT.fullmatch(cell)) else ("", "", "")
    if not (found := _NUMBERS[mark].fullmatch(bare)) or not (found[2] or found[3]):
        return None
    sign, whole, fraction, exponent = found.groups("")
    whole = re.sub("[^0-9]", "", whole) or "0"
    if exponent:
        whole, _, fraction = f"{Decimal(f'{whole}.{fraction}{exponent}'):f}".partition(".")
    # A leading zero marks a code, such as the class number 005.10.
    if whole == "0" or not whole.startswith("0"):
        fraction = fraction.rstrip("0")
    return f"{before}{sign}{whole}{'.' * bool(fraction)}{fraction}{after}"


def as_date(cell: str, order: str) -> str | None:
    if found := _YEAR_FIRST.fullmatch(cell):
        year, month, day = found.group(1, 2, 3)
    elif found := _YEAR_LAST.fullmatch(cell):
        day, month, year = found.group(1, 2, 3) if order == "dmy" or "." in cell[:3] else found.group(2, 1, 3)
    elif found := _DAY_MONTH.fullmatch(cell):
        day, month, year = found[1], str(_MONTHS.month(found[2]) or 0), found[3]
    elif found := _MONTH_DAY.fullmatch(cell):
        day, month, year = found[2], str(_MONTHS.month(found[1]) or 0), found[3]
    else:
        return None
    try:
        spelled = date(int(year), int(month), int(day)).isoformat()
    except ValueError:
        return None
    hour, minute, second = (int(part or 0) for part in found.group(4, 5, 6))
    if found[7]:
        hour = hour % 12 + 12 * (found[7] == "PM")
    return f"{spelled}T{hour:02}:{minute:02}:{second:02}" if hour or minute or second else spelled


@dataclass(frozen=True)
class _Kind:
    read: Callable[[str, str], str | None]
    conventions: tuple[str, str]
    option: str


_NUMBER = _Kind(as_number, ("point", "comma"), "--decimal")
_DATE = _Kind(as_date, ("dmy", "mdy"), "--date-order")


@dataclass(frozen=True)
class _Readings:
    """The distinct cells of a column of numbers or dates, under each convention."""

    kind: _Kind
    under: dict[str, dict[str, str]]

    @property
    def proven(self) -> set[str]:
        """The conventions that some cell cannot do without."""
        one, two = self.kind.conventions
        return {a for a, b in ((one, two), (two, one)) if self.under[a].keys() - self.under[b].keys()}


def respell(
    name: str,
    columns: Mapping[str, Sequence[str]],
    place: Callable[[int], str],
    delimiter: str,
    options: FileOptions,
    notices: list[str],
) -> dict[str, list[str]]:
    """The tidy columns in canonical spelling, with "" for a missing value."""
    cleared = {header: _cleared(name, header, cells, notices) for header, cells in columns.items()}
    readings = {header: found for header, cells in cleared.items() if (found := _readings(cells))}
    for header, column in readings.items():
        cells = cleared[header]
        first, second = (column.under[convention] for convention in column.kind.conventions)
        spelled = first | second
        if open_cells := {cell for cell in first.keys() & second.keys() if first[cell] != second[cell]}:
            elsewhere = {c for other in readings.values() if other.kind is column.kind for c in other.proven}
            if not (convention := _convention(column, elsewhere, open_cells, delimiter, options)):
                row, cell = next((row, cell) for row, cell in enumerate(cells) if cell in open_cells)
                raise InputError(
                    f"{name}, {place(row)}: {quoted(cell)} in the column {quoted(header)} can mean "
                    f"{first[cell]} or {second[cell]}.",
                    "Say which with {0} {1} or {0} {2}.".format(column.kind.option, *column.kind.conventions),
                )
            spelled |= column.under[convention]
        spelled = _without_common_unit(spelled) | dict.fromkeys(_MISSING_QUANTITY, "")
        cleared[header] = [spelled.get(cell, cell) for cell in cells]
    return cleared


def _without_common_unit(spelled: dict[str, str]) -> dict[str, str]:
    """A unit that stands beside every number of a column says no more than a header would."""
    units = {value.partition(" ")[2] for value in spelled.values()}
    if len(units) == 1 and (unit := units.pop()).isalpha() and unit.upper() not in _ERAS:
        return {cell: value.partition(" ")[0] for cell, value in spelled.items()}
    return spelled


def _cleared(name: str, header: str, cells: Sequence[str], notices: list[str]) -> list[str]:
    distinct = set(cells) - {""}
    column = f"{name}: the column {quoted(header)}"
    if rounded := set(filter(_ROUNDED_CODE.fullmatch, distinct)):
        notices.append(
            f"{column} has long numbers that a spreadsheet has rounded, such as {min(rounded)}. "
            "They are left out; format the column as text and fill it again."
        )
    short = set(filter(_SHORT_YEAR.fullmatch, distinct))
    if short and len(short) >= _MOSTLY * len(distinct):
        notices.append(
            f"{column} seems to hold dates with no century, such as {min(short)}. "
            "They count as text; write the years in full to have them compared as dates."
        )
    cells = ["" if cell in _MISSING or cell in rounded else cell for cell in cells]
    present = set(cells) - {""}
    if present and _NAMES_A_DATE.search(header) and all(map(_SERIAL_DAY.fullmatch, present)):
        days = {cell: str(_DAY_ZERO + timedelta(int(cell))) for cell in present}
        notices.append(f"{column} holds a spreadsheet's day numbers: read {min(days)} as {days[min(days)]}.")
        return [days.get(cell, "") for cell in cells]
    return [cell.lower() for cell in cells] if set(map(str.lower, present)) <= {"true", "false"} else cells


def _readings(cells: Sequence[str]) -> _Readings | None:
    distinct = set(cells) - {""} - _MISSING_QUANTITY
    if len(set(map(len, distinct))) == 1 and all(map(_SPACED_CODE.fullmatch, distinct)):
        return None
    with_digits = [cell for cell in distinct if len(cell) <= 60 and re.search(r"\d", cell)]
    # Counted by row, so that one stray word does not outweigh a column of few different numbers.
    needed = min(_MOSTLY * sum(cell in distinct for cell in cells), max(1, len(cells) - 1))
    for kind in (_NUMBER, _DATE):
        under = {
            convention: {cell: read for cell in with_digits if (read := kind.read(cell, convention))}
            for convention in kind.conventions
        }
        readable = set().union(*under.values())
        if readable and sum(cell in readable for cell in cells) >= needed:
            return _Readings(kind, under)
    return None


def _convention(
    column: _Readings, elsewhere: set[str], open_cells: set[str], delimiter: str, options: FileOptions
) -> str | None:
    if len(column.proven) == 1:
        return min(column.proven)
    if stated := options.decimal if column.kind is _NUMBER else options.date_order:
        return stated
    if column.proven:
        return None
    if len(elsewhere) == 1:
        return min(elsewhere)
    # Locales with a decimal comma separate with semicolons; workbooks hold numbers as such.
    if column.kind is _NUMBER and not elsewhere:
        points_only = not any("," in cell for cell in open_cells)
        return "point" if delimiter == "," or (delimiter != ";" and points_only) else None
    return None
