"""Dates of any precision and spelling, as year, month and day, with 0 for what is not given."""

import re
from datetime import datetime

import numpy as np
from dateutil import parser

from fedlink.compare.arrays import Floats

_ISO = re.compile(
    r"(-?[0-9]{3,4})(?:[-/]([0-9]{1,2})(?:[-/]([0-9]{1,2}))?)?(?:T.*|Z| [0-9:.]+|[-+][0-9]{2}:00)?"
)
_COMPACT = re.compile(r"(1[0-9]{3}|20[0-9]{2})([0-9]{2})([0-9]{2})")
_DAY_FIRST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})")
_SPELLED = re.compile(r"(?i)(?:[0-9]{1,2}\w{0,2}\.?[ -])?[a-z]{3,9}\.?[ -](?:[0-9]{1,2}\w{0,2},? )?[0-9]{4}")
_BARE_YEARS = range(1000, 2100)


def parse_date(text: str) -> tuple[int, int, int] | None:
    text = text.strip()
    if found := _COMPACT.fullmatch(text) or _ISO.fullmatch(text):
        year, month, day = (int(part or 0) for part in found.groups())
        if found.re is _ISO and (month > 12 or day > 31 or (not month and year not in _BARE_YEARS)):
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


def date_similarity(a: Floats, b: Floats) -> Floats:
    """Equal dates give 1; a coarser date that fits gives less, and a slip in one part less again."""
    same = a == b
    fits = same | (a == 0) | (b == 0)
    years_apart = np.abs(a[:, 0] - b[:, 0])
    exact = (a[:, 2] > 0) & (b[:, 2] > 0)
    swapped = (a[:, 1] == b[:, 2]) & (a[:, 2] == b[:, 1])
    # Some datasets write a bare year as the first of January.
    new_year = (a[:, 1:] == 1).all(axis=1) | (b[:, 1:] == 1).all(axis=1)
    return np.select(
        [
            same.all(axis=1),
            exact & same[:, 0] & swapped,
            fits.all(axis=1) | (same[:, 0] & new_year),
            exact & (same.sum(axis=1) == 2),
            ~exact & (years_apart <= 1),
            years_apart <= 3,
        ],
        [1.0, 0.85, 0.75, 0.55, 0.35, 0.15],
        0.0,
    )
