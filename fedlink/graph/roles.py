"""What a property's own name says about it: that it names its subject, dates it or gives a position."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from fedlink.core.terms import Path, local_name, steps
from fedlink.files.tables.codes import are_named_as_codes
from fedlink.graph.graph import NAME_STEP, POINT
from fedlink.kinds.code import CODE
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.kinds.parsers.positions import is_wkt_point, parse_point
from fedlink.kinds.position import POSITION
from fedlink.kinds.registry import kind_of, stated_kinds

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_NAMES = {"name", "names", "label", "title", "titel", "titre", "nom", "heading", "nombre", "naam", "nome"}
_PARTS_OF_NAMES = {"given", "first", "last", "family", "middle", "file", "user", "job", "sort"}
_LESSER_NAMES = {"alt", "alternate", "alternative", "variant", "hidden", "other", "short", "nick"}
_ALIASES = {"alias", "aliases", "synonym", "synonyms"}
# As in the GND's preferredNameForThePerson and pseudonymNameOfThePerson.
_NAME_OF_A_KIND = re.compile(" name (for the|of the person$)")
_NAME_PARTS = (
    re.compile("(given|first|fore|christian)names?|fname|first|given|vorname|pr[eé]nom|voornaam"),
    re.compile("middle(names?|initials?)?|additionalname"),
    re.compile(
        "(family|last|sur)name|lname|last|family|nachname|familienname|nomdefamille|apellidos?|achternaam"
    ),
)
_LATITUDES = {"lat", "latitude", "breitengrad", "latitud"}
_LONGITUDES = {"long", "lon", "lng", "longitude", "laengengrad", "longitud"}
# With Wikidata's properties, whose names say nothing.
_TIME_ROLES = {
    "record": {
        "modified",
        "updated",
        "revised",
        "changed",
        "retrieved",
        "accessed",
        "added",
        "acquired",
        "created",
        "registered",
        "timestamp",
        "entered",
        "last",
    },
    "start": {
        "birth",
        "born",
        "begin",
        "start",
        "founded",
        "founding",
        "inception",
        "geboren",
        "P569",
        "P571",
    },
    "end": {"death", "died", "end", "dissolved", "dissolution", "gestorben", "P570", "P576"},
}


def part_path(path: Path, part: str) -> Path:
    """Where a part of a column's cells is kept, such as `title[year]`."""
    return f"{path}[{part}]"


def own_name(path: Path) -> str:
    """What a path's last step is called, or the part if it is one of a cell."""
    name = local_name(steps(path)[-1])
    return name[name.rindex("[") + 1 : -1] if name.endswith("]") and "[" in name else name


def header_words(path: Path) -> list[str]:
    return [word.lower() for word in _WORD.findall(own_name(path))]


@cache
def naming_rank(path: Path) -> int | None:
    """0 for a main name, higher for a lesser one, None for a property that is not called a name."""
    words = header_words(path)
    if " " in path or path.startswith("^") or not words or _PARTS_OF_NAMES.intersection(words):
        return None
    if _NAME_OF_A_KIND.search(" ".join(words)):
        return 0 if words[0] == "preferred" else 2
    if words[-1] in _ALIASES:
        return 2
    if words[-1] not in _NAMES and words[1:3] != ["name", "for"]:
        return None
    if _LESSER_NAMES.intersection(words):
        return 2
    return 0 if len(words) == 1 or words[-2] in ("pref", "object") or words[0] == "preferred" else 1


def kind_at(path: Path, values: Sequence[str], stated: Mapping[Path, str]) -> Kind:
    """The kind of a path's values: as stated, or else as they look, unless its name marks them as codes."""
    if path.endswith(POINT):
        return POSITION
    if path in stated:
        return stated_kinds()[stated[path]]
    kind = kind_of(values, header_words(path.removesuffix(" " + NAME_STEP)))
    return CODE if kind.is_quantity and are_named_as_codes(local_name(path), values) else kind


def name_parts(paths: Iterable[Path]) -> tuple[Path, ...]:
    """The given name, any middle name and the surname, in that order, if a person's name is split so."""
    direct = {
        local_name(path).lower().replace("_", "").replace("-", ""): path
        for path in sorted(paths)
        if " " not in path
    }
    given, middle, family = (
        next((direct[name] for name in direct if part.fullmatch(name)), "") for part in _NAME_PARTS
    )
    return tuple(filter(None, (given, middle, family))) if given and family else ()


@cache
def time_role(path: Path) -> str:
    """Whether a date is of its subject's "start" or "end", or of the upkeep of its "record"."""
    words = {*header_words(path), local_name(path)}
    return next((role for role, names in _TIME_ROLES.items() if names & words), "")


@cache
def axis_of(path: Path) -> str:
    """Whether a property is called a "latitude", a "longitude", or "both"."""
    words = set(header_words(path))
    if naming_rank(path) is not None:
        return ""
    if _LATITUDES & words or _LONGITUDES & words:
        return "latitude" if _LATITUDES & words else "longitude"
    return "both" if words & POSITION.header_words else ""


def position_paths(texts: Mapping[Path, Sequence[str]]) -> tuple[Path, ...]:
    """An entity's own latitude and longitude properties, or the one that holds a WKT point."""
    direct = sorted(path for path in texts if " " not in path and texts[path])
    axes = [
        next((path for path in direct if axis_of(path) == axis and _is_degrees(texts[path][0])), "")
        for axis in ("latitude", "longitude")
    ]
    return tuple(axes) if all(axes) else tuple(path for path in direct if is_wkt_point(texts[path][0]))[:1]


def _is_degrees(text: str) -> bool:
    """A header is only a hint: `long description` holds no longitude."""
    return (degrees := parse_number(text)) is not None and abs(degrees) <= 180


def may_be_wkt_point(text: str) -> bool:
    return text[:5].upper() == "POINT"


def with_points(texts: dict[Path, tuple[str, ...]]) -> dict[Path, tuple[str, ...]]:
    """Latitudes, longitudes and WKT points, turned into one position for each node that has them."""
    halves: dict[Path, dict[str, Path]] = {}
    result = dict(texts)
    for path, values in texts.items():
        axis = axis_of(path)
        if axis or may_be_wkt_point(values[0]):
            place = " ".join([*steps(path)[:-1], POINT])
            if axis in ("latitude", "longitude"):
                if _is_degrees(values[0]):
                    halves.setdefault(place, {}).setdefault(axis, path)
            elif is_wkt_point(values[0]) or (axis and parse_point(values[0])):
                result[place] = result.pop(path)
    for place, paths in halves.items():
        if len(paths) == 2:
            point = f"{texts[paths['latitude']][0]} {texts[paths['longitude']][0]}"
            if parse_point(point):
                result[place] = (point,)
                del result[paths["latitude"]], result[paths["longitude"]]
    return result
