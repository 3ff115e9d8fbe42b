"""Text of any length, compared by its trigrams."""

from collections.abc import Sequence

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind


class Text(Kind):
    name = "text"
    can_be_stated = is_words = True

    def fits(self, values: Sequence[str]) -> bool:
        return True

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.trigrams(texts, left, right, corpus)


TEXT = Text()
