"""A state, a province or another region of a country, by name or by code."""

from collections import Counter
from collections.abc import Sequence

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import listed
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.country import COUNTRY
from fedlink.kinds.country_of_region import COUNTRY_OF_REGION
from fedlink.kinds.kind import MOSTLY, Kind, mostly
from fedlink.kinds.name import NAME
from fedlink.kinds.parsers.countries import countries_in
from fedlink.kinds.parsers.regions import is_bare_code, regions_of
from fedlink.kinds.priors import Priors
from fedlink.kinds.region_name import REGION_NAME

# Fewer different codes may as well be a status such as OK, or a degree such as MA.
_LEAST_CODES = 4
_LEAST_SHARE_OF_REGIONS = 0.2
_MOST_COUNTRIES = 3


class Region(Kind):
    name = "region"
    is_an_area = True
    header_words = frozenset({"state", "province", "region", "area", "canton", "bundesland"})
    can_be_stated = is_parsed = True
    can_be_key = False
    # Borders move, and a place may lie in two regions.
    priors = Priors.equal_or_not(matches=0.96, chance=0.03, look_alikes=0.08, strict=True)

    def fits(self, values: Sequence[str]) -> bool:
        codes = {value for value in values if is_bare_code(value)}
        # PA, IL and TN are countries too. As regions they can still be compared as either.
        may_be_countries = len(codes) > 1 and all(map(countries_in, codes))
        return (not codes or may_be_countries or len(codes) >= _LEAST_CODES) and self.accepts(values)

    def accepts(self, values: Sequence[str]) -> bool:
        """Regions of a few countries, perhaps among whole countries. Bare codes must be of one country."""
        if not mostly(lambda value: regions_of(value) or countries_in(value), values):
            return False
        own = {value for value in values if is_bare_code(value) or not countries_in(value)}
        holders = Counter(country for value in own for country in {code[:2] for code in regions_of(value)})
        are_codes = mostly(is_bare_code, list(own))
        covered = sum(count for _, count in holders.most_common(1 if are_codes else _MOST_COUNTRIES))
        if are_codes and mostly(countries_in, values):
            return bool(own) and covered == len(own)
        return covered >= max(MOSTLY * len(own), _LEAST_SHARE_OF_REGIONS * len(set(values)))

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [code for text in texts for part in listed(text) for code in regions_of(part)]

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.same_words(texts, left, right)

    @property
    def broader(self) -> Kind:
        return NAME

    def meets(self, other: Kind) -> Kind | None:
        return COUNTRY if other is COUNTRY else None

    def parsers_for(self, kind: Kind) -> list[Kind | None]:
        if kind is COUNTRY:
            return [COUNTRY, COUNTRY_OF_REGION]
        return [None, REGION_NAME] if kind.is_words else super().parsers_for(kind)

    def means_the_same(self, named_alike: bool, same_role: bool) -> bool:
        return named_alike


REGION = Region()
