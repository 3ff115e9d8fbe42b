"""The kind of value that a property holds, judged from its values."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import filterfalse, islice
from statistics import median

from fedlink.compare.countries import countries_in
from fedlink.compare.dates import parse_date
from fedlink.compare.grades import parse_grade
from fedlink.compare.identifiers import identifiers_in
from fedlink.compare.numbers import parse_number
from fedlink.compare.text import squash

WORDS = ("name", "text", "person", "personal name", "within")
# The kinds by which a user marks the values that name an entity.
NAMING = ("name", "person")
# What tables hold for "unknown". Other numbers may truly be 0, but then 0 is too common to tell much.
PLACEHOLDERS = frozenset({"", "-", "--", "?", "0", "n/a", "null", "none", "unknown"})
_LONGEST_NAME = 20
_MOSTLY = 0.8


def kind_of(values: Sequence[str]) -> str:
    """The kind of these values, which all belong to one property."""

    def mostly(test: Callable[[str], object], share: float = _MOSTLY) -> bool:
        allowed = int((1 - share) * len(values) + 1e-9)
        return next(islice(filterfalse(test, values), allowed, None), None) is None

    if mostly(_is_date):
        return "date"
    # A check digit is seldom right by chance, so fewer need pass.
    if mostly(identifiers_in, 0.6):
        return "identifier"
    if mostly(parse_grade):
        return "grade"
    if mostly(lambda value: parse_number(value) is not None):
        width = Counter(map(len, values)).most_common(1)[0][0]
        # Postcodes and serial numbers have a fixed width, and no tolerance.
        fixed = width >= 4 and mostly(lambda value: value.isdigit() and len(value) == width)
        return "code" if fixed else "number"
    if mostly(_is_code):
        return "code"
    # Many codes of states are also those of countries, which few of their names are.
    if mostly(countries_in, _MOSTLY if median(map(len, values)) <= 3 else 0.6):
        return "country"
    return "name" if median(map(len, values)) <= _LONGEST_NAME else "text"


def common_kind(a: str, b: str) -> str | None:
    """The kind as which two properties of these kinds can be compared, if there is one."""
    if a == b:
        return a
    kinds = {{"country": "name", "identifier": "code"}.get(kind, kind) for kind in (a, b)}
    if len(kinds) == 1:
        return kinds.pop()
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
