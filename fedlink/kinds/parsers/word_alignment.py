"""Aligns two names word by word, and reports what they do not share."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import OSA, Prefix

from fedlink.core.remembering import remembered
from fedlink.core.text import tokens, whole_number
from fedlink.kinds.parsers.names import telling_words

_DIGITS_OR_LETTERS = re.compile("[0-9]+|[a-z]+")
_ORDINAL = re.compile("(?<=[0-9])(st|nd|rd|th)$")
_SHORTENED = re.compile(r"\b([A-Z][a-z]{1,3})\. ")
_ROMAN_OR_A_NAME = frozenset({"i", "v", "x", "l", "li", "xi"})
_SHORTEST_STEM = 4
_LONGEST_ENDING = 3


class Variation(Enum):
    """How one word may stand for another."""

    SHORTENED = auto()
    ENDING = auto()
    SLIP = auto()


class Alignment(NamedTuple):
    """The words that only one name has, and the pairs of words that may be variants of each other."""

    ours: list[str]
    theirs: list[str]
    variants: list[tuple[str, str, Variation]]


@remembered
def words_of(name: str) -> tuple[str, ...]:
    """The telling words. A number stands apart from its unit, and is written in digits."""
    found: list[str] = []
    for word in telling_words(name):
        if not word.isalpha():
            parts = _DIGITS_OR_LETTERS.findall(_ORDINAL.sub("", word)) or [word]
            found += [part.lstrip("0") or "0" for part in parts]
        elif word[0] in "ivx" and word not in _ROMAN_OR_A_NAME and (number := whole_number(word)):
            found.append(str(number))
        else:
            found.append(word)
    return tuple(found)


def is_mark(word: str) -> bool:
    """Whether a word is a number or a lone letter, by which a series tells its members apart."""
    return len(word) == 1 or word.isdigit() or word == "xi"


def align_words(one: str, other: str) -> Alignment:
    a, b = words_of(one), words_of(other)
    ours, theirs = _lacking(a, b), _lacking(b, a)
    if not ours or not theirs:
        return Alignment(ours, theirs, [])
    variants = [(x, y, how) for x in ours for y in theirs if (how := variation(x, y))]
    return Alignment(
        _unexplained(ours, theirs, one, other, {x for x, _, _ in variants}),
        _unexplained(theirs, ours, other, one, {y for _, y, _ in variants}),
        variants,
    )


def _lacking(words: Sequence[str], others: Sequence[str]) -> list[str]:
    """A number counts as often as it stands: `Flat 2, 2 High Street` has one that `2 High Street` lacks."""
    return [
        word
        for word in words
        if word not in others or (word.isdigit() and words.count(word) > others.count(word))
    ]


def _unexplained(
    words: Sequence[str], others: Sequence[str], name: str, other_name: str, explained: set[str]
) -> list[str]:
    """Two words in a row explain the word that they make when run together, and that of their initials."""
    if "." in name:
        # An abbreviation that stands for no word of the other name is a title or a rank, often left out.
        explained.update(word.lower() for word in _SHORTENED.findall(name))
    if (whole := "".join(words)) == "".join(others) and whole.isalpha():
        return []
    for a, b in pairwise(tokens(name)):
        if b.isalpha() and (a + b in others or a[0] + b[0] in others):
            explained.update((a, b))
    for a, b in pairwise(tokens(other_name)):
        if b.isalpha():
            explained.update((a + b, a[0] + b[0]))
    return [word for word in words if word not in explained]


def variation(a: str, b: str) -> Variation | None:
    short, long = (a, b) if len(a) <= len(b) else (b, a)
    if long[0] in "ivxl0123456789" or short.isdigit():
        # The V of `Charles V` stands for 5, and the X of `Louis X` not for XI.
        numbers = whole_number(a), whole_number(b)
        if None not in numbers:
            return Variation.SHORTENED if numbers[0] == numbers[1] else None
    if not (short.isalpha() and long.isalpha()):
        return None
    if short[0] != long[0]:
        if 2 < len(short) < len(long) - 2 and long.endswith(short):
            return Variation.SLIP
        # A short name that begins otherwise is another name: Malta is not Alta.
        return Variation.SLIP if len(long) >= 7 and _is_a_slip(short, long) else None
    stem = Prefix.similarity(a, b)
    # One letter changed inside a word, as in nitrate and nitrite, is no ending.
    is_inside = len(a) == len(b) and a[-1] == b[-1]
    if stem >= _SHORTEST_STEM and len(long) - stem <= _LONGEST_ENDING and not is_inside:
        return Variation.ENDING
    if stem == len(short):
        return Variation.SHORTENED
    # Universität and University, but not Elderbury and Elderwell.
    if stem >= max(6, 0.7 * len(long)) and not is_inside:
        return Variation.ENDING
    if _is_a_slip(short, long):
        return Variation.SLIP
    letters = iter(long)
    # St for Saint, and Intl for International.
    is_contracted = (
        len(short) <= min(4, len(long) - 2)
        and short[-1] == long[-1]
        and all(letter in letters for letter in short)
    )
    return Variation.SHORTENED if is_contracted else None


def _is_a_slip(short: str, long: str) -> bool:
    return OSA.distance(short, long, score_cutoff=2) <= (len(long) >= 4) + (len(long) >= 10)
