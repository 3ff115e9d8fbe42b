"""The number formats that make a code of a number: `00000`, `000-0000`, `"MS "0000` and `0.00`."""

import re
from functools import lru_cache
from typing import NamedTuple

# Colours, conditions and locales, the room left for alignment, and the formats of negative numbers.
_NOT_SHOWN = re.compile(r'("[^"]*"|\\.)|\[(?:[^$\]][^\]]*|\$-[^\]]*)\]|[_*].|;.*')
_PIECE = re.compile(r'"[^"]*"|\\.|.')
_PLAIN = re.compile(r'(?:"[^"]*"|\\.|[0 ()/-])+')
_ZERO_PADDED = re.compile(r'0(?:[0 -]|\\[ -]|"[ -]+")*0')
_FIXED_DECIMALS = re.compile(r"(0+)\.(0{1,15})")


class Spellings(NamedTuple):
    # With the zeros in front that belong to a code.
    padded: str | None = None
    # As the cell shows it, for a column that turns out to hold codes or text.
    shown: str | None = None


def spellings(number: float, plain: str, number_format: str) -> Spellings:
    """What the format adds to the number's plain spelling. It never takes a digit away."""
    number_format = _visible(number_format)
    if fixed := _FIXED_DECIMALS.fullmatch(number_format):
        shown = f"{number:0{len(number_format)}.{len(fixed[2])}f}"
        return Spellings(shown=shown if shown.lstrip("0").startswith(plain.lstrip("0")) else plain)
    if not (plain.isdigit() and _PLAIN.fullmatch(number_format)):
        return Spellings()
    pieces = _PIECE.findall(number_format)
    if (places := pieces.count("0")) < 2:
        return Spellings()
    digits = plain.zfill(places)
    # The first place takes the digits that have none.
    filling = iter([digits[: 1 - places], *digits[1 - places :]])
    shown = "".join(next(filling) if piece == "0" else _literal(piece) for piece in pieces)
    padded = digits if _ZERO_PADDED.fullmatch(number_format) else None
    return Spellings(padded, None if shown == padded else shown)


@lru_cache(maxsize=1024)
def _visible(number_format: str) -> str:
    return _NOT_SHOWN.sub(lambda found: found[1] or "", number_format)


def _literal(piece: str) -> str:
    return piece[1:-1] if piece.startswith('"') else piece[-1]
