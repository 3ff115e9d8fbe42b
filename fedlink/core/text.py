"""Text reduced to what matters for comparing it."""

import re
import unicodedata

from anyascii import anyascii

from fedlink.core.remembering import remembered

_SEPARATORS = re.compile(r"[^a-z0-9]+")
_TO_SPACES = _SEPARATORS.sub(lambda run: " " * len(run[0]), bytes(range(256)).decode("latin-1")).encode()
_JOINERS = re.compile(r"(?<=[a-z0-9])[-.](?=[a-z0-9])")
# C++ is not C#, nor C.
_SIGNS = re.compile(r"(?<=[a-z])[+#]+(?![a-z0-9])")
_HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f]")
_LIST_SEPARATOR = re.compile(r";\s+|\s*\|\s*")
_DIGITS = re.compile(r"[0-9]+")
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10, "l": 50}
_ROMAN_NUMERAL = re.compile("(xl|l?x{0,3})(ix|iv|v?i{0,3})")
# A single letter is more often an initial, and Xi and Li are names.
_ROMAN_IN_A_NAME = re.compile(r"\b(?!xi\b)(?=[ivx]{2})x{0,3}(?:ix|iv|v?i{0,3})\b")
# A quick test that spares most names the patterns.
_MAY_BE_A_NUMERAL = re.compile("[0-9]|[ivx][ivx]")
_SERIES_LETTER = re.compile(r"(?<=[^\W\d_]{2} )[A-Z](?![\w.'’&-])")
_SHORTEST_CODE = 4
_YEAR = re.compile("1[89][0-9]{2}|20[0-3][0-9]")


@remembered
def fold(text: str) -> str:
    """Lower-case ASCII words: no accents, other scripts or punctuation."""
    plain = (text if text.isascii() else anyascii(text)).lower()
    if "+" in plain or "#" in plain:
        plain = _SIGNS.sub(lambda signs: signs[0].replace("+", "plus").replace("#", "sharp"), plain)
    # A name such as "!!!" is all punctuation, and must not equal every other such name.
    return b" ".join(plain.encode().translate(_TO_SPACES, b"'").split()).decode() or plain.strip()


def tokens(text: str) -> list[str]:
    return fold(text).split()


def listed(text: str) -> list[str]:
    """The several values of one cell, or the one."""
    return [part for part in _LIST_SEPARATOR.split(text) if part] if ";" in text or "|" in text else [text]


def han_characters(text: str) -> str:
    """Many of these sound alike, so their transliterations cannot tell two names apart."""
    return "" if text.isascii() else "".join(_HAN.findall(unicodedata.normalize("NFKC", text)))


def squash(text: str) -> str:
    """Letters and digits alone, the way codes and telephone numbers are compared."""
    return fold(text).replace(" ", "")


def codes(text: str) -> list[str]:
    """The words that look like model or catalogue numbers, without their hyphens and dots. A year is none."""
    if not _DIGITS.search(text):
        return []
    words = _SEPARATORS.split(_JOINERS.sub("", text.lower()))
    return [
        word
        for word in words
        if len(word) >= _SHORTEST_CODE and not (word.isalpha() or _YEAR.fullmatch(word))
    ]


def whole_number(text: str) -> int | None:
    """From digits, or from a Roman numeral under 90."""
    text = text.strip().lower()
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    if not (text and _ROMAN_NUMERAL.fullmatch(text)):
        return None
    values = [_ROMAN_DIGITS[letter] for letter in text]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def series_letters(text: str) -> list[str]:
    """The capitals that stand alone after a word, in lower case. With a full stop, one is an initial."""
    return [letter.lower() for letter in _SERIES_LETTER.findall(text)]


def numerals(text: str) -> list[str]:
    """The numbers in a name, which tell `Symphony no. 2` from `Symphony III`."""
    if not _MAY_BE_A_NUMERAL.search(fold(text)):
        return []
    found = {run.lstrip("0") or "0" for run in _DIGITS.findall(text)}
    return sorted(
        found.union(str(whole_number(word)) for word in _ROMAN_IN_A_NAME.findall(fold(text)) if word)
    )
