"""One spelling for a cell, however the spreadsheet or the locale wrote it.

Rows without an id are named by these spellings (see `naming.py`), so a change here renames them.
Numbers and dates are respelt by their parsers in `kinds/`.
"""

import re
import unicodedata
from datetime import date, timedelta

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\ufeff]")
_FORCED_TEXT = re.compile(r"""="([^"]*)"|'([0-9]+|[-+=@].*)""")
MISSING = frozenset(
    {"N/A", "n/a", "NULL", "null", "NaN", "nan", "NaT", "<NA>", "\\N", "-", "--", "–", "—", "?"}
    | {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
)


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


def as_day(number: str) -> str:
    """The date that a spreadsheet counts with this number."""
    return str(_DAY_ZERO + timedelta(int(number)))


def with_plain_truth_values(cells: list[str]) -> list[str]:
    return [cell.lower() for cell in cells] if set(map(str.lower, cells)) <= {"", "true", "false"} else cells


def words_of(header: str) -> str:
    """`accessionNo.` as `accession no`."""
    return " ".join(re.findall(r"[^\W_]+°?", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))).casefold()
