"""An identifier of a standard scheme, such as an ISBN or a DOI. One column may mix schemes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.code import CODE, Code
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.parsers import identifiers
from fedlink.kinds.priors import Priors
from fedlink.kinds.schemes import SCHEMES

# A check digit is seldom right by chance, so fewer values need pass than for other kinds.
_LEAST_VALID = 0.6


class Identifier(Code):
    name = "identifier"
    is_unique = is_parsed = True
    # A valid identifier is not mistyped. One that differs is of another edition, at best.
    priors = replace(
        Priors.equal_or_not(matches=0.995, chance=1e-5, look_alikes=1e-4, strict=True),
        tells_relatives_apart=True,
    )

    def fits(self, values: Sequence[str]) -> bool:
        return mostly(identifiers.identifiers_in, values, _LEAST_VALID)

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [value for text in texts for value in identifiers.identifiers_in(text)]

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        schemes = np.array([text.partition(" ")[0] for text in texts], dtype=object)
        # A DOI says nothing about an ISBN.
        return np.where(schemes[left] == schemes[right], measures.same_words(texts, left, right), np.nan)

    def sorts(self, values: Sequence[str]) -> frozenset[str]:
        return frozenset(identifiers.schemes_in(values))

    @property
    def broader(self) -> Kind:
        return CODE

    def exclusive_values(self, values: Sequence[str]) -> Sequence[tuple[str, str]]:
        schemes = ((value.split()[0], value) for value in values)
        return [(scheme, value) for scheme, value in schemes if SCHEMES[scheme].is_one_for_each_thing]

    def blocking_key(self, values: Sequence[str]) -> str:
        return max(values, key=len, default="")


IDENTIFIER = Identifier()
