"""A code with no standard behind it: a postcode, a telephone number, a shelf mark."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.core.text import listed, squash
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.habits import Habits
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.parsers import identifiers

_WITH_AN_AFFIX = 0.88
_SHORTEST_STEM = 5
_OTHER_NUMBER = 0.4
_DOTTED = re.compile(r"[0-9]+(\.[0-9]+)+")
_LEADING_ZEROS = re.compile(r"\b0+(?=[0-9])")


class Code(Kind):
    name = "code"
    can_be_stated = is_code = True

    def fits(self, values: Sequence[str]) -> bool:
        return have_fixed_width(values) or mostly(_is_code, values)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return code_similarity(texts, left, right)[0]

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        return [each for code in listed(text) for each in identifiers.spellings(code, habits.layouts)]


CODE = Code()


def have_fixed_width(values: Sequence[str]) -> bool:
    """Whether these are all digits and of one length, as postcodes and serial numbers are."""
    width = Counter(map(len, values)).most_common(1)[0][0]
    return width >= 4 and mostly(lambda value: value.isdigit() and len(value) == width, values)


def _is_code(value: str) -> bool:
    plain = squash(value)
    digits = sum(map(str.isdigit, plain))
    return 3 <= len(plain) <= 30 and digits > 0 and (" " not in value or digits >= 0.7 * len(plain))


def code_similarity(texts: Sequence[str], left: Indices, right: Indices) -> tuple[Floats, Flags]:
    """Edit distance, and whether one code is the other with an affix, such as an area code."""
    # A spreadsheet drops the zeros that a code begins with.
    squashed = [squash(identifiers.split_address(text)[1]).lstrip("0") for text in texts]
    result = measures.edits(squashed, left, right)
    column = np.array([text[:64] for text in squashed])
    lengths = np.strings.str_len(column)
    near = np.flatnonzero((result >= 0.5) & (result < 1))
    a, b = column[left[near]], column[right[near]]
    inside = (np.strings.find(a, b) >= 0) | (np.strings.find(b, a) >= 0)
    inside &= np.minimum(lengths[left[near]], lengths[right[near]]) >= _SHORTEST_STEM
    result[near] = np.where(inside, _WITH_AN_AFFIX, result[near] * 0.9)
    # In an accession number, 1931.5.12 is neither 1931.51.2 nor a longer form of 1931.5.1.
    parts = np.array([_LEADING_ZEROS.sub("", t) if _DOTTED.fullmatch(t) else "" for t in texts], dtype=object)
    apart = (parts[left] != "") & (parts[right] != "") & (parts[left] != parts[right])
    result[apart] = np.minimum(result[apart], _OTHER_NUMBER)
    return result, result == _WITH_AN_AFFIX
