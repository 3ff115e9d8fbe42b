"""Dates of any precision and spelling, as year, month and day, with 0 for what is not given."""

import re
from datetime import date

from dateutil.parser import parserinfo

_ISO = re.compile(
    r"(-[0-9]{4}|[0-9]{1,4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2}))?)?(?:T.*|Z| [0-9:.]+|[-+][0-9]{2}:00)?"
)
_COMPACT = re.compile(r"(1[0-9]{3}|20[0-9]{2})([0-9]{2})([0-9]{2})")
_TIME = r"(?:[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.0+)?)?(?: ?([AP]M))?)?"
_YEAR_FIRST = re.compile(
    rf"([0-9]{{4}})(?:[-/年]|\. ?)([0-9]{{1,2}})(?:[-/月]|\. ?)([0-9]{{1,2}})[日.]?{_TIME}"
)
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{1,2}})(?:[-/]|\. ?)([0-9]{{4}}){_TIME}")
_DAY, _MONTH = r"([0-9]{1,2})(?:st|nd|rd|th|\.)?", r"([A-Za-z]{3,9})\.?"
_DAY_MONTH = re.compile(rf"(?:[A-Za-z]+, )?{_DAY}[ -]{_MONTH},?[ -]([0-9]{{4}}){_TIME}")
_MONTH_DAY = re.compile(rf"(?:[A-Za-z]+, )?{_MONTH} {_DAY},? ([0-9]{{4}}){_TIME}")
_MONTHS = parserinfo()
_MONTH_YEAR = re.compile(rf"{_MONTH}[ -]([0-9]{{4}})")
_CENTURY = re.compile(
    r"(?i)([0-9]{1,2})(?:st|nd|rd|th|\.|e) ?-?(?:century|cent\.?|c\.|Jh\.?|Jahrhundert|siècle)"
)
_YEARS = range(1, 2100)
# A smaller number may be a year too, but only a header or the other values of its column can say so.
_EVIDENT_YEARS = range(1000, 2100)
_VAGUE = re.compile(
    r"(?i)\[?(?P<about>c\.?|ca\.?|circa|about|approx\.?|approximately|um|vers|~)? ?"
    r"(?P<ad>A\.?D\.? )?(?P<year>[0-9]{1,4})"
    r"(?: ?(?:[-–—/]|to|or) ?(?P<to>[0-9]{1,4}))?(?P<doubt>[?~s])? ?"
    r"(?P<era>B\.?C\.?(?:E\.?)?|v\. ?Chr\.|A\.?D\.?|C\.?E\.?)?\]?"
)
_NAMES_AN_ERA = re.compile(r"(?i)[0-9] ?(B\.?C|A\.?D|C\.?E|v\. ?Chr)|^A\.?D|century")
_LONGEST_RANGE = 100
_ABOUT = 3
_DECADE = 5


def parse_date(text: str) -> tuple[int, int, int, int] | None:
    """Year, month and day, and the years by which a vague date or a range may be off."""
    text = text.strip()
    if exact := _parse_exact(text):
        return *exact, 0
    if century := parse_century(text):
        return sum(century) // 2, 0, 0, _LONGEST_RANGE // 2
    if not (found := _VAGUE.fullmatch(text)) or found[0] == found["year"]:
        return None
    first = int(found["year"])
    last = completed_year(found["year"], found["to"]) if found["to"] else first
    if not first or abs(last - first) > _LONGEST_RANGE or not (found["era"] or first in _YEARS):
        return None
    if found["doubt"] == "s":
        middle, slack = first + _DECADE, _DECADE
    else:
        middle = (first + last) // 2
        slack = _ABOUT * bool(found["about"] or found["doubt"]) + (abs(last - first) + 1) // 2
    return -middle if found["era"] and found["era"][0] in "Bbv" else middle, 0, 0, slack


def is_evidently_a_date(text: str) -> bool:
    """Whether it could hardly be anything else. 1950, 0950 and AD 950 are; 950 and 12-14 are not."""
    found = parse_date(text)
    if not found or found[1] > 12 or found[2] > 31:
        return False
    is_marked = text.startswith(("-", "0")) and len(text) >= len("0950") and text[:4].lstrip("-").isdigit()
    return found[0] in _EVIDENT_YEARS or is_marked or bool(found[2]) or bool(_NAMES_AN_ERA.search(text))


def completed_year(first: str, last: str) -> int:
    """The last year of a range such as 1480-84."""
    return int(first[: -len(last)] + last)


def parse_century(text: str) -> tuple[int, int] | None:
    """The years that begin and end it."""
    found = _CENTURY.fullmatch(text)
    return (100 * (int(found[1]) - 1), 100 * int(found[1])) if found and int(found[1]) else None


def _parse_exact(text: str) -> tuple[int, int, int] | None:
    if found := _COMPACT.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    if (found := _ISO.fullmatch(text)) and (len(found[1]) > 2 or found[0] == found[1]):
        year, month, day = (int(part or 0) for part in found.groups())
        is_valid = month <= 12 and day <= 31 and (year < 0 or year in _YEARS or (year and month))
        return (year, month, day) if is_valid else None
    if (found := _MONTH_YEAR.fullmatch(text)) and (named := _MONTHS.month(found[1])):
        return int(found[2]), named, 0
    if spelled := as_date(text, "dmy") or as_date(text, "mdy"):
        return int(spelled[:4]), int(spelled[5:7]), int(spelled[8:10])
    return None


def as_date(cell: str, order: str) -> str | None:
    """A whole date in ISO spelling. `order` says whether 01/02/2024 is "dmy" or "mdy".

    Rows without an id are named by this spelling, so a change here renames them.
    """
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
