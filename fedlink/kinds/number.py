"""A quantity, which agrees with another within a tolerance."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.code import have_fixed_width
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.parsers.numbers import parse_number

_RELATIVE_GAP = (0.0, 1e-5, 0.002, 0.02, 0.1, 0.3, 0.6, 1.0)
_SIMILARITY = (1.0, 0.95, 0.85, 0.7, 0.5, 0.3, 0.1, 0.0)


class Number(Kind):
    name = "number"
    can_be_stated = is_quantity = agrees_by_chance = True
    can_be_key = False

    def fits(self, values: Sequence[str]) -> bool:
        return mostly(lambda value: parse_number(value) is not None, values) and not have_fixed_width(values)

    def quantity(self, text: str) -> float | None:
        return parse_number(text)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.of_numbers(texts, left, right, parse_number, 1, _by_relative_gap)


NUMBER = Number()


def _by_relative_gap(a: Floats, b: Floats) -> Floats:
    gap = np.abs(a - b) / np.maximum(np.maximum(np.abs(a), np.abs(b)), 1e-300)
    return np.interp(gap, _RELATIVE_GAP, _SIMILARITY)
