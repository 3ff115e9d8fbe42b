"""The country that a longer text names, such as an address."""

from collections.abc import Sequence
from dataclasses import replace

from fedlink.kinds.country import Country
from fedlink.kinds.parsers.countries import countries_named


class CountryInText(Country):
    header_words = frozenset()
    can_be_stated = False
    priors = replace(Country.priors, only_namesake_agrees=0.0)

    def fits(self, values: Sequence[str]) -> bool:
        return False

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [code for text in texts for code in countries_named(text)]


COUNTRY_IN_TEXT = CountryInText()
