"""Text that stays text in a spreadsheet."""

import re

_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?[0-9]+(?:[.,][0-9]+)?(?:[eE][+-]?[0-9]+)?")


def printable(text: str) -> str:
    """The text without the characters that a spreadsheet cannot hold."""
    return _CONTROLS.sub("\ufffd", text)


def safe_cell(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it. A signed number is left as it is."""
    text = printable(text)
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
