"""Columns of codes that look like numbers or dates, and codes that a spreadsheet has taken for numbers."""

import re
from collections import Counter
from collections.abc import Collection

from fedlink.files.tables.conventions import MOSTLY
from fedlink.files.tables.signs import NAMES_A_POSITION
from fedlink.files.tables.spelling import NAMES_A_DATE, words_of
from fedlink.kinds.parsers.dates import as_date
from fedlink.kinds.parsers.numbers import as_number

_NUMBER = r"(no|nr|num|number|nummer|numero|número|numéro|n[°º]|id|code|ref|reference)"
_NAMES_A_CODE = re.compile(
    r"\b(accession|acc no|post ?codes?|postal|zip ?(codes?)?|plz|postleitzahl|postnummer|postnr"
    r"|shelf ?marks?|class ?marks?|signatur|cote|dewey|ddc|udc|(tele)?phone|fax|invnr|inventaire|inventario"
    r"|(inv|inventory|inventar|inventaris|object|objekt|catalog|catalogue|cat|call|class|zugangs)"
    rf" ?{_NUMBER})\b"
)
_MAY_NAME_A_CODE = re.compile(rf"(\b{_NUMBER}|nummer|\binventory|\bclass|\bversion|\bsection)$")
_NAMES_AN_IDENTIFIER = re.compile(r"\b(isbn|issn|ean|gtin|upc|barcode|isni|viaf|oclc|identifier|mms)")
_NAMES_A_TIME = re.compile(r"\b(date|dated|datum|fecha|year|jahr|day|dob)\b")
_DOTTED = re.compile(r"[0-9]+(\.[0-9]+)+[a-z]?")
_YEAR_AND_NUMBER = re.compile(r"(1[7-9][0-9]|20[0-4])[0-9]\.[0-9]+")
_YEAR_FIRST = re.compile(r"[0-9]{4}[-/.][0-9]+[-/.][0-9]+")
_PADDED_DATE = re.compile(r"[0-9]{4}[-/.][0-9]{2}[-/.][0-9]{2}")
_SHORT_DATE = re.compile(r"[0-3][0-9]\.[01][0-9]\.[0-9]{2}")
_SCIENTIFIC = re.compile(r"([1-9])(?:[.,]([0-9]+))? ?[eE]\+?0?([0-9]{1,2})")
_FILLED_WITH_ZEROS = re.compile(r"[1-9][0-9]{5}0{5,}")
_LETTERS_AND_ZEROS = re.compile(r"[^\W\d][^0-9]*0[0-9]")
_SLIPS = 0.05
_SPREADSHEET_DIGITS = 15
# A spreadsheet writes an exponent from 12 digits on, and few codes have over 20.
_LENGTHS_ROUNDED_UNASKED = range(12, 21)
_SHORTEST_ROUNDED = 7


def are_named_as_codes(header: str, cells: Collection[str]) -> bool:
    """Whether the header says that these distinct cells are codes."""
    words = words_of(header)
    if _NAMES_A_TIME.search(words) or not _mostly([bool(re.search("[0-9]", cell)) for cell in cells]):
        return False
    if _NAMES_A_CODE.search(words):
        # An accession may also be the day of one.
        return bool(_MAY_NAME_A_CODE.search(words)) or not _mostly(list(map(_is_plainly_a_date, cells)))
    dotted = [bool(_DOTTED.fullmatch(cell)) and not _has_thousands_points(cell) for cell in cells]
    return bool(_MAY_NAME_A_CODE.search(words)) and _mostly(dotted)


def are_shown_as_codes(shown: Collection[str]) -> bool:
    """Whether a number format puts letters and zeros before the numbers, as in MS 0012."""
    return any(_LETTERS_AND_ZEROS.match(cell) for cell in shown)


def code_among(header: str, cells: Collection[str]) -> str | None:
    """A cell which shows that these distinct cells are codes, if there is one."""
    words = words_of(header)
    names_a_date = (
        NAMES_A_DATE.search(header) or _NAMES_A_TIME.search(words) or re.search("birth|death", words)
    )
    if names_a_date or NAMES_A_POSITION.search(words):
        return None
    impossible = sorted(cell for cell in filter(_YEAR_FIRST.fullmatch, cells) if _is_past_any_date(cell))
    # One may be a slip of the pen.
    if len(impossible) > max(1, _SLIPS * len(cells)):
        return impossible[0]
    dotted = sorted(filter(_DOTTED.fullmatch, cells))
    if len(dotted) < MOSTLY * len(cells):
        return None
    if longer := [cell for cell in dotted if cell.count(".") > 1 and not _has_thousands_points(cell)]:
        odd = [cell for cell in longer if not _is_plainly_a_date(cell)]
        return odd[0] if len(odd) > (1 - MOSTLY) * len(longer) else None
    fractions = [cell.partition(".")[2] for cell in dotted]
    ending_in_zero = [cell for cell in dotted if cell.endswith("0") and not cell.endswith(".0")]
    # Decimals are padded to one width or not at all, and running numbers never start with a zero.
    is_uneven = len(set(map(len, fractions))) > 1
    are_running = not any(fraction.startswith("0") for fraction in fractions)
    if all(map(_YEAR_AND_NUMBER.fullmatch, dotted)) and (is_uneven or are_running):
        return next(iter(ending_in_zero), None)
    return next((cell for cell in ending_in_zero if are_running and cell.rstrip("0") in cells), None)


def _is_plainly_a_date(cell: str) -> bool:
    """A date that starts with the year mostly has two digits for the month and the day."""
    if _YEAR_FIRST.fullmatch(cell) and not _PADDED_DATE.fullmatch(cell):
        return False
    return bool(_SHORT_DATE.fullmatch(cell) or as_date(cell, "dmy") or as_date(cell, "mdy"))


def _is_past_any_date(cell: str) -> bool:
    _, month, day = re.split("[-/.]", cell)
    return len(cell) > len("2000-01-01") or int(month) > 12 or int(day) > 31


def _has_thousands_points(cell: str) -> bool:
    return "." in cell and as_number(cell, "comma") is not None


def _mostly(tests: list[bool]) -> bool:
    return bool(tests) and sum(tests) >= MOSTLY * len(tests)


def without_float_marks(cells: list[str]) -> list[str]:
    """A program that takes codes for decimals writes 47798 as 47798.0."""
    if all(re.fullmatch(r"[0-9]+[.,]00?", cell) for cell in cells if cell):
        return [re.split("[.,]", cell)[0] for cell in cells]
    return cells


def rounded_codes(header: str, cells: Collection[str], is_code: bool) -> set[str]:
    """Those of the distinct cells that have lost their last digits."""
    words = words_of(header)
    is_code = is_code or any(p.search(words) for p in (_NAMES_AN_IDENTIFIER, _NAMES_A_CODE, _MAY_NAME_A_CODE))
    digits = [cell for cell in cells if cell.isascii() and cell.isdigit()]
    lengths = Counter(map(len, digits))
    rounded = set()
    for cell in cells:
        if found := _SCIENTIFIC.fullmatch(cell):
            length, kept = int(found[3]) + 1, 1 + len(found[2] or "")
            fits = length >= _SHORTEST_ROUNDED and (is_code or set(lengths) == {length})
            # Without its point and its sign, 1E12 may be a shelf.
            is_plain = found[2] or "+" in cell
            is_cut = kept < length or length > _SPREADSHEET_DIGITS
            if is_plain and is_cut and (fits or length in _LENGTHS_ROUNDED_UNASKED):
                rounded.add(cell)
    # Saved again, a rounded number is written out with zeros for what it has lost.
    long = [cell for cell in digits if len(cell) in _LENGTHS_ROUNDED_UNASKED]
    if is_code or (len(lengths) == 1 and not _mostly([cell.endswith("000") for cell in long])):
        rounded.update(filter(_FILLED_WITH_ZEROS.fullmatch, long))
    longer = [cell for cell in long if len(cell) > _SPREADSHEET_DIGITS]
    lost = [cell[_SPREADSHEET_DIGITS:] for cell in longer]
    if len("".join(lost)) >= 3 and not "".join(lost).strip("0"):
        rounded.update(longer)
    return rounded


def in_full(cell: str) -> str:
    """A code with an exponent and all of its digits, written out."""
    found = _SCIENTIFIC.fullmatch(cell)
    if found and found[2] and int(found[3]) >= _SHORTEST_ROUNDED and not found[2][int(found[3]) :].strip("0"):
        return found[1] + found[2][: int(found[3])].ljust(int(found[3]), "0")
    return cell
