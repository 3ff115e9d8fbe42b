"""A work's original or other title, in brackets after the one in use."""

import re
from collections.abc import Sequence

from fedlink.kinds.cell_part import ALIAS, CellPart, Cut
from fedlink.kinds.parsers.cells import last_bracket

_ALSO_KNOWN_AS = re.compile(r"(?i)^(a\.?k\.?a\.?|or,?|orig\.|original title:) ")
_OF_WORKS = frozenset({"title", "titel", "titre", "titolo", "titulo", "film", "movie", "year"})
_LEAST_TITLES = 3
_NEVER_REPEATED = 0.9


class OtherTitle(CellPart):
    name = "other title"

    def cut(self, text: str) -> Cut | None:
        rest, titles = text, []
        while (bracket := last_bracket(rest)) and (title := _as_title(bracket[1])):
            rest = bracket[0]
            titles.append(title)
        # The brackets may also belong to the title.
        return Cut(rest, {ALIAS: [*titles, text]}) if titles else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """A qualifier such as `(Live)` recurs; a title does not."""
        titles = [cut.parts[ALIAS][0] for cut in cuts]
        are_distinct = len(set(titles)) >= max(_LEAST_TITLES, _NEVER_REPEATED * len(titles))
        return are_distinct and not _OF_WORKS.isdisjoint(header_words)


OTHER_TITLE = OtherTitle()


def _as_title(inside: str) -> str:
    """Nothing for a qualifier such as `1958 film` or `novel`."""
    title = _ALSO_KNOWN_AS.sub("", inside)
    return title if title != inside or (title[:1].isalpha() and not title[:1].islower()) else ""
