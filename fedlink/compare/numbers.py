"""Quantities, which agree within a tolerance."""

import re

import numpy as np

from fedlink.arrays import Floats

_NUMBER = re.compile(
    r"\s*(?:[$€£¥]\s?)?([-+]?(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,30})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
    r"\s?(?:[$€£¥%]|USD|EUR|GBP)?\s*"
)
_RELATIVE_GAP = (0.0, 1e-5, 0.002, 0.02, 0.1, 0.3, 0.6, 1.0)
_SIMILARITY = (1.0, 0.95, 0.85, 0.7, 0.5, 0.3, 0.1, 0.0)


def parse_number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    return float(found[1].replace(",", "")) if found else None


def number_similarity(a: Floats, b: Floats) -> Floats:
    gap = np.abs(a - b) / np.maximum(np.maximum(np.abs(a), np.abs(b)), 1e-300)
    return np.interp(gap, _RELATIVE_GAP, _SIMILARITY)
