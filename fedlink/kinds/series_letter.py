"""The letter that numbers one of a series, as in `Unit D` or `Vitamin C`."""

from collections.abc import Sequence
from dataclasses import replace

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import series_letters
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.kind import mostly
from fedlink.kinds.priors import Priors


class SeriesLetter(CellPart):
    name = "letter"
    header_words = frozenset({"letter"})
    is_read_from_any_name = is_a_qualifier_too = True
    can_be_key = False
    # It is a small part of the name, yet all that sets one of the series apart from the next.
    priors = replace(
        Priors.equal_or_not(matches=0.998, chance=0.1, look_alikes=0.1, strict=True), counts_only_against=True
    )

    def cut(self, text: str) -> Cut | None:
        return Cut(text, {self.name: letters}) if (letters := series_letters(text)) else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """It stays in the name."""
        return False

    def accepts(self, values: Sequence[str]) -> bool:
        return mostly(lambda value: len(value) == 1 and value.isalpha(), values)

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.same_words(texts, left, right)


SERIES_LETTER = SeriesLetter()
