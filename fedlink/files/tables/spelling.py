"""One spelling for a cell, however the spreadsheet or the locale wrote it.

Rows without an id are named by these spellings (see `naming.py`), so a change here renames them.
"""

import re
import unicodedata
from datetime import date, timedelta
from decimal import Decimal

from dateutil.parser import parserinfo

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\ufeff]")
_FORCED_TEXT = re.compile(r"""="([^"]*)"|'([0-9]+|[-+=@].*)""")
MISSING = frozenset(
    {"N/A", "n/a", "NULL", "null", "NaN", "nan", "NaT", "<NA>", "\\N", "-", "--", "–", "—", "?"}
    | {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
)


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{2}})*{group}[0-9]{{3}})+"
    spaced = r"[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+"
    return re.compile(
        rf"(-?)({grouped}|{spaced}|[0-9]+|(?={mark}))(?:{mark}([0-9]+))?([eE][-+][0-9]{{1,2}})?"
    )


_NUMBERS = {"point": _number_pattern(r"\.", ","), "comma": _number_pattern(",", r"\.")}
_UNIT = re.compile(r"([$€£¥] ?)?(.*?)( ?[$€£¥%]| [A-Za-z]{1,3})?")
_ACCOUNTANTS_MINUS = re.compile(r"\(([0-9]+[.,][0-9.,]+)\)|([0-9]+[.,][0-9.,]+)-")
_TIME = r"(?:[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.0+)?)?(?: ?([AP]M))?)?"
_YEAR_FIRST = re.compile(
    rf"([0-9]{{4}})(?:[-/年]|\. ?)([0-9]{{1,2}})(?:[-/月]|\. ?)([0-9]{{1,2}})[日.]?{_TIME}"
)
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{4}}){_TIME}")
_DAY, _MONTH = r"([0-9]{1,2})(?:st|nd|rd|th|\.)?", r"([A-Za-z]{3,9})\.?"
_DAY_MONTH = re.compile(rf"(?:[A-Za-z]+, )?{_DAY}[ -]{_MONTH},?[ -]([0-9]{{4}}){_TIME}")
_MONTH_DAY = re.compile(rf"(?:[A-Za-z]+, )?{_MONTH} {_DAY},? ([0-9]{{4}}){_TIME}")
_MONTHS = parserinfo()
NAMES_A_DATE = re.compile(
    r"(?i:(?<![a-z])(birthdate|date|datum|fecha|born|died|published|issued)(?![a-z]))|Date"
)
DAY_NUMBER = re.compile(r"[1-5][0-9]{4}")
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


def as_day(number: str) -> str:
    """The date that a spreadsheet counts with this number."""
    return str(_DAY_ZERO + timedelta(int(number)))


def with_plain_truth_values(cells: list[str]) -> list[str]:
    return [cell.lower() for cell in cells] if set(map(str.lower, cells)) <= {"", "true", "false"} else cells


def words_of(header: str) -> str:
    """`accessionNo.` as `accession no`."""
    return " ".join(re.findall(r"[^\W_]+°?", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))).casefold()
