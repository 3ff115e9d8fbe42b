"""Words that no language writes, as a wrong code page makes them: `Wroc³aw`, `RŽpublique`, `Cafι`."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

_INSIDE_WORDS = "’‘´–—·…،׳״־、。・（）「」『』《》，：；！？\u00a0\u00ad\u200c\u200d\u200e\u200f\u3000"
_AROUND_WORDS = "‚“”„«»‹›•¡¿°ºª®©™؛؟"
_EAST_ASIAN = ("CJK", "HANGUL", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH")

# These match a word's shape, which has one sign for each character (see `_shape`).
_ODD_SHAPE = re.compile(
    r"""
      \?                                # a character that text does not have
    | \w\$ | \$\w | \w!\w               # a symbol on a word, or punctuation inside it
    | [aeg][EG] | [eg]A                 # a capital after a small letter
    | [AE]E[AE]?[ae] | GG+g             # a small letter after capitals
    | [eE]{5} | \b[eE]{3,}\b            # nothing but accents
    | [aAeE][gG] | [gG][aAeE]           # two alphabets
    | [aAeE]h[aAeE] | ^[Aa]a+h$ | ^ha   # one East Asian character in a Latin word
    | ^m                                # an accent with no letter
    """,
    re.VERBOSE,
)
# What one Latin code page makes of another's words, and no language spells so.
_ODD_SPELLING = re.compile(
    r"""
      ŕ\b | [^\Waeiouyáéíóúýěů]ň\b | ń[aeiouáéíóú]  # città, però and señor as Central European
    | [b-df-hj-np-tv-xz][\u0300-\u036f]             # così as Vietnamese
    | þ(?![aeiouyáéíóúýæöjrv]) | ýþ                # Turkish ş and ı as Icelandic
    """,
    re.IGNORECASE | re.VERBOSE,
)
# As in McÉwan and hÉireann.
_CAPITAL_MAY_FOLLOW = re.compile(r"^(Ma?c|[hnt])(?=[ÁÉÍÓÚ])")


def share_of_odd(words: Sequence[str]) -> float:
    odd = set(filter(_is_odd, words))
    # Turkish ı and ş come out as ý and þ. In Icelandic and Czech those are rarer than other accents.
    turkish = {word for word in words if re.search("(?i)[ýþ]", word)}
    if len(turkish) > 2 + 2 * sum(bool(re.search("(?i)[áéíóúæčěřšž]", word)) for word in words):
        odd |= turkish
    return len(odd) / len(words)


def _is_odd(word: str) -> bool:
    word = _CAPITAL_MAY_FOLLOW.sub("", word)
    return bool(_ODD_SHAPE.search("".join(map(_shape, word))) or _ODD_SPELLING.search(word))


@cache
def _shape(character: str) -> str:
    """`a` for a plain letter, `e` for another Latin one, and `g` for one of another alphabet, or their
    capitals. `h` for an East Asian character, `m` for an accent, `$` for a symbol and `!` for punctuation.
    """
    if character.isascii():
        return "a" if character.islower() else "A" if character.isupper() else " "
    if character in _INSIDE_WORDS:
        return " "
    if character in _AROUND_WORDS:
        return "!"
    category, name = unicodedata.category(character)[0], unicodedata.name(character, "")
    if category == "C" or name.startswith(("BOX", "HALFWIDTH", "REPLACEMENT")):
        return "?"
    if category != "L":
        return "m" if category == "M" else "$"
    if name.startswith(_EAST_ASIAN):
        return "h"
    letter = "e" if name.startswith("LATIN") else "g"
    return letter.upper() if character.isupper() else letter
