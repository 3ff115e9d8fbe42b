"""The whole words in which two similar names differ. One counts by its rarity, as a word that agrees does."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.name_part import NamePart
from fedlink.kinds.parsers import names
from fedlink.kinds.priors import AGREEING, EQUAL, Priors
from fedlink.kinds.volume import VOLUME

# What the rarest word takes off if only one name has a word of its own, and what more if both have.
_WORD_ADDED = 0.3
_WORD_CHANGED = 0.7
_MOST_WEIGHT = 0.5
_LINKS_TO_CALIBRATE = 200


class DifferingWords(NamePart):
    name = "words"
    label = "differing words"
    applies = (AGREEING, EQUAL)
    # Levels 0 to 4: each name has a word of its own, the rarer the lower. Levels 7 and 8: only one has.
    priors = Priors(
        matches=(0.003, 0.003, 0.003, 0.003, 0.003, 0.005, 0.01, 0.27, 0.15, 0.05, 0.5),
        chance=(0.2, 0.15, 0.1, 0.07, 0.05, 0.04, 0.04, 0.2, 0.05, 0.02, 0.08),
        look_alikes=(0,) * 11,
        strict=True,
    )

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        pairs = [(texts[a], texts[b]) for a, b in zip(left.tolist(), right.tolist(), strict=True)]
        rarest = np.array([[*map(corpus.rarest, names.differing_words(*pair))] for pair in pairs])
        added = np.flatnonzero((rarest.min(axis=1) == 0) & (rarest.max(axis=1) > 0)).tolist()
        rarest[[place for place in added if _is_one_of_the_other(*pairs[place])]] = 1
        changed = np.where(rarest.min(axis=1) > 0, (1 + rarest.min(axis=1)) / 2, 0)
        result = np.maximum(1 - _WORD_ADDED * rarest.max(axis=1) - _WORD_CHANGED * changed, 0)
        # An acronym has no words to compare.
        result[measures.acronyms(texts, left, right, changed > 0)] = np.nan
        return np.asarray(result)

    def most_weight(self, links: float, target_has_aliases: bool) -> float:
        """Cap the bonus for "no word differs": name similarity already counts it.

        The cap rises with the links, since calibration then corrects what is counted twice.
        """
        return _MOST_WEIGHT * (1 + links / _LINKS_TO_CALIBRATE)


DIFFERING_WORDS = DifferingWords()


def _is_one_of_the_other(one: str, other: str) -> bool:
    """Whether one name is a sequel or a volume of the other."""
    short, long = sorted((one, other), key=len)
    volume = VOLUME.cut(long)
    return names.is_sequel(one, other) or bool(
        volume and names.telling_words(volume.rest) == names.telling_words(short)
    )
