"""The country or region before a place's name: `Portugal > Porto`."""

from collections.abc import Iterable

from fedlink.kinds.area import Area
from fedlink.kinds.parsers.cells import first_parts


class LeadingArea(Area):
    def _divisions(self, text: str) -> Iterable[tuple[str, str]]:
        return first_parts(text)


LEADING_AREA = LeadingArea()
