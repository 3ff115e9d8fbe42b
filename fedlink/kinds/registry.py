"""The list of kinds, and the choice among them."""

from collections.abc import Collection, Sequence

from fedlink.kinds.area import AREA
from fedlink.kinds.authorship import AUTHORSHIP
from fedlink.kinds.category import CATEGORY
from fedlink.kinds.cell_part import CellPart
from fedlink.kinds.code import CODE
from fedlink.kinds.country import COUNTRY
from fedlink.kinds.country_in_text import COUNTRY_IN_TEXT
from fedlink.kinds.country_name import COUNTRY_NAME
from fedlink.kinds.country_of_region import COUNTRY_OF_REGION
from fedlink.kinds.date import DATE
from fedlink.kinds.edition import EDITION
from fedlink.kinds.grade import GRADE
from fedlink.kinds.identifier import IDENTIFIER
from fedlink.kinds.inner_area import INNER_AREA
from fedlink.kinds.kind import Kind
from fedlink.kinds.leading_area import LEADING_AREA
from fedlink.kinds.legal_form import LEGAL_FORM
from fedlink.kinds.life_span import LIFE_SPAN
from fedlink.kinds.main_name import MAIN_NAME
from fedlink.kinds.mention import MENTION
from fedlink.kinds.model_number import MODEL_NUMBER
from fedlink.kinds.name import NAME
from fedlink.kinds.name_in_text import NAME_IN_TEXT
from fedlink.kinds.name_part import NamePart
from fedlink.kinds.number import NUMBER
from fedlink.kinds.numerals import NUMERALS
from fedlink.kinds.other_title import OTHER_TITLE
from fedlink.kinds.person import PERSON
from fedlink.kinds.personal_name import PERSONAL_NAME
from fedlink.kinds.position import POSITION
from fedlink.kinds.region import REGION
from fedlink.kinds.region_name import REGION_NAME
from fedlink.kinds.series_letter import SERIES_LETTER
from fedlink.kinds.subtitle import SUBTITLE
from fedlink.kinds.surname import SURNAME
from fedlink.kinds.text import TEXT
from fedlink.kinds.volume import VOLUME
from fedlink.kinds.year import YEAR

# The first that fits a property's values is taken, so the narrower kinds stand first.
KINDS: list[Kind] = [
    DATE,
    IDENTIFIER,
    GRADE,
    NUMBER,
    CODE,
    REGION,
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
    CATEGORY,
    MODEL_NUMBER,
    NUMERALS,
    MAIN_NAME,
    COUNTRY_OF_REGION,
    REGION_NAME,
    # Parts of cells, in the order in which they are taken off.
    AUTHORSHIP,
    LIFE_SPAN,
    YEAR,
    AREA,
    INNER_AREA,
    LEADING_AREA,
    EDITION,
    VOLUME,
    OTHER_TITLE,
    SUBTITLE,
    LEGAL_FORM,
    SERIES_LETTER,
    COUNTRY_NAME,
]


def kind_of(values: Sequence[str], header_words: Collection[str] = ()) -> Kind:
    """The kind of these values, which all belong to one property with these words in its name."""
    hinted = (
        kind for kind in KINDS if not kind.header_words.isdisjoint(header_words) and kind.accepts(values)
    )
    return next(hinted, None) or next(kind for kind in KINDS if kind.fits(values))


def cell_parts() -> list[CellPart]:
    return [kind for kind in KINDS if isinstance(kind, CellPart)]


def names_one_of_a_set(name: str) -> bool:
    """Whether a name ends in a volume or an edition, without which it would name the whole set."""
    return bool(VOLUME.cut(name) or EDITION.cut(name))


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
    if kind := a.meets(b) or b.meets(a):
        return kind
    kinds = {a.broader, b.broader}
    if len(kinds) == 1:
        return kinds.pop()
    if all(kind.is_words for kind in kinds):
        return TEXT
    if kinds <= {CODE, NUMBER, DATE}:
        return CODE if CODE in kinds else DATE
    return NAME if kinds <= {NAME, CODE, GRADE} else None
