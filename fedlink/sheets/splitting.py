"""The several things that one cell may name."""

import re
from collections.abc import Iterable

from fedlink.core.text import fold
from fedlink.files.tables.spelling import MISSING, tidy

# Within brackets, as in `Hope (British; 1769–1831)`, no mark separates. Nor does the end of `&amp;`.
_KEPT_WHOLE = r"\([^()]*\)|\[[^\[\]]*\]|&#?\w{2,8};"
_SEPARATOR = re.compile(rf"{_KEPT_WHOLE}|(?P<mark>[;|；])")
# These stand within one name as often as between two: `Currier & Ives`, `Biel/Bienne`.
_MAY_SEPARATE = re.compile(rf"{_KEPT_WHOLE}|(?P<mark>[\r\n]+|/|\s(?:&|and|und|et)\s)")


def parts_of(cell: str) -> list[str]:
    """By the marks that always separate. Empty parts stay, since they hold a place."""
    return [_value(part) for part in _split(cell, _SEPARATOR)]


def loose_parts_of(cell: str) -> list[str]:
    """By the marks that may separate too."""
    return [_value(piece) for part in _split(cell, _SEPARATOR) for piece in _split(part, _MAY_SEPARATE)]


class Splitter:
    """Splits the cells of one column. A wrong split gives wrong links, so a doubtful one is not made."""

    def __init__(self, cells: Iterable[str], of_persons: bool) -> None:
        self._of_persons = of_persons
        self._known = {fold(part) for cell in set(cells) for part in parts_of(cell)}

    def values(self, cell: str) -> list[str]:
        return [value for part in _split(cell, _SEPARATOR) for value in self._of_part(part)]

    def _of_part(self, part: str) -> list[str]:
        pieces = list(filter(None, loose_parts_of(part)))
        return pieces if len(pieces) > 1 and all(map(self._stands_alone, pieces)) else [_value(part)]

    def _stands_alone(self, piece: str) -> bool:
        """Whether another cell has it by itself, or it is shaped like a person's whole name."""
        words = piece.split()
        is_whole_name = len(words) > 1 and words[0][0].isupper() and words[-1][0].isupper()
        return fold(piece) in self._known or (self._of_persons and is_whole_name)


def _split(text: str, pattern: re.Pattern[str]) -> list[str]:
    parts, start = [], 0
    for found in pattern.finditer(text):
        if found["mark"]:
            parts.append(text[start : found.start()])
            start = found.end()
    return [*parts, text[start:]]


def _value(text: str) -> str:
    return "" if (text := tidy(text)) in MISSING else text
