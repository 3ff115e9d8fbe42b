"""One of a few values, such as a kingdom or a kind of place."""

from collections.abc import Sequence

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind
from fedlink.kinds.priors import Priors


class Category(Kind):
    name = "category"
    can_be_key = False
    # Most candidates are of the right category, so only the wrong one says much.
    priors = Priors.equal_or_not(matches=0.97, chance=0.5, look_alikes=0.5, strict=True)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.same_words(texts, left, right)


CATEGORY = Category()
