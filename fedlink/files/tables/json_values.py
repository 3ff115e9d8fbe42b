"""The values that JSON spells as arrays of numbers: GeoJSON's geometries, and CSL's dates."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

_SHAPES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
# WGS 84, and the systems that are within metres of it.
_IN_DEGREES = re.compile(r"CRS:?84|\b(4326|4979|4258|4269|4283|4167|4612|4674|6668|7844)$")
# About 50 km. The middle of a larger shape may be far from the point that a gazetteer gives for it.
_WIDEST_DEGREES = 0.5
_NO_DEGREES = (
    "have coordinates that are no longitude and latitude, so they give no position. "
    "Export the file in WGS 84 (EPSG:4326)."
)
_TOO_WIDE = "are over half a degree wide, so they give no position. To compare them, export their centres."
_CENTRED = "are not single points. The middle of each counts as its position."


class CompoundValues:
    """Finds them in the records of one document, and counts what the user should be told."""

    def __init__(self, document: Any = None) -> None:
        match document:
            case {"crs": {"properties": {"name": str(system)} | {"code": str(system)}}}:
                self._is_in_degrees = bool(_IN_DEGREES.search(system))
            case _:
                self._is_in_degrees = True
        self._remarks: Counter[str] = Counter()

    def notices(self, name: str) -> list[str]:
        return [f"{name}: {count:,} GeoJSON geometries {remark}" for remark, count in self._remarks.items()]

    def meanings(self, value: Any, key: str = "") -> Iterator[tuple[str, str]]:
        """Columns, each with what its cell means. That is empty for one that only serves the format."""
        if isinstance(value, list):
            for member in value:
                yield from self.meanings(member, key)
        elif isinstance(value, dict):
            prefix = f"{key}." if key else ""
            if key and _is_geometry(value):
                yield prefix + "coordinates", self._position(value)
                for serving in ("type", "bbox", "geometries.type", "geometries.coordinates"):
                    yield prefix + serving, ""
                return
            if is_feature(value):
                yield from ((prefix + serving, "") for serving in ("type", "bbox"))
            for inner, member in value.items():
                if inner == "date-parts" and isinstance(member, list):
                    yield prefix + inner, _date(member)
                elif isinstance(member, dict | list):
                    yield from self.meanings(member, prefix + inner)

    def _position(self, geometry: dict[str, Any]) -> str:
        if not (points := set(_points(geometry))):
            return ""
        longitudes, latitudes = zip(*points, strict=True)
        west, east, south, north = min(longitudes), max(longitudes), min(latitudes), max(latitudes)
        if not self._is_in_degrees or max(-west, east) > 180 or max(-south, north) > 90:
            self._remarks[_NO_DEGREES] += 1
            return ""
        if max(east - west, north - south) > _WIDEST_DEGREES:
            self._remarks[_TOO_WIDE] += 1
            return ""
        if len(points) > 1:
            self._remarks[_CENTRED] += 1
        return f"POINT({round((west + east) / 2, 7)} {round((south + north) / 2, 7)})"


def is_feature(value: Any) -> bool:
    return isinstance(value, dict) and value.get("type") == "Feature" and "geometry" in value


def _is_geometry(value: dict[str, Any]) -> bool:
    kind = value.get("type")
    return (kind in _SHAPES and "coordinates" in value) or kind == "GeometryCollection"


def _points(value: Any) -> Iterator[tuple[float, float]]:
    """Each longitude and latitude, without any height."""
    match value:
        case {"coordinates": inner} | {"geometries": inner}:
            yield from _points(inner)
        case [str(longitude), str(latitude), *_]:
            if all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", n) for n in (longitude, latitude)):
                yield float(longitude), float(latitude)
        case list():
            for member in value:
                yield from _points(member)


def _date(parts: list[Any]) -> str:
    """`[[1961, 11, 17]]` is a day, and `[[1961], [1963]]` a range."""
    ends = [end for end in parts if isinstance(end, list)] or [parts]
    first, last = _numbers(ends[0]), _numbers(ends[-1])
    if not first:
        return ""
    if last and last[0] > first[0] > 0:
        return f"{first[0]}/{last[0]}"
    year, month, day = [*first, 0, 0][:3]
    spelled = f"{year:04}" if year > 0 else f"-{-year:04}"
    # Months over 12 stand for seasons.
    if 1 <= month <= 12:
        spelled += f"-{month:02}-{day:02}" if day > 0 else f"-{month:02}"
    return spelled if year else ""


def _numbers(parts: list[Any]) -> list[int]:
    """Up to the first part that is not given."""
    numbers = []
    for part in parts:
        if not (isinstance(part, str) and re.fullmatch(r"-?[0-9]{1,4}", part)):
            break
        numbers.append(int(part))
    return numbers
