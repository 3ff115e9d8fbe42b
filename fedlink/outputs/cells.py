"""Text that stays text in a spreadsheet."""

import re

_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?[0-9]+(?:[.,][0-9]+)?(?:[eE][+-]?[0-9]+)?")
# Excel counts in units of UTF-16.
_LONGEST = 32_767
_CUT = "… [cut]"


def printable(text: str) -> str:
    """The text without the characters that a spreadsheet cannot hold."""
    return _CONTROLS.sub("\ufffd", text)


def safe_cell(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it. A signed number is left as it is."""
    text = printable(text)
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def fitted(text: str) -> str:
    """The text, cut with a mark if it is more than a spreadsheet's cell holds."""
    if 2 * len(text) <= _LONGEST or len(units := text.encode("utf-16-le", "replace")) <= 2 * _LONGEST:
        return text
    return units[: 2 * (_LONGEST - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
