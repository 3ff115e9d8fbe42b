"""The country or region after a place's name: `Porto, Portugal` or `Bologna (Emilia-Romagna, Italy)`."""

from collections.abc import Iterable, Sequence

from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.country import COUNTRY
from fedlink.kinds.parsers.cells import last_parts
from fedlink.kinds.parsers.countries import countries_in
from fedlink.kinds.parsers.regions import regions_of
from fedlink.kinds.region import REGION


class Area(CellPart):
    name = "area"

    def cut(self, text: str) -> Cut | None:
        for rest, part in self._divisions(text):
            if len(countries_in(part)) == 1 or (regions_of(part) and not (len(part) <= 3 and part.islower())):
                return Cut(rest, {self.name: [part]})
        return None

    def _divisions(self, text: str) -> Iterable[tuple[str, str]]:
        return last_parts(text)

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """Nearly any two letters are a region somewhere, so the parts must also fit together."""
        if not super().is_in_column(texts, cuts, header_words):
            return False
        parts = [cut.parts[self.name][0] for cut in cuts]
        return COUNTRY.fits(parts) or REGION.accepts(parts)


AREA = Area()
