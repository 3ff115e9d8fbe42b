"""Ordered grades, of which neighbouring ones nearly agree."""

import numpy as np

from fedlink.arrays import Floats

_SCALES = (
    ("very low", "low", "medium", "high", "very high"),
    ("very poor", "poor", "fair", "good", "very good", "excellent"),
    ("xxs", "xs", "s", "m", "l", "xl", "xxl"),
    ("tiny", "small", "mid-size", "large", "huge"),
    ("beginner", "intermediate", "advanced", "expert"),
    ("bronze", "silver", "gold", "platinum"),
    ("a+", "a", "a-", "b+", "b", "b-", "c+", "c", "c-", "d+", "d", "d-", "e"),
    ("*", "**", "***", "****", "*****"),
    ("$", "$$", "$$$", "$$$$"),
)
_PLACE = {
    grade: (float(number), place / (len(scale) - 1))
    for number, scale in enumerate(_SCALES)
    for place, grade in enumerate(scale)
}


def parse_grade(text: str) -> tuple[float, float] | None:
    """The grade's scale, and its place on it from 0 to 1."""
    return _PLACE.get(text.strip().lower().replace("★", "*").replace("€", "$"))


def grade_similarity(a: Floats, b: Floats) -> Floats:
    return np.where(a[:, 0] == b[:, 0], np.maximum(1 - 1.5 * np.abs(a[:, 1] - b[:, 1]), 0), 0.0)
