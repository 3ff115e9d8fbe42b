"""Positions on the earth, as a WKT point or as two numbers."""

import re

_DEGREES = r"([-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)"
# Only the default reference system is known to put the longitude first, and to be on earth.
_WKT = re.compile(rf"(?i)(?:<[^>]*CRS84>|SRID=4326;)?\s*POINT\s*\(\s*{_DEGREES}\s+{_DEGREES}\s*\)")
_PAIR = re.compile(rf"[(\[]?{_DEGREES}(?:\s*[,;/]\s*|\s+){_DEGREES}[)\]]?")
_NEAR_ZERO = 0.05


def is_wkt_point(text: str) -> bool:
    return _WKT.fullmatch(text.strip()) is not None


def parse_point(text: str, longitude_first: bool = False) -> tuple[float, float] | None:
    """Latitude and longitude, from a WKT point or from two numbers."""
    if found := _WKT.fullmatch(text.strip()):
        latitude, longitude = float(found[2]), float(found[1])
    elif found := _PAIR.fullmatch(text.strip()):
        latitude, longitude = (float(found[group]) for group in ((2, 1) if longitude_first else (1, 2)))
    else:
        return None
    # 0, 0 is what many tables hold for "unknown". A projection may move it a little, and it is open sea.
    known = abs(latitude) <= 90 and abs(longitude) <= 180 and abs(latitude) + abs(longitude) > _NEAR_ZERO
    return (latitude, longitude) if known else None
