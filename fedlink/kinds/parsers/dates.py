"""Dates of any precision and spelling, as year, month and day, with 0 for what is not given."""

import re
from datetime import datetime

from dateutil import parser

_ISO = re.compile(
    r"(-[0-9]{4}|[0-9]{3,4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2}))?)?(?:T.*|Z| [0-9:.]+|[-+][0-9]{2}:00)?"
)
_COMPACT = re.compile(r"(1[0-9]{3}|20[0-9]{2})([0-9]{2})([0-9]{2})")
_DAY_FIRST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})")
_SPELLED = re.compile(r"(?i)(?:[0-9]{1,2}\w{0,2}\.?[ -])?[a-z]{3,9}\.?[ -](?:[0-9]{1,2}\w{0,2},? )?[0-9]{4}")
_BARE_YEARS = range(1000, 2100)
_VAGUE = re.compile(
    r"(?i)\[?(?P<about>c\.?|ca\.?|circa|about|approx\.?|approximately|um|vers|~)? ?"
    r"(?P<ad>A\.?D\.? )?(?P<year>[0-9]{1,4})"
    r"(?: ?(?:[-–/]|to|or) ?(?P<to>[0-9]{1,4}))?(?P<doubt>[?~s])? ?"
    r"(?P<era>B\.?C\.?(?:E\.?)?|v\. ?Chr\.|A\.?D\.?|C\.?E\.?)?\]?"
)
_YEAR = r"(?:ca?\. ?)?[0-9]{4}\??"
_LIFE_DATES = re.compile(
    rf"(?P<name>.*[^\W\d].*?)(?:, | \()(?:(?P<born>{_YEAR}) ?[-–] ?(?P<died>{_YEAR})?"
    rf"|(?:b\.|born) (?P<only_born>{_YEAR})|(?:d\. |died |-)(?P<only_died>{_YEAR}))\)?[.,]?"
)
_DIGIT = re.compile("[0-9]")
_LIFESPANS = range(15, 116)
_LONGEST_RANGE = 100
_ABOUT = 3
_DECADE = 5


def parse_date(text: str) -> tuple[int, int, int, int] | None:
    """Year, month and day, and the years by which a vague date or a range may be off."""
    text = text.strip()
    if exact := _parse_exact(text):
        return *exact, 0
    if not (found := _VAGUE.fullmatch(text)) or not (
        found["about"] or found["era"] or found["to"] or found["doubt"] or found["ad"]
    ):
        return None
    first = int(found["year"])
    last = int(found["year"][: -len(found["to"])] + found["to"]) if found["to"] else first
    if (
        not first
        or abs(last - first) > _LONGEST_RANGE
        or not (found["era"] or found["ad"] or first in _BARE_YEARS)
    ):
        return None
    slack = (
        _DECADE
        if found["doubt"] == "s"
        else _ABOUT * bool(found["about"] or found["doubt"]) + (abs(last - first) + 1) // 2
    )
    middle = (first + last) // 2 + _DECADE * (found["doubt"] == "s")
    return -middle if found["era"] and found["era"][0] in "Bbv" else middle, 0, 0, slack


def split_life_dates(heading: str) -> tuple[str, str, str]:
    """`Byron, Ada, 1815-1852` gives the name, and the two years as far as they are given."""
    may_be_dated = heading[-1:] in "0123456789-–).,?" and _DIGIT.search(heading)
    if not (may_be_dated and (found := _LIFE_DATES.fullmatch(heading))):
        return heading, "", ""
    born, died = found["born"] or found["only_born"] or "", found["died"] or found["only_died"] or ""
    years = [date[0] for text in (born, died) if (date := parse_date(text))]
    # The years of a war or a series are no life.
    if len(years) != bool(born) + bool(died) or (len(years) == 2 and years[1] - years[0] not in _LIFESPANS):
        return heading, "", ""
    return found["name"], born, died


def _parse_exact(text: str) -> tuple[int, int, int] | None:
    if found := _COMPACT.fullmatch(text) or _ISO.fullmatch(text):
        year, month, day = (int(part or 0) for part in found.groups())
        if not year or (
            found.re is _ISO
            and (month > 12 or day > 31 or (not month and year >= 0 and year not in _BARE_YEARS))
        ):
            return None
        return year, month, day
    if found := _DAY_FIRST.fullmatch(text):
        day, month, year = map(int, found.groups())
        return (year, day, month) if month > 12 else (year, month, day)
    return _parse_spelled(text) if _SPELLED.fullmatch(text) else None


def _parse_spelled(text: str) -> tuple[int, int, int] | None:
    # What differs under two defaults was not in the text.
    try:
        one, two = (parser.parse(text, default=datetime(2000, n, n), ignoretz=True) for n in (1, 3))
    except (ValueError, OverflowError):
        return None
    return (one.year, one.month, one.day if one.day == two.day else 0) if one.month == two.month else None
