"""A longer text that holds a name among other phrases, as an author's affiliation does."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import tokens
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.habits import Facts, Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers import names
from fedlink.kinds.parsers.countries import countries_in

_MOST_PHRASES = 3
# By the number of a name's words: its similarity to a phrase that holds it among others.
_WORDS, _SIMILARITY = (1, 2, 3, 6), (0.45, 0.85, 0.91, 0.93)


class NameInText(Kind):
    name = "within"
    description = "text with a name in it"
    is_words = is_name = holds_name = True

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """A long name is seldom inside a phrase by chance."""
        words = np.array([len(names.telling_words(text)) for text in texts])[right]
        inside = measures.contains(texts, left, right) * np.interp(words, _WORDS, _SIMILARITY)
        return np.asarray(np.maximum(measures.trigrams(texts, left, right, corpus), inside))

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        return self.likely_names(text, habits)

    def other_spellings(self, text: str, habits: Habits, facts: Facts) -> list[dict[str, list[str]]]:
        return [
            names.spellings(name) | {"ending": habits.with_endings(names.spelt_out(name))}
            for name in self.likely_names(text, habits)[:1]
        ]

    def search_text(self, text: str, habits: Habits) -> str:
        return next(iter(self.likely_names(text, habits)), text)

    def likely_names(self, text: str, habits: Habits) -> list[str]:
        """The phrases that have the commonest words of the target's names."""
        worth = {word: len(habits.words) - place for place, word in enumerate(habits.words)}

        def likeness(phrase: str) -> float:
            words = tokens(phrase)
            commonest = max((worth.get(word, 0) for word in words), default=0)
            return commonest / (1 + phrase.count(",")) - len(words) / 100

        found = [phrase for phrase in names.phrases(text) if not countries_in(phrase)]
        return sorted(found, key=likeness, reverse=True)[:_MOST_PHRASES]


NAME_IN_TEXT = NameInText()
