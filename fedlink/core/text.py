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
_ROMAN = {"ii": "2", "iii": "3", "iv": "4", "vi": "6", "vii": "7", "viii": "8", "ix": "9"}
_MAY_HOLD_A_NUMBER = re.compile("[0-9]|ii|iv|vi|ix")
_SHORTEST_CODE = 4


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
    """The words that look like model or catalogue numbers, without their hyphens and dots."""
    if not _DIGITS.search(text):
        return []
    words = _SEPARATORS.split(_JOINERS.sub("", text.lower()))
    return [word for word in words if len(word) >= _SHORTEST_CODE and not word.isalpha()]


def numerals(text: str) -> list[str]:
    """The numbers in a name, which tell `Symphony no. 2` from `Symphony III`."""
    if not _MAY_HOLD_A_NUMBER.search(fold(text)):
        return []
    found = {run.lstrip("0") or "0" for run in _DIGITS.findall(text)}
    return sorted(found.union(_ROMAN[word] for word in tokens(text) if word in _ROMAN))
