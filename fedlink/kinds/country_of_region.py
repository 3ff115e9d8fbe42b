"""A region, read as the country that it lies in. A code such as `PA` may also be a country's own."""

from collections.abc import Sequence

from fedlink.core.text import listed
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.countries import countries_in
from fedlink.kinds.parsers.regions import regions_of


class CountryOfRegion(Kind):
    name = "country of a region"

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        parts = [part for text in texts for part in listed(text)]
        return [code[:2] for part in parts for code in (*countries_in(part.upper()), *regions_of(part))]


COUNTRY_OF_REGION = CountryOfRegion()
