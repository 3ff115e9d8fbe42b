"""Which comparison fits a property, judged from its values."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import median

from fedlink.compare.dates import parse_date
from fedlink.compare.grades import parse_grade
from fedlink.compare.numbers import parse_number
from fedlink.compare.text import squash

WORDS = ("name", "text")
_LONGEST_NAME = 20
_MOSTLY = 0.8


def kind_of(values: Sequence[str]) -> str:
    """The name of the comparison for these values, which all belong to one property."""

    def mostly(test: Callable[[str], object]) -> bool:
        return sum(bool(test(value)) for value in values) >= _MOSTLY * len(values)

    if mostly(_is_date):
        return "date"
    if mostly(parse_grade):
        return "grade"
    if mostly(lambda value: parse_number(value) is not None):
        width = Counter(map(len, values)).most_common(1)[0][0]
        # Postcodes and serial numbers have a fixed width, and no tolerance.
        fixed = width >= 4 and mostly(lambda value: value.isdigit() and len(value) == width)
        return "code" if fixed else "number"
    if mostly(_is_code):
        return "code"
    return "name" if median(map(len, values)) <= _LONGEST_NAME else "text"


def common_kind(a: str, b: str) -> str | None:
    """The comparison for two properties of these kinds, if there is one."""
    if a == b:
        return a
    kinds = {a, b}
    if kinds <= set(WORDS):
        return "text"
    if kinds <= {"code", "number", "date"}:
        return "number" if kinds == {"number", "date"} else "code"
    return "name" if kinds <= {"name", "code", "grade"} else None


def _is_date(value: str) -> bool:
    date = parse_date(value)
    return date is not None and date[1] <= 12 and date[2] <= 31


def _is_code(value: str) -> bool:
    plain = squash(value)
    digits = sum(map(str.isdigit, plain))
    return 3 <= len(plain) <= 30 and digits > 0 and (" " not in value or digits >= 0.7 * len(plain))
