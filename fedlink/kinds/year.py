"""The year after a title: `Vertigo (1958)`, `Vertigo (1958 film)` or `Vertigo, 1958`."""

import re
from collections.abc import Sequence

from fedlink.kinds.cell_part import CellPart, Cut
from fedlink.kinds.kind import mostly
from fedlink.kinds.parsers.cells import last_bracket, last_parts
from fedlink.kinds.parsers.dates import parse_date

# An earlier number is more likely a postcode or a model.
_YEAR = re.compile(r"(1[4-9][0-9]{2}|20[0-4][0-9])(?: (\D+))?")


class Year(CellPart):
    name = "year"
    is_read_from_any_name = is_a_qualifier_too = True

    def cut(self, text: str) -> Cut | None:
        if not (text.endswith((")", "]")) or text[-1:].isdigit()) or not _YEAR.search(text):
            return None
        for rest, part in last_parts(text):
            if (found := _YEAR.fullmatch(part)) and (
                last_bracket(text) or not rest.replace(" ", "").isdigit()
            ):
                return Cut(f"{rest} ({found[2]})" if found[2] else rest, {"year": [found[1]]})
        return None

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        # In `July 20, 1969` the year is no part beside a name.
        return super().is_in_column(texts, cuts, header_words) and not mostly(parse_date, texts, 0.5)


YEAR = Year()
