"""An ordered grade. Neighbouring grades nearly agree."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind, mostly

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


class Grade(Kind):
    name = "grade"
    can_be_key = False

    def fits(self, values: Sequence[str]) -> bool:
        return mostly(_parse, values)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.of_numbers(texts, left, right, _parse, 2, _by_steps)


GRADE = Grade()


def _parse(text: str) -> tuple[float, float] | None:
    """The grade's scale, and its place on it from 0 to 1."""
    return _PLACE.get(text.strip().lower().replace("★", "*").replace("€", "$"))


def _by_steps(a: Floats, b: Floats) -> Floats:
    return np.where(a[:, 0] == b[:, 0], np.maximum(1 - 1.5 * np.abs(a[:, 1] - b[:, 1]), 0), 0.0)
