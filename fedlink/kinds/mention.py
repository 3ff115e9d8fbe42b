"""A value that a longer text mentions, as an affiliation does its town."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind
from fedlink.kinds.priors import Priors


class Mention(Kind):
    name = "mention"
    can_contradict = False
    # A text that names a body often names its town too, and seldom a namesake's.
    priors = Priors.equal_or_not(matches=0.65, chance=0.005, look_alikes=0.1, strict=False)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.contains(texts, left, right).astype(np.float64)


MENTION = Mention()
