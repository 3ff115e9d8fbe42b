"""The comparison for each kind of value, in batches, on one scale from 0 to 1."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from fedlink.compare.arrays import Floats, Indices
from fedlink.compare.dates import date_similarity, parse_date
from fedlink.compare.grades import grade_similarity, parse_grade
from fedlink.compare.names import initials_agree
from fedlink.compare.ngrams import cosines, ngram_matrix
from fedlink.compare.numbers import number_similarity, parse_number
from fedlink.compare.points import parse_point, point_similarity
from fedlink.compare.text import fold, squash

# Compares texts[left[i]] with texts[right[i]]. NaN says that one of the two is unreadable.
Comparison: TypeAlias = Callable[[Sequence[str], Indices, Indices], Floats]

_SAME_BUT_FOR_INITIALS = 0.85
_CODE_WITH_AN_AFFIX = 0.88
_SHORTEST_STEM = 5


def _text(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    return cosines(ngram_matrix(texts), left, right)


def _edits(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    column = np.array(texts, dtype=object)
    found = cpdist(column[left].tolist(), column[right].tolist(), scorer=OSA.normalized_similarity)
    return np.asarray(found, dtype=np.float64).round(6)


def _name(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    """Short text, in which one typing error spoils too many trigrams."""
    result = np.maximum(_text(texts, left, right), _edits([squash(text) for text in texts], left, right))
    has_initial = np.array([1 in map(len, fold(text).split()) for text in texts])
    open_pairs = (
        (has_initial[left] | has_initial[right]) & (result > 0.25) & (result < _SAME_BUT_FOR_INITIALS)
    )
    for i in np.flatnonzero(open_pairs).tolist():
        if initials_agree(texts[left[i]], texts[right[i]]):
            result[i] = _SAME_BUT_FOR_INITIALS
    return result


def _code(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    """An area code or a colour suffix changes a code less than a different digit does."""
    squashed = [squash(text) for text in texts]
    result = _edits(squashed, left, right)
    column = np.array([text[:64] for text in squashed])
    lengths = np.strings.str_len(column)
    near = np.flatnonzero((result >= 0.5) & (result < 1))
    a, b = column[left[near]], column[right[near]]
    inside = (np.strings.find(a, b) >= 0) | (np.strings.find(b, a) >= 0)
    inside &= np.minimum(lengths[left[near]], lengths[right[near]]) >= _SHORTEST_STEM
    result[near] = np.where(inside, _CODE_WITH_AN_AFFIX, result[near] * 0.9)
    return result


def _model(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    """A code from within a name. Its letters may vary, but other digits make another model."""
    result = _code(texts, left, right)
    digits = np.array(["".join(filter(str.isdigit, text)) for text in texts], dtype=object)
    return np.where((digits[left] == digits[right]) | (result == _CODE_WITH_AN_AFFIX), result, result / 2)


def _word_set(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    """Halfway between Jaccard and overlap: a word missing is less bad than a word changed."""
    sets = [frozenset(text.split()) for text in texts]
    sizes = np.array([len(words) for words in sets])
    shared = np.array([len(sets[a] & sets[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)])
    a, b = sizes[left], sizes[right]
    return np.asarray((shared / np.minimum(a, b) + shared / (a + b - shared)) / 2)


def _parsed(
    parse: Callable[[str], tuple[float, ...] | float | None],
    width: int,
    similarity: Callable[[Floats, Floats], Floats],
    texts: Sequence[str],
    left: Indices,
    right: Indices,
) -> Floats:
    table = np.full((len(texts), width), np.nan)
    for row, text in enumerate(texts):
        if (value := parse(text)) is not None:
            table[row] = value
    a, b = table[left], table[right]
    return np.where(np.isnan(a[:, 0] + b[:, 0]), np.nan, similarity(a, b).ravel())


COMPARISONS: dict[str, Comparison] = {
    "text": _text,
    "name": _name,
    "code": _code,
    "model": _model,
    "numerals": _word_set,
    "number": partial(_parsed, parse_number, 1, number_similarity),
    "date": partial(_parsed, parse_date, 3, date_similarity),
    "point": partial(_parsed, parse_point, 2, point_similarity),
    "grade": partial(_parsed, parse_grade, 2, grade_similarity),
}
