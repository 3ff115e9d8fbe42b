"""A country, by its code or by its name in any of the commoner languages."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.countries import countries_in, standard_names, states_of_territories
from fedlink.kinds.priors import Priors

# Lists of countries hold former and disputed ones, so fewer names need be known than codes.
_LEAST_KNOWN_NAMES = 0.6
_MOST_LANGUAGES = 5


class Country(Kind):
    name = "country"
    is_an_area = True
    header_words = frozenset({"country", "nation", "land", "pays", "pais", "paese"})
    can_be_stated = is_parsed = True
    can_be_key = False
    # Borders move and people emigrate. Namesakes are often in one country, a rare name's most of all.
    priors = replace(
        Priors.equal_or_not(matches=0.98, chance=0.05, look_alikes=0.25, strict=True),
        only_namesake_agrees=0.5,
    )

    def fits(self, values: Sequence[str]) -> bool:
        if (length := median(map(len, values))) > 3:
            return mostly(countries_in, values, _LEAST_KNOWN_NAMES)
        # Two small letters are more likely a language, and so are a few different codes of three.
        is_any_case = length == 3 and len(set(values)) > _MOST_LANGUAGES
        return mostly(countries_in, [value.upper() for value in values] if is_any_case else values)

    def accepts(self, values: Sequence[str]) -> bool:
        return mostly(lambda value: self.values([value]), values, _LEAST_KNOWN_NAMES)

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [code for text in texts for code in countries_in(text.upper())]

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """A territory agrees with its state, since sources differ in which of the two they give."""
        states = states_of_territories()
        own = np.array(texts, dtype=object)
        state = np.array([states.get(code, code) for code in texts], dtype=object)
        is_within = (state[left] == own[right]) | (own[left] == state[right])
        return np.where(is_within, 1.0, measures.same_words(texts, left, right))

    @property
    def broader(self) -> Kind:
        return NAME

    def standard_names(self, text: str) -> list[str]:
        return standard_names(text)

    def means_the_same(self, named_alike: bool, same_role: bool) -> bool:
        return named_alike


COUNTRY = Country()
