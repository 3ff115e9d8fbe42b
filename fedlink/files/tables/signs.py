"""Letters that are a number's sign: the points of the compass, and eras."""

import re
from collections.abc import Collection

from fedlink.files.tables.conventions import MOSTLY
from fedlink.files.tables.spelling import words_of

NAMES_A_POSITION = re.compile(
    r"\b(lat|lon|lng|long|latitud|longitud|breite|länge|co ?ord|koord|position|gps|geo)(e|in\w*|s|ngrad)?\b"
)
# After a number, these say where its count starts or which way it runs, so they are no unit to leave out.
NO_UNITS = frozenset({"N", "S", "E", "W", "O", "BC", "BCE", "BP", "AH"})

_PART = r"[0-9]{1,2}(?:[.,][0-9]+)?"
_SIDE = r"(?:north|south|east|west|[NSEW])\.?"
_ANGLE = re.compile(
    rf"(?i)(?P<before>{_SIDE})? ?(?P<minus>[-−+])?(?P<degrees>[0-9]{{1,3}}(?:[.,][0-9]+)?)"
    r"(?P<mark> ?(?:[°º˚]|deg(?:rees)?\.?))?"
    rf"(?:(?(mark) ?|[ :d-] ?)(?P<minutes>{_PART}) ?['′’ʹ´m]?"
    rf"(?:[ :-]?(?<![0-9])(?P<seconds>{_PART}) ?(?:[\"″”ʺ]|['′’ʹ´]{{2}}|(?-i:s)(?= ?[NSEW]))?)?)?"
    rf" ?(?(before)|(?P<after>{_SIDE})?)"
)
# As in catalogue records: S0335412.
_PACKED_ANGLE = re.compile(r"([NSEW])([01][0-9]{2})([0-5][0-9])([0-5][0-9])")
_MARKED = re.compile(r"(?i)^[NSEW][a-z]{0,4}\.? ?[0-9]|[0-9]\W{0,3}([°º˚:NSEW]|deg)")
_BETWEEN_ANGLES = re.compile(r" ?[,;/] ?| ")
_LONGEST_POSITION = 60

_BEFORE = (
    r"B\.? ?C\.?(?: ?E\.?)?|v\.? ?Chr\.?|v\. ?u\. ?Z\.|av\.? ?J\.?-?C\.?|a\. ?C\.?|f\. ?Kr\.?|до н\. ?э\."
)
_AFTER = r"A\.? ?D\.?|C\.? ?E\.?|n\.? ?Chr\.?|apr?\.? ?J\.?-?C\.?|d\. ?C\.?|e\. ?Kr\.?|н\. ?э\."
_ERA = rf"(?:(?P<before>{_BEFORE})|{_AFTER})"
_YEAR = r"(?P<year>[0-9]{1,2},[0-9]{3}|[0-9]{1,5})"
_YEARS = (re.compile(rf"(?i){_YEAR} ?{_ERA}"), re.compile(rf"(?i){_ERA} {_YEAR}"))


def signed_degrees(header: str, cells: Collection[str]) -> dict[str, str]:
    """The angles and positions among a column's distinct cells, as decimal degrees, if it holds such."""
    is_named = bool(NAMES_A_POSITION.search(words_of(header)))
    short = (cell for cell in cells if len(cell) <= _LONGEST_POSITION and _MARKED.search(cell))
    found = {cell: read for cell in short if (read := _position(cell, is_named))}
    plain = sum(bool(re.fullmatch(r"[-−+]?[0-9.,]+", cell)) for cell in cells if cell not in found)
    # 60 W may be a lamp, 12 E a flat, and 8° an octavo.
    is_plain = any(re.search("[0-9][.,][0-9]|[°º˚].|['′]", cell) for cell in found)
    return found if is_named or (is_plain and len(found) + plain >= MOSTLY * len(cells)) else {}


def _position(cell: str, is_named: bool) -> str | None:
    if angle := _angle(cell, is_named):
        return _decimal(angle[0])
    for gap in _BETWEEN_ANGLES.finditer(cell):
        one, two = _angle(cell[: gap.start()], is_named), _angle(cell[gap.end() :], is_named)
        if one and two and (one[1], two[1]) in (("NS", "EW"), ("EW", "NS"), ("", "")):
            latitude, longitude = (two, one) if one[1] == "EW" else (one, two)
            return f"{_decimal(latitude[0])}, {_decimal(longitude[0])}"
    return None


def _angle(text: str, is_named: bool) -> tuple[float, str] | None:
    """The degrees, and the axis if a letter tells it."""
    if is_named and (packed := _PACKED_ANGLE.fullmatch(text)):
        text = "{} {} {} {}".format(*packed.groups())
    if not (found := _ANGLE.fullmatch(text)):
        return None
    side = found["before"] or found["after"] or ""
    is_marked = found["mark"] or (is_named and (side or ":" in text))
    # A small s may be seconds, and E1.5 or S12.3 a shelf.
    if not is_marked and not (found["after"] and (side[0].isupper() or len(side) > 2)):
        return None
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    letter = side[:1].upper()
    axis = letter and ("NS" if letter in "NS" else "EW")
    size = degrees + minutes / 60 + seconds / 3600
    if minutes >= 60 or seconds > 60 or size > (90 if axis == "NS" else 180):
        return None
    is_negative = letter in ("S", "W") or found["minus"] in ("-", "−")
    return -size if is_negative else size, axis


def _decimal(degrees: float) -> str:
    return f"{round(degrees, 7) + 0:.7f}".rstrip("0").removesuffix(".")


def signed_years(cells: Collection[str]) -> dict[str, str]:
    """The years with an era among these distinct cells. `44 BC` is `-0044`, both a date and a number."""
    years = {}
    for cell in cells:
        if found := _YEARS[0].fullmatch(cell) or _YEARS[1].fullmatch(cell):
            year = int(found["year"].replace(",", ""))
            years[cell] = f"-{year:04}" if found["before"] else str(year)
    # Among other codes, 12BC is one more.
    others = [cell for cell in cells if cell not in years and re.fullmatch("[0-9]+ ?[A-Za-z]{2,3}", cell)]
    return years if len(years) > len(others) else {}
