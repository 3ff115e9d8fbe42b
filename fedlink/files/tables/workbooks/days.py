"""Early dates, which Excel and LibreOffice Calc show differently for the same saved number.

Excel shows no date before 1900, and counts a 29 February 1900 that never was. Calc counts truly, goes back
as far as one likes, and shows the Julian calendar before 15 October 1582. A cell means what its user saw.
"""

from datetime import date, datetime, timedelta
from typing import Any

_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_GREGORIAN_DAY = date(1582, 10, 15).toordinal()


def calc_day(number: float) -> date | str:
    """The date that Calc shows for this count of days."""
    day = _DAY_ZERO.toordinal() + int(number // 1)
    if day < _FIRST_GREGORIAN_DAY:
        return _julian(day)
    return _DAY_ZERO + timedelta(milliseconds=round(number * 86_400_000))


def as_calc_shows(value: Any) -> Any:
    """A cell's value, where a date was read by today's calendar."""
    is_julian = isinstance(value, date) and value.toordinal() < _FIRST_GREGORIAN_DAY
    return _julian(value.toordinal()) if is_julian else value


def without_excels_leap_day(value: Any) -> Any:
    """A value of Calc's that was read by Excel's count, which gives 28 February for two days."""
    is_late = isinstance(value, datetime) and datetime(1900, 1, 1) <= value < datetime(1900, 2, 28)
    return value - timedelta(days=1) if is_late else value


def _julian(ordinal: int) -> str:
    """As text, since `date` has neither the years before Christ nor this calendar's leap days."""
    # Counted from 1 March, a year ends with its leap day, and each five months have 153 days.
    days = ordinal + 307
    year = (4 * days + 3) // 1461
    days -= 1461 * year // 4
    months = (5 * days + 2) // 153
    day, month, year = days - (153 * months + 2) // 5 + 1, (months + 2) % 12 + 1, year + months // 10
    # There is no year 0.
    return f"{year:04}-{month:02}-{day:02}" if year > 0 else f"-{1 - year:04}-{month:02}-{day:02}"
