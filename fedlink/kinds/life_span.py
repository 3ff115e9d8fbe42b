"""A life span, alone in its cell or after a name. Its parts are the dates of birth and of death."""

from collections.abc import Sequence
from statistics import median

from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.parsers.dates import parse_date
from fedlink.kinds.parsers.life_spans import parse_life_span, speaks_of_a_life, split_life_span
from fedlink.kinds.parsers.numbers import parse_number

# Reigns and terms of office are shorter.
_SHORTEST_USUAL_LIFE = 35
_ROUND = 5


class LifeSpan(CellPart):
    name = "life span"
    is_read_from_any_name = True

    def cut(self, text: str) -> Cut | None:
        """`-1946` is a negative number, or a year before the era, unless it stands among life spans."""
        cut = self.cut_in_column(text)
        return cut if cut and parse_number(text) is None else None

    def cut_in_column(self, text: str) -> Cut | None:
        name, span = ("", whole) if (whole := parse_life_span(text)) else split_life_span(text)
        if not span:
            return None
        return Cut(name, {part: [date] for part, date in (("born", span.born), ("died", span.died)) if date})

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """The dates of objects are ranges and centuries too, but mostly of round years."""
        if not super().is_in_column(texts, cuts, header_words):
            return False
        lives = [[date for part in cut.parts.values() if (date := parse_date(part[0]))] for cut in cuts]
        exact = [life for life in lives if any(year % _ROUND and not slack for year, _, _, slack in life)]
        lengths = [life[1][0] - life[0][0] for life in exact if len(life) == 2]
        said_to_be = sum(map(speaks_of_a_life, texts))
        return 2 * max(len(exact), said_to_be) >= len(lives) and (
            not lengths or median(lengths) >= _SHORTEST_USUAL_LIFE
        )


LIFE_SPAN = LifeSpan()
