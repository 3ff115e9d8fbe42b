"""Whether the target has an equal name as its main name, or only as an alias."""

import math
from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Flags, Floats, Indices, distinct, maxima, pair_keys, split_keys
from fedlink.core.text import fold
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.name_part import NamePart
from fedlink.kinds.priors import EQUAL, NEVER, Priors

_FEWER_WORDS = 0.35
_RESPELT, _AS_GIVEN = 0.55, 0.85


class MainName(NamePart):
    name = label = "main name"
    is_of_main_name = True
    applies = (EQUAL, 1.1)
    # A partner mostly has the same main name, as given (level 8), in two languages (10) or respelt (5).
    # A namesake is more often found by an alias (0), though that may be a part of its main name (3).
    # The doubtful pairs of a small job are those with respelt names, so it takes more links to overrule this.
    priors = Priors(
        matches=(0.06, NEVER, NEVER, 0.04, NEVER, 0.27, NEVER, NEVER, 0.55, NEVER, 0.1),
        chance=(0.37, NEVER, NEVER, 0.08, NEVER, 0.27, NEVER, NEVER, 0.25, NEVER, 0.005),
        look_alikes=(0,) * 11,
        match_pseudocount=40,
    )

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        words = [frozenset(fold(text).split()) for text in texts]
        pairs = zip(left.tolist(), right.tolist(), strict=True)
        part = np.array([words[a] < words[b] or words[b] < words[a] for a, b in pairs], bool)
        return np.where(part, _FEWER_WORDS, measures.same_words(texts, left, right))

    def most_weight(self, target_has_aliases: bool) -> float:
        """Where the target has no aliases, the main name is what the key has already weighed."""
        return math.inf if target_has_aliases else 0.0


MAIN_NAME = MainName()


def grade_equal_names(pair: Indices, spelling: Indices, respelt: Flags, is_term: Flags) -> Floats:
    """The similarity of each equal main name. `pair` numbers its pair of entities, and `spelling` its text.

    Two senses of a term seldom share a translation too, whereas namesakes share that of a proper name.
    """
    size = int(pair.max(initial=0)) + 1
    as_given = split_keys(distinct(pair_keys(pair[~respelt], spelling[~respelt])))[0]
    is_translated = (np.bincount(as_given, minlength=size) > 1) & (
        maxima(pair, is_term.astype(np.float64), size) > 0
    )
    return np.where(respelt, _RESPELT, np.where(is_translated[pair], 1, _AS_GIVEN))
