"""Measures of likeness that several kinds share. Each compares `texts[left[i]]` with `texts[right[i]]`."""

from collections.abc import Callable, Sequence

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.core.text import fold, han_characters
from fedlink.core.tfidf import Corpus
from fedlink.kinds.parsers.names import abbreviates
from fedlink.kinds.parsers.persons import person_similarity

NEARLY_EQUAL = 0.93
_ACRONYM, _LONG_ACRONYM = 0.75, 0.85


def trigrams(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus, part: float = 0) -> Floats:
    """The cosine of character trigrams. A text that is all within the other scores at least `part`."""
    cosine, contained = corpus.overlaps(texts, left, right)
    result = np.maximum(capped_unless_equal(cosine), part * contained**3)
    for place in acronyms(texts, left, right, result < _ACRONYM):
        letters = min(len(texts[left[place]]), len(texts[right[place]]))
        result[place] = _ACRONYM if letters < 4 else _LONG_ACRONYM
    return capped_by_han_characters(texts, left, right, result)


def acronyms(texts: Sequence[str], left: Indices, right: Indices, among: Flags) -> list[int]:
    """The places of the pairs in which one text, in capitals, abbreviates the other."""
    folded = [fold(text) for text in texts]
    one_word = np.array([" " not in text for text in folded])
    capitals = one_word & np.array([text.isupper() for text in texts])
    uneven = (capitals[left] & ~one_word[right]) | (capitals[right] & ~one_word[left])
    return [
        place
        for place in np.flatnonzero(uneven & among).tolist()
        if abbreviates(*sorted((folded[left[place]], folded[right[place]]), key=len))
    ]


def capped_unless_equal(similarity: Floats) -> Floats:
    """Keep unequal texts out of the level "equal": in a long title, a sequel's number changes little."""
    return np.where(similarity < 1, np.minimum(similarity, NEARLY_EQUAL), 1)


def capped_by_han_characters(texts: Sequence[str], left: Indices, right: Indices, result: Floats) -> Floats:
    """Different Han characters are often transliterated alike, so the characters set an upper limit."""
    characters = [han_characters(text) for text in texts]
    has_han = np.array([bool(text) for text in characters])
    if len(both := np.flatnonzero(has_han[left] & has_han[right])):
        result[both] = np.minimum(result[both], edits(characters, left[both], right[both]) ** 2)
    return result


def edits(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    column = np.array(texts, dtype=object)
    found = cpdist(column[left].tolist(), column[right].tolist(), scorer=OSA.normalized_similarity)
    return np.asarray(found, dtype=np.float64).round(6)


def as_persons(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    return np.array([person_similarity(texts[a], texts[b]) for a, b in pairs], np.float64)


def contains(texts: Sequence[str], left: Indices, right: Indices) -> Flags:
    """Whether the left text holds the right one, as whole words."""
    padded = [f" {fold(text)} " for text in texts]
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    return np.array([padded[b] in padded[a] for a, b in pairs], bool)


def same_words(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    """1 or 0, whatever the case, accents and order."""
    column = np.array([" ".join(sorted(fold(text).split())) for text in texts], dtype=object)
    return np.asarray(column[left] == column[right], dtype=np.float64)


def of_numbers(
    texts: Sequence[str],
    left: Indices,
    right: Indices,
    parse: Callable[[str], tuple[float, ...] | float | None],
    width: int,
    similarity: Callable[[Floats, Floats], Floats],
) -> Floats:
    """For values that parse into `width` numbers. `similarity` gets a row for each pair, from each side."""
    table = np.full((len(texts), width), np.nan)
    for row, text in enumerate(texts):
        if (value := parse(text)) is not None:
            table[row] = value
    a, b = table[left], table[right]
    return np.where(np.isnan(a[:, 0] + b[:, 0]), np.nan, similarity(a, b).ravel())
