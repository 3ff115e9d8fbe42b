"""What a property's own name says about it: that it names its subject, or gives a position."""

import re
from functools import cache

from fedlink.compare.points import is_wkt_point, parse_point
from fedlink.graph.graph import POINT
from fedlink.terms import Path, local_name, steps

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_NAMES = {"name", "names", "label", "title", "titel", "titre", "nom", "nombre", "naam", "nome"}
_PARTS_OF_NAMES = {"given", "first", "last", "family", "middle", "file", "user", "job", "sort"}
_LESSER_NAMES = {"alt", "alternate", "alternative", "variant", "hidden", "other", "short", "nick"}
_LATITUDES = {"lat", "latitude", "breitengrad", "latitud"}
_LONGITUDES = {"long", "lon", "lng", "longitude", "laengengrad", "longitud"}


def _words(path: Path) -> list[str]:
    return [word.lower() for word in _WORD.findall(local_name(steps(path)[-1]))]


@cache
def naming_rank(path: Path) -> int | None:
    """0 for a main name, higher for a lesser one, None for a property that is not called a name."""
    words = _words(path)
    if " " in path or path.startswith("^") or not words or _PARTS_OF_NAMES.intersection(words):
        return None
    if words[-1] not in _NAMES and words[1:3] != ["name", "for"]:
        return None
    if _LESSER_NAMES.intersection(words):
        return 2
    return 0 if len(words) == 1 or words[-2] in ("pref", "object") or words[0] == "preferred" else 1


@cache
def _axis(path: Path) -> str:
    words = set(_words(path))
    if _LATITUDES & words or _LONGITUDES & words:
        return "latitude" if _LATITUDES & words else "longitude"
    return "both" if words & {"point", "coordinates", "coordinate", "wkt", "geometry", "location"} else ""


def with_points(texts: dict[Path, tuple[str, ...]]) -> dict[Path, tuple[str, ...]]:
    """Latitudes, longitudes and WKT points, turned into one position for each node that has them."""
    halves: dict[Path, dict[str, Path]] = {}
    result = dict(texts)
    for path, values in texts.items():
        axis = _axis(path)
        if axis or values[0][:5].upper() == "POINT":
            place = " ".join([*steps(path)[:-1], POINT])
            if axis in ("latitude", "longitude"):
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
