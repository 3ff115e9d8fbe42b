"""The code page of a text that is not Unicode and names none.

chardet knows how well a text fits a language, but not which code pages people use. On the few words of a
table that is not enough. So its score is weighed by how usual the code page is, and by whether the words
come out looking like words.
"""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

from fedlink.files.odd_words import share_of_odd

WESTERN = "windows-1252"

_USUAL = (
    *(f"windows-{number}" for number in (1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("cp874", "cp932", "cp949", "gb18030", "big5", "cp950"),
)
# Those of Unix, and of Excel's "CSV (Macintosh)" and "CSV (MS-DOS)".
_OLDER = (
    *(f"iso-8859-{number}" for number in (2, 5, 7)),
    *("koi8-r", "koi8-u", "euc-jp", "big5hkscs", "macroman", "cp850", "cp866"),
)
_RARE = (
    *(f"iso-8859-{number}" for number in (3, 4, 6, 13, 15, 16)),
    *("maccyrillic", "maclatin2", "macgreek", "cp437", "cp737", "cp775", "cp852", "cp855", "cp857", "cp862"),
    *("windows-1258", "kz1048", "johab"),
)
# Of two that read a text alike, the earlier is named.
_WEIGHTS = {WESTERN: 2.5} | dict.fromkeys(_USUAL, 1) | dict.fromkeys(_OLDER, 0.85) | dict.fromkeys(_RARE, 0.5)
# chardet knows these only by a larger relative.
_IN_CHARDET = {"big5": "big5hkscs", "cp950": "big5hkscs", "euc-jp": "euc_jis_2004"}

_BETWEEN_WORDS = re.compile(rb'[\s,;"<>]+')
# Prices, measures and punctuation, as they read in the Western code page. From ! to @ are the digits and
# most of the punctuation of ASCII.
_SIGNS = re.compile(
    r"""
      (?<![^!-@]) [£€¥¢§©®™±°ºª½¼¾‰–—•·×…«»“”] (?![^!-@])  # with no letter on either side
    | (?<=[0-9])[°½¼¾–×](?=[A-Za-z]) | ^½
    | (?<![^!-@])(?:[ck]?m[²³] | µ[mgl] | [nNM][°ºª] | °[CF]) (?![^!-@])
    """,
    re.VERBOSE,
)
_MOST_WORDS = 300
_TRIGRAMS_FOR_A_GUESS = 20
_FEW_ODD_WORDS = 0.05
_MOSTLY_ODD_WORDS = 0.5
# A tenth of odd words takes a third off a score.
_ODD_WORDS_POWER = 4
_FOR_LOSING_THE_SIGNS = 0.5
# Where chardet knows none of the words, the rest decides.
_LEAST_FIT = 0.002


class Guess(NamedTuple):
    encoding: str
    is_sure: bool


def guess_code_page(lines: Sequence[bytes]) -> Guess:
    """The likeliest code page of these lines, and whether they are enough to trust it."""
    words, signs = _words_and_signs(lines)
    if not words:
        return Guess(WESTERN, True)
    sample = b" ".join(words)
    odd = {name: _share_of_odd(words, name) for name in _WEIGHTS if _can_decode(lines, name)}
    trigrams = {sample[start : start + 3] for start in range(len(sample))}
    is_enough = sum(not trigram.isascii() for trigram in trigrams) >= _TRIGRAMS_FOR_A_GUESS
    if not is_enough and odd.get(WESTERN, 1) <= _FEW_ODD_WORDS:
        return Guess(WESTERN, True)

    def score(name: str) -> float:
        keeps_signs = signs.decode(name, "replace") == signs.decode(WESTERN)
        weight = _WEIGHTS[name] * (1 if keeps_signs else _FOR_LOSING_THE_SIGNS)
        return weight * (1 - odd[name]) ** _ODD_WORDS_POWER * (_fit(sample, name) + _LEAST_FIT)

    plausible = [name for name in odd if odd[name] < _MOSTLY_ODD_WORDS]
    return Guess(max(plausible or odd, key=score), is_enough and bool(plausible))


def _words_and_signs(lines: Sequence[bytes]) -> tuple[list[bytes], bytes]:
    """The distinct words beyond ASCII. Those such as £12 are set apart, since they are in no language."""
    words: list[bytes] = []
    signs: list[bytes] = []
    found = (word for line in lines for word in _BETWEEN_WORDS.split(line) if not word.isascii())
    for word in dict.fromkeys(re.sub(rb"[0-9]+", b"1", word) for word in found):
        is_sign = _SIGNS.sub("", word.decode(WESTERN, "replace")).isascii()
        (signs if is_sign else words).append(word)
    return words[:_MOST_WORDS], b" ".join(signs)


def _can_decode(lines: Sequence[bytes], encoding: str) -> bool:
    """A line may have been cut inside a character: at its end, or seldom at its start."""
    failures = 0
    for line in lines:
        try:
            codecs.getincrementaldecoder(encoding)().decode(line)
        except UnicodeError:
            failures += 1
    return failures <= len(lines) // 100


def _share_of_odd(words: Sequence[bytes], encoding: str) -> float:
    return share_of_odd([word.decode(encoding, "replace") for word in words])


def _fit(sample: bytes, encoding: str) -> float:
    """How like a language the sample reads in this code page. chardet knows few words in capitals."""
    import chardet

    small = sample.decode(encoding, "ignore").lower().encode(encoding, "ignore")
    known = _IN_CHARDET.get(encoding, encoding)
    found = chardet.detect(small, include_encodings=[known, "ascii"], no_match_encoding="ascii")
    return 0 if found["encoding"] == "ascii" else found["confidence"]
