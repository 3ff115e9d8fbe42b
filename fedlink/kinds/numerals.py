"""The numbers in a name, which tell `Symphony no. 2` from `Symphony III`."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import numerals
from fedlink.core.tfidf import Corpus
from fedlink.kinds.name_part import NamePart, joined
from fedlink.kinds.priors import UNQUALIFIED, Priors


class Numerals(NamePart):
    name = label = "numerals"
    is_parsed = True
    applies = (0.0, UNQUALIFIED)
    trust = 0.7
    # Look-alikes are often of one series, and differ in little but a number.
    priors = Priors(
        matches=(0.02, 0.005, 0.005, 0.01, 0.01, 0.025, 0.04, 0.06, 0.075, 0.05, 0.7),
        chance=(0.3, 0.15, 0.15, 0.12, 0.1, 0.05, 0.03, 0.03, 0.02, 0.02, 0.03),
        look_alikes=(0,) * 11,
    )

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [" ".join(found)] if (found := numerals(joined(texts))) else []

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """Halfway between Jaccard and overlap: a number missing is less bad than a number changed."""
        sets = [frozenset(text.split()) for text in texts]
        sizes = np.array([len(words) for words in sets])
        shared = np.array(
            [len(sets[a] & sets[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)]
        )
        a, b = sizes[left], sizes[right]
        return np.asarray((shared / np.minimum(a, b) + shared / (a + b - shared)) / 2)


NUMERALS = Numerals()
