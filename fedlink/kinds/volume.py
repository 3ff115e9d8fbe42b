"""The number of a volume or part, in a column of its own or after a title: `Letters, Vol. 6`."""

import re
from collections.abc import Sequence
from typing import ClassVar

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import whole_number
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.cell_part import CellPart, Cut, is_frequent
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.number import NUMBER
from fedlink.kinds.priors import Priors

_MARK = r"(?:vol(?:ume)?|v|part|pt|book|band|bd|teil|tome|tomo|t|deel)"


class Volume(CellPart):
    name = "volume"
    header_words = frozenset({"volume", "vol", "band", "tome"})
    is_read_from_any_name = tells_things_apart = is_parsed = True
    can_be_key = False
    # Volumes of one work are each other's look-alikes, and no two have the same number.
    priors = Priors.equal_or_not(matches=0.995, chance=0.2, look_alikes=0.1, strict=True)
    # A title that ends in the number, which is the second group.
    pattern: ClassVar[re.Pattern[str]] = re.compile(
        rf"(?i)(.*?[^\s,;:(\[–-])[\s,;:(\[–-]+{_MARK}(?:\. ?|(?<=\w\w) )([0-9]{{1,3}}|[ivxl]{{1,7}})[)\].]*"
    )

    def cut(self, text: str) -> Cut | None:
        found = self.pattern.fullmatch(text) if self._may_end(text) else None
        number = found and whole_number(found[2])
        return Cut(found[1].rstrip("."), {self.name: [str(number)]}) if found and number else None

    def _may_end(self, text: str) -> bool:
        """A quick test that spares most names the pattern."""
        return text.rstrip(")].")[-1:].lower() in "0123456789ivxl"

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        return is_frequent(texts, cuts)

    def accepts(self, values: Sequence[str]) -> bool:
        return mostly(lambda value: self.values([value]), values)

    def values(self, texts: Sequence[str]) -> Sequence[str]:
        """`6`, `VI` and `Vol. 6` are one value."""
        cuts = [self.cut(f"title, {text}") for text in texts]
        numbers = (
            whole_number(cut.parts[self.name][0] if cut else text)
            for cut, text in zip(cuts, texts, strict=True)
        )
        return [str(number) for number in numbers if number]

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.same_words(texts, left, right)

    def quantity(self, text: str) -> float | None:
        return next(map(float, self.values([text])), None)

    @property
    def broader(self) -> Kind:
        return NUMBER


VOLUME = Volume()
