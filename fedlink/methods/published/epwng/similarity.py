"""Jaro-Winkler TF-IDF (Cohen, Ravikumar and Fienberg 2003), by which Song compares literals."""

import math
from collections import Counter
from collections.abc import Iterable

from rapidfuzz.distance.JaroWinkler import similarity as jaro_winkler

from fedlink.core.terms import Term, text_of
from fedlink.core.text import tokens
from fedlink.core.tfidf import word_vectors

_CLOSE_TOKENS = 0.9
_MOST_TOKENS = 100


class SoftTfIdf:
    """The TF-IDF cosine of two literals of a corpus, in which nearly equal tokens count as shared."""

    def __init__(self, corpus: Iterable[Term]) -> None:
        uses = Counter(corpus)
        counts = (Counter(tokens(text_of(literal))[:_MOST_TOKENS]) for literal in uses)
        bags = [{word: math.log(n + 1) for word, n in counted.items()} for counted in counts]
        self._vectors = dict(zip(uses, word_vectors(bags, list(uses.values())), strict=True))

    def __call__(self, a: Term, b: Term) -> float:
        if a == b:
            return 1.0
        others, total = self._vectors[b], 0.0
        for word, weight in self._vectors[a].items():
            if word in others:
                total += weight * others[word]
                continue
            best, partner_weight = 0.0, 0.0
            for other, other_weight in others.items():
                closeness = jaro_winkler(word, other, score_cutoff=_CLOSE_TOKENS)
                if closeness > best:
                    best, partner_weight = closeness, other_weight
            total += weight * partner_weight * best
        # Several tokens may lean on one partner, which can take the sum past 1.
        return min(total, 1.0)
