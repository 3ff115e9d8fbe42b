"""Life spans as catalogues write them: `1864–1946`, `born 1935`, `fl. 1520`, `19th century`."""

import re
from typing import NamedTuple

from fedlink.kinds.parsers.cells import last_parts
from fedlink.kinds.parsers.dates import completed_year, parse_century, parse_date

_BORN = r"(?:(?:b|born|geb|geboren|née?|n)\b\.?|\*)"
_DIED = r"(?:(?:d|died|gest|gestorben|morte?|m)\b\.?|†)"
_ONLY_BORN = re.compile(rf"(?i){_BORN} ?(.*[0-9].*)")
_ONLY_DIED = re.compile(rf"(?i)(?:{_DIED}|\?* ?[-–—]) ?(.*[0-9].*)")
_BOTH = re.compile(rf"(?i){_BORN} ?(.*?[0-9]\??)[,;]? ?[-–—]? ?{_DIED} ?(.*[0-9].*)")
_WORKED = r"(?:fl|flourished|active|tätig|actif)\b\.?"
_ACTIVE = re.compile(rf"(?i){_WORKED} ?(.*[0-9].*)")
_WORD_OF_A_LIFE = re.compile(rf"(?i)(?<!\w)(?:{_BORN}|{_DIED}|{_WORKED}) ?(?:ca?\. ?)?[0-9]")
_DASH = re.compile(r" ?[-–—] ?| to ")
_STILL_ALIVE = re.compile(r"(?i)\?*|\.+|present")
_ERA = re.compile(r"(?i) ?B\.?C\.?(?:E\.?)?$")
_YEAR = re.compile("[0-9]{3}|B\\.?C|century")
_LONGEST_SPAN = 70
_LENGTHS_OF_LIFE = range(15, 116)
# The ages between which people are active, and the most years that they live on after that.
_ACTIVE_FROM, _ACTIVE_UNTIL, _LIVES_ON = 15, 65, 50
# Someone "of the 19th century" may be born or die this many years outside it.
_BEYOND_A_CENTURY = 20


class LifeSpan(NamedTuple):
    """Two dates as `parse_date` reads them, or nothing. They are `estimated` from a time of activity."""

    born: str
    died: str
    estimated: bool = False


def parse_life_span(text: str) -> LifeSpan | None:
    text = text.strip(" ()")
    if len(text) > _LONGEST_SPAN or not _YEAR.search(text):
        return None
    if century := parse_century(text):
        first, last = century
        margin = _BEYOND_A_CENTURY
        return _estimate((first - margin, last - margin), (first + margin, last + margin))
    if found := _ACTIVE.fullmatch(text):
        return _of_activity(found[1])
    if found := _BOTH.fullmatch(text):
        return _checked(found[1], found[2])
    for dash in _DASH.finditer(text):
        born, died = text[: dash.start()], text[dash.end() :]
        if born and (span := _checked(*_written_out(born, "" if _STILL_ALIVE.fullmatch(died) else died))):
            return span
    if found := _ONLY_BORN.fullmatch(text):
        return _checked(found[1], "")
    # With four digits, -0044 is a year before the era.
    found = None if text.startswith("-0") else _ONLY_DIED.fullmatch(text)
    return _checked("", found[1]) if found else None


def speaks_of_a_life(text: str) -> bool:
    """Whether a word such as `born` or `fl.` stands before a date."""
    return bool(_WORD_OF_A_LIFE.search(text))


def split_life_span(heading: str) -> tuple[str, LifeSpan | None]:
    """`Byron, Ada, 1815-1852` gives the name and the span."""
    if _YEAR.search(heading):
        for name, part in last_parts(heading.rstrip(".,")):
            if any(map(str.isalpha, name)) and (span := parse_life_span(part)):
                return name, span
    return heading, None


def _written_out(born: str, died: str) -> tuple[str, str]:
    """In `1864–95` and in `384–322 BC`, one end leaves out what the other says."""
    if (era := _ERA.search(died)) and not _ERA.search(born):
        return born + era[0], died
    if len(died) == 2 and died.isdigit() and born[-4:].isdigit():
        return born, str(completed_year(born[-4:], died))
    return born, died


def _checked(born: str, died: str) -> LifeSpan | None:
    years = [date[0] for text in (born, died) if (date := parse_date(text))]
    # The years of a war or a series are no life.
    is_a_life = len(years) < 2 or years[1] - years[0] in _LENGTHS_OF_LIFE
    return LifeSpan(born, died) if len(years) == bool(born) + bool(died) and is_a_life else None


def _of_activity(text: str) -> LifeSpan | None:
    if not (date := parse_date(text)):
        return None
    year, slack = date[0], date[3]
    return _estimate((year - _ACTIVE_UNTIL, year - _ACTIVE_FROM), (year, year + max(slack, _LIVES_ON)))


def _estimate(born: tuple[int, int], died: tuple[int, int]) -> LifeSpan | None:
    return LifeSpan("{}–{}".format(*born), "{}–{}".format(*died), True) if born[0] > 0 else None
