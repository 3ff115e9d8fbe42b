"""The country or region after a place's name: `Porto, Portugal` or `Bologna (Emilia-Romagna, Italy)`."""

from collections.abc import Iterable, Sequence

from fedlink.core.text import listed
from fedlink.kinds.cell_part import ALIAS, CellPart, Cut
from fedlink.kinds.country import COUNTRY
from fedlink.kinds.parsers.cells import last_parts
from fedlink.kinds.parsers.countries import countries_in
from fedlink.kinds.parsers.regions import regions_of
from fedlink.kinds.region import REGION


class Area(CellPart):
    name = "area"
    _least_share = 2 / 3

    def cut(self, text: str) -> Cut | None:
        for rest, part in self._divisions(text):
            if _is_an_area(part):
                return Cut(rest, {self.name: [part]})
        return None

    def cut_in_column(self, text: str) -> Cut | None:
        """Where other rows have an area, a part that is none is a county or a town. Or it is of the name."""
        if (known := self.cut(text)) or not (divisions := list(self._divisions(text))):
            return known
        rest, part = divisions[-1]
        # A list of areas is no part of a name.
        return Cut(rest, {self.name: [part], ALIAS: [text] * (len(listed(part)) == 1)})

    def _divisions(self, text: str) -> Iterable[tuple[str, str]]:
        return last_parts(text)

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """Nearly any two letters are a region somewhere, so the parts must also fit together."""
        # Where only some names have one, it marks them as ambiguous, and must stay their qualifier.
        if len(cuts) < self._least_share * len(texts) or not super().is_in_column(texts, cuts, header_words):
            return False
        parts = [cut.parts[self.name][0] for cut in cuts]
        return COUNTRY.fits(parts) or REGION.accepts(parts)


AREA = Area()


def _is_an_area(text: str) -> bool:
    return bool(countries_in(text) or (regions_of(text) and not (len(text) <= 3 and text.islower())))
