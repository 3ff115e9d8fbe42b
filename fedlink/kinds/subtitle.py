"""The subtitle after a colon."""

import re
from collections.abc import Sequence

from fedlink.kinds.cell_part import ALIAS, CellPart, Cut, is_frequent

_COLON = re.compile(r" ?: ")


class Subtitle(CellPart):
    name = "subtitle"
    tells_things_apart = True

    def cut(self, text: str) -> Cut | None:
        title, *rest = _COLON.split(text, maxsplit=1)
        # Some of the target's titles may still have theirs.
        return Cut(title, {"subtitle": rest, ALIAS: [text]}) if title and any(rest) else None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        return is_frequent(texts, cuts)


SUBTITLE = Subtitle()
