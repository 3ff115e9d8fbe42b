"""The author and year after a species' name: `Pica pica (Linnaeus, 1758)`."""

from collections.abc import Sequence

from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.parsers import names


class Authorship(CellPart):
    name = "authorship"

    def cut(self, text: str) -> Cut | None:
        species, author = names.split_taxon(text)
        return Cut(species, {self.name: [author]}) if author else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """A title may begin like a species by chance, but most titles of a column do not."""
        return 2 * len(cuts) > len(texts)


AUTHORSHIP = Authorship()
