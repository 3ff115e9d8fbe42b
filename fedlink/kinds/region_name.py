"""A region's code, read as the names that it may stand for, to be compared with other names."""

from collections.abc import Sequence

from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.regions import name_of_region, regions_of


class RegionName(Kind):
    name = "name of a region"

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        return [*texts, *(name_of_region(code) for text in texts for code in regions_of(text))]


REGION_NAME = RegionName()
