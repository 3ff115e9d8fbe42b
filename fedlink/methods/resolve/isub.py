"""I-Sub (Stoilos, Stamou and Kollias 2005): what two strings have in common, less how they differ."""

from collections.abc import Collection
from difflib import SequenceMatcher

from rapidfuzz.distance import Prefix

from fedlink.candidates.index import TextIndex
from fedlink.core.terms import Term, is_literal, local_name, text_of
from fedlink.core.text import squash
from fedlink.kinds.parsers.numbers import parse_number

THRESHOLD = 0.95

_SHORTEST_SUBSTRING = 3
_LONGEST_TEXT = 200
_HAMACHER = 0.6
_NEAREST = 10


def isub(a: str, b: str) -> float:
    """From -1 to 1. Case, spaces and punctuation do not count."""
    a, b = sorted((squash(a), squash(b)))
    if not a:
        return -1.0
    if a == b:
        return 1.0
    rest_a, rest_b, common = a, b, 0
    while True:
        i, j, size = SequenceMatcher(None, rest_a, rest_b, autojunk=False).find_longest_match()
        if size < _SHORTEST_SUBSTRING:
            break
        common += size
        rest_a, rest_b = rest_a[:i] + rest_a[i + size :], rest_b[:j] + rest_b[j + size :]
    commonality = 2 * common / (len(a) + len(b))
    left, right = 1 - common / len(a), 1 - common / len(b)
    difference = left * right / (_HAMACHER + (1 - _HAMACHER) * (left + right - left * right))
    return commonality - difference + min(Prefix.similarity(a, b), 4) * 0.1 * (1 - commonality)


def wording(value: Term) -> str:
    """A literal's text, or an IRI's local name."""
    return text_of(value).strip() if is_literal(value) else local_name(value)


def values_match(a: Term, b: Term) -> bool:
    one, other = wording(a), wording(b)
    numbers = parse_number(one), parse_number(other)
    if None not in numbers:
        # Without its sign and point, -4.0 would be 40.
        return numbers[0] == numbers[1]
    if max(len(one), len(other)) > _LONGEST_TEXT:
        return one == other
    return isub(one, other) > THRESHOLD


def matching_values(values: Collection[Term]) -> set[tuple[Term, Term]]:
    """All ordered pairs that match, each value with itself too. Only look-alikes are compared."""
    terms = sorted(value for value in values if wording(value))
    forms: dict[str, list[Term]] = {}
    for term in terms:
        forms.setdefault(wording(term), []).append(term)
    texts = list(forms)
    queries, found, _ = TextIndex.of(texts).nearest(texts, _NEAREST)
    tried = {*zip(queries.tolist(), found.tolist(), strict=True), *((i, i) for i in range(len(texts)))}
    pairs = {
        (a, b)
        for i, j in tried
        if values_match(forms[texts[i]][0], forms[texts[j]][0])
        for a in forms[texts[i]]
        for b in forms[texts[j]]
    }
    return pairs | {(b, a) for a, b in pairs}
