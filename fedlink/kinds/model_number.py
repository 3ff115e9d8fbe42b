"""A model or catalogue number in a name: `KX-200` and `KX-300` differ in little else."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import codes
from fedlink.core.tfidf import Corpus
from fedlink.kinds.code import code_similarity
from fedlink.kinds.name_part import NamePart, joined
from fedlink.kinds.numerals import Numerals

_MOST_CODES = 10


class ModelNumber(NamePart):
    name = "model"
    label = "codes"
    is_parsed = corroborates = True
    applies, trust = Numerals.applies, Numerals.trust
    # An equal model number is all but an identifier.
    priors = replace(Numerals.priors, least_weight_if_equal=6.0, tells_relatives_apart=True)

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return codes(joined(texts))[:_MOST_CODES]

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """Its letters may vary, but other digits make another model."""
        result, has_affix = code_similarity(texts, left, right)
        digits = np.array(["".join(filter(str.isdigit, text)) for text in texts], dtype=object)
        return np.where((digits[left] == digits[right]) | has_affix, result, result / 2)

    def blocking_key(self, values: Sequence[str]) -> str:
        return max(values, key=len, default="")


MODEL_NUMBER = ModelNumber()
