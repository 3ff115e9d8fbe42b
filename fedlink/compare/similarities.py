"""The similarity for each kind of value, in batches, on one scale from 0 to 1."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from fedlink.arrays import Flags, Floats, Indices
from fedlink.compare.dates import date_similarity, parse_date
from fedlink.compare.grades import grade_similarity, parse_grade
from fedlink.compare.identifiers import split_address
from fedlink.compare.names import abbreviates, differing_words, is_sequel, telling_words
from fedlink.compare.numbers import number_similarity, parse_number
from fedlink.compare.persons import CONTRADICTING, person_similarity
from fedlink.compare.points import parse_point, point_similarity
from fedlink.compare.text import fold, han_characters, squash
from fedlink.compare.tfidf import Corpus

# Compares texts[left[i]] with texts[right[i]]. NaN says that one of the two is unreadable.
Similarity: TypeAlias = Callable[[Sequence[str], Indices, Indices, Corpus], Floats]

_SAME_BUT_FOR_INITIALS = 0.85
_NEARLY_EQUAL = _WRITTEN_OUT = 0.93
_RELATIVES = 0.6
# The words of a name, and its similarity to a phrase that holds it.
_CONTAINED = ((1, 2, 3, 6), (0.45, 0.85, 0.91, 0.93))
_PART_OF_A_NAME = 0.65
_FEWER_WORDS = 0.35
_ACRONYM, _LONG_ACRONYM = 0.75, 0.85
_CODE_WITH_AN_AFFIX = 0.88
_SHORTEST_STEM = 5
_DOTTED = re.compile(r"[0-9]+(\.[0-9]+)+")
_LEADING_ZEROS = re.compile(r"\b0+(?=[0-9])")
_OTHER_NUMBER = 0.4
# What the rarest word takes off if only one name has a word of its own, and what more if both have.
_WORD_ADDED = 0.3
_WORD_CHANGED = 0.7


def _text(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus, part: float = 0) -> Floats:
    """A text that is all within the other is at least as similar as `part`."""
    cosine, contained = corpus.overlaps(texts, left, right)
    result = np.maximum(_unless_equal(cosine), part * contained**3)
    for place in _acronyms(texts, left, right, result < _ACRONYM):
        letters = min(len(texts[left[place]]), len(texts[right[place]]))
        result[place] = _ACRONYM if letters < 4 else _LONG_ACRONYM
    return _by_characters(texts, left, right, result)


def _acronyms(texts: Sequence[str], left: Indices, right: Indices, among: Flags) -> list[int]:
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


def _unless_equal(similarity: Floats) -> Floats:
    """In a long name, a sequel's number is next to nothing, yet the two are not the same name."""
    return np.where(similarity < 1, np.minimum(similarity, _NEARLY_EQUAL), 1)


def _by_characters(texts: Sequence[str], left: Indices, right: Indices, result: Floats) -> Floats:
    """Two names in Han characters are no more alike than their characters are."""
    characters = [han_characters(text) for text in texts]
    has_han = np.array([bool(text) for text in characters])
    if len(both := np.flatnonzero(has_han[left] & has_han[right])):
        result[both] = np.minimum(result[both], _edits(characters, left[both], right[both]) ** 2)
    return result


def _edits(texts: Sequence[str], left: Indices, right: Indices) -> Floats:
    column = np.array(texts, dtype=object)
    found = cpdist(column[left].tolist(), column[right].tolist(), scorer=OSA.normalized_similarity)
    return np.asarray(found, dtype=np.float64).round(6)


def _name(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """Short text, in which one typing error spoils too many trigrams."""
    edits = _unless_equal(_edits([squash(text) for text in texts], left, right))
    result = np.maximum(
        _text(texts, left, right, corpus, _PART_OF_A_NAME), _by_characters(texts, left, right, edits)
    )
    has_initial = np.array([1 in map(len, fold(text).split()) for text in texts])
    unsure = np.flatnonzero(
        (has_initial[left] | has_initial[right]) & (result > 0.25) & (result < _SAME_BUT_FOR_INITIALS)
    )
    result[unsure[_person(texts, left[unsure], right[unsure], corpus) == 1]] = _SAME_BUT_FOR_INITIALS
    return result


def _person(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    return np.array([person_similarity(texts[a], texts[b]) for a, b in pairs], np.float64)


def _personal_name(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """Between datasets, a name that could be the other written out is less than the same name."""
    result = _name(texts, left, right, corpus)
    unsure = np.flatnonzero((result > 0.25) & (result < 1))
    by_parts = _person(texts, left[unsure], right[unsure], corpus)
    # Names that differ in one given name, or as Jr and Sr do, share most of their letters.
    by_letters = np.where(by_parts == CONTRADICTING, np.minimum(result[unsure], _RELATIVES), result[unsure])
    result[unsure] = np.maximum(by_letters, by_parts * _WRITTEN_OUT)
    return _by_characters(texts, left, right, result)


def _contains(texts: Sequence[str], left: Indices, right: Indices) -> Flags:
    padded = [f" {fold(text)} " for text in texts]
    return np.array(
        [padded[b] in padded[a] for a, b in zip(left.tolist(), right.tolist(), strict=True)], bool
    )


def _within(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """A phrase that is the name, or holds it among other words. A long name seldom does so by chance."""
    words = np.array([len(telling_words(text)) for text in texts])[right]
    inside = _contains(texts, left, right) * np.interp(words, *_CONTAINED)
    return np.asarray(np.maximum(_text(texts, left, right, corpus), inside))


def _mention(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    return _contains(texts, left, right).astype(np.float64)


def _words(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """Whole words of two similar names. One that differs counts by its rarity, as one that agrees does."""
    pairs = [(texts[a], texts[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)]
    rarest = np.array([[*map(corpus.rarest, differing_words(*pair))] for pair in pairs])
    added = np.flatnonzero((rarest.min(axis=1) == 0) & (rarest.max(axis=1) > 0)).tolist()
    rarest[[place for place in added if is_sequel(*pairs[place])]] = 1
    changed = np.where(rarest.min(axis=1) > 0, (1 + rarest.min(axis=1)) / 2, 0)
    result = np.maximum(1 - _WORD_ADDED * rarest.max(axis=1) - _WORD_CHANGED * changed, 0)
    # An acronym has no words to compare.
    result[_acronyms(texts, left, right, changed > 0)] = np.nan
    return np.asarray(result)


def _equal(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    column = np.array([" ".join(sorted(fold(text).split())) for text in texts], dtype=object)
    return np.asarray(column[left] == column[right], dtype=np.float64)


def _equal_or_part(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    words = [frozenset(fold(text).split()) for text in texts]
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    part = np.array([words[a] < words[b] or words[b] < words[a] for a, b in pairs], bool)
    return np.where(part, _FEWER_WORDS, _equal(texts, left, right, corpus))


def _code(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """An area code or a colour suffix changes a code less than a different digit does."""
    # A spreadsheet drops the zeros that a code begins with.
    squashed = [squash(split_address(text)[1]).lstrip("0") for text in texts]
    result = _edits(squashed, left, right)
    column = np.array([text[:64] for text in squashed])
    lengths = np.strings.str_len(column)
    near = np.flatnonzero((result >= 0.5) & (result < 1))
    a, b = column[left[near]], column[right[near]]
    inside = (np.strings.find(a, b) >= 0) | (np.strings.find(b, a) >= 0)
    inside &= np.minimum(lengths[left[near]], lengths[right[near]]) >= _SHORTEST_STEM
    result[near] = np.where(inside, _CODE_WITH_AN_AFFIX, result[near] * 0.9)
    # In an accession number, 1931.5.12 is neither 1931.51.2 nor a longer form of 1931.5.1.
    parts = np.array([_LEADING_ZEROS.sub("", t) if _DOTTED.fullmatch(t) else "" for t in texts], dtype=object)
    apart = (parts[left] != "") & (parts[right] != "") & (parts[left] != parts[right])
    result[apart] = np.minimum(result[apart], _OTHER_NUMBER)
    return result


def _model(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
    """A code from within a name. Its letters may vary, but other digits make another model."""
    result = _code(texts, left, right, corpus)
    digits = np.array(["".join(filter(str.isdigit, text)) for text in texts], dtype=object)
    return np.where((digits[left] == digits[right]) | (result == _CODE_WITH_AN_AFFIX), result, result / 2)


def _word_set(texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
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
    corpus: Corpus,
) -> Floats:
    table = np.full((len(texts), width), np.nan)
    for row, text in enumerate(texts):
        if (value := parse(text)) is not None:
            table[row] = value
    a, b = table[left], table[right]
    return np.where(np.isnan(a[:, 0] + b[:, 0]), np.nan, similarity(a, b).ravel())


SIMILARITIES: dict[str, Similarity] = {
    "text": _text,
    "name": _name,
    "person": _person,
    "personal name": _personal_name,
    "within": _within,
    "mention": _mention,
    "words": _words,
    "main name": _equal_or_part,
    "identifier": _equal,
    "country": _equal,
    "code": _code,
    "model": _model,
    "numerals": _word_set,
    "number": partial(_parsed, parse_number, 1, number_similarity),
    "date": partial(_parsed, parse_date, 4, date_similarity),
    "point": partial(_parsed, parse_point, 2, point_similarity),
    "grade": partial(_parsed, parse_grade, 2, grade_similarity),
}
