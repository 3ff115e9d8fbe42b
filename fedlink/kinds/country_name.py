"""A country that is itself the thing to link. Its standard names become its aliases."""

from collections.abc import Sequence

from fedlink.kinds.cell_part import ALIAS, CellPart, Cut
from fedlink.kinds.parsers.countries import standard_names


class CountryName(CellPart):
    name = "country name"

    def cut(self, text: str) -> Cut | None:
        return Cut(text, {ALIAS: found}) if (found := standard_names(text)) else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """Only the target's hits can show that a column of countries is the name."""
        return False


COUNTRY_NAME = CountryName()
