"""Positions on the earth, compared by distance."""

import re

import numpy as np

from fedlink.arrays import Floats

_DEGREES = r"([-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)"
# Only the default reference system is known to put the longitude first, and to be on earth.
_WKT = re.compile(rf"(?i)(?:<[^>]*CRS84>|SRID=4326;)?\s*POINT\s*\(\s*{_DEGREES}\s+{_DEGREES}\s*\)")
_PAIR = re.compile(rf"{_DEGREES}[,\s]\s*{_DEGREES}")
_EARTH_DIAMETER_KM = 12_742
_KILOMETRES = (0.01, 0.2, 1.5, 5, 12, 25, 50, 120, 300, 1000, 3000, 20_000)
_SIMILARITY = (1.0, 0.96, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0)


def is_wkt_point(text: str) -> bool:
    return _WKT.fullmatch(text.strip()) is not None


def parse_point(text: str) -> tuple[float, float] | None:
    """Latitude and longitude, from a WKT point or from the two numbers in that order."""
    if found := _WKT.fullmatch(text.strip()):
        latitude, longitude = float(found[2]), float(found[1])
    elif found := _PAIR.fullmatch(text.strip()):
        latitude, longitude = float(found[1]), float(found[2])
    else:
        return None
    # 0, 0 is what many tables hold for "unknown".
    known = abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude, longitude) != (0, 0)
    return (latitude, longitude) if known else None


def kilometres(a: Floats, b: Floats) -> Floats:
    one, two = np.radians(a), np.radians(b)
    half_chords = np.sin((one - two) / 2) ** 2
    haversine = half_chords[:, 0] + np.cos(one[:, 0]) * np.cos(two[:, 0]) * half_chords[:, 1]
    return np.asarray(_EARTH_DIAMETER_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def point_similarity(a: Floats, b: Floats) -> Floats:
    return np.interp(np.log(np.maximum(kilometres(a, b), 1e-9)), np.log(_KILOMETRES), _SIMILARITY)
