"""The list of kinds, and the choice among them."""

from collections.abc import Sequence

from fedlink.kinds.code import CODE
from fedlink.kinds.country import COUNTRY
from fedlink.kinds.country_in_text import COUNTRY_IN_TEXT
from fedlink.kinds.date import DATE
from fedlink.kinds.differing_words import DIFFERING_WORDS
from fedlink.kinds.grade import GRADE
from fedlink.kinds.identifier import IDENTIFIER
from fedlink.kinds.kind import Kind
from fedlink.kinds.main_name import MAIN_NAME
from fedlink.kinds.mention import MENTION
from fedlink.kinds.model_number import MODEL_NUMBER
from fedlink.kinds.name import NAME
from fedlink.kinds.name_in_text import NAME_IN_TEXT
from fedlink.kinds.name_part import NamePart
from fedlink.kinds.number import NUMBER
from fedlink.kinds.numerals import NUMERALS
from fedlink.kinds.person import PERSON
from fedlink.kinds.personal_name import PERSONAL_NAME
from fedlink.kinds.position import POSITION
from fedlink.kinds.surname import SURNAME
from fedlink.kinds.text import TEXT

# The first that fits a property's values is taken, so the narrower kinds stand first.
KINDS: list[Kind] = [
    DATE,
    IDENTIFIER,
    GRADE,
    NUMBER,
    CODE,
    COUNTRY,
    NAME,
    TEXT,
    # These fit no values by themselves. A header, the user or the other side calls for them.
    PERSON,
    PERSONAL_NAME,
    SURNAME,
    NAME_IN_TEXT,
    MENTION,
    COUNTRY_IN_TEXT,
    POSITION,
    MODEL_NUMBER,
    NUMERALS,
    DIFFERING_WORDS,
    MAIN_NAME,
]

# What tables hold for "unknown". Other numbers may truly be 0, but then 0 is too common to tell much.
PLACEHOLDERS = frozenset({"", "-", "--", "?", "0", "n/a", "null", "none", "unknown"})


def kind_of(values: Sequence[str]) -> Kind:
    """The kind of these values, which all belong to one property."""
    return next(kind for kind in KINDS if kind.fits(values))


def stated_kinds() -> dict[str, Kind]:
    """Those that a user can state, by name."""
    return {kind.name: kind for kind in sorted(KINDS, key=lambda kind: kind.name) if kind.can_be_stated}


def kind_of_whole_values(name: str) -> Kind | None:
    """The kind with this name in outputs, unless it compares only a piece of a value."""
    named = (kind for kind in KINDS if kind.name == name)
    return next((kind for kind in named if not isinstance(kind, NamePart) and kind is not MENTION), None)


def kind_in_text(kind: Kind) -> Kind:
    """The kind that finds a value of this one within a longer text."""
    return COUNTRY_IN_TEXT if kind is COUNTRY else MENTION


def common_kind(a: Kind, b: Kind) -> Kind | None:
    """The kind as which two properties of these kinds can be compared, if there is one."""
    if a is b:
        return a
    kinds = {a.broader, b.broader}
    if len(kinds) == 1:
        return kinds.pop()
    if all(kind.is_words for kind in kinds):
        return TEXT
    if kinds <= {CODE, NUMBER, DATE}:
        return CODE if CODE in kinds else NUMBER
    return NAME if kinds <= {NAME, CODE, GRADE} else None
