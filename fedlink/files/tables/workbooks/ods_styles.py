"""The number formats of an OpenDocument spreadsheet, in Excel's notation."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_MOST_DIGITS = 100


def number_formats(documents: Iterable[Element]) -> dict[str, str]:
    """By the name of each cell style that has one. Those of money, shares and dates are empty."""
    elements = [element for document in documents for element in document.iterfind("*/*")]
    numbers = {e.get(_STYLE + "name"): e for e in elements if e.tag == _NUMBER + "number-style"}
    cells = {e.get(_STYLE + "name", ""): e for e in elements if e.get(_STYLE + "family") == "table-cell"}
    formats = {}
    for name, style in cells.items():
        parent = cells.get(style.get(_STYLE + "parent-style-name", ""), style)
        if own := style.get(_STYLE + "data-style-name") or parent.get(_STYLE + "data-style-name"):
            number = numbers.get(own)
            # A format of several parts is saved as its last, which points to the one for positive numbers.
            if number is not None and (first := number.find(_STYLE + "map")) is not None:
                number = numbers.get(first.get(_STYLE + "apply-style-name"))
            formats[name] = "" if number is None else "".join(map(_notation, number))
    return formats


def format_shown_by(text: str, value: str) -> str:
    """For a cell with no style: 00000 if it shows 1234 as 01234, and 0.00 if it shows 2004.1 as 2004.10."""
    found = re.fullmatch(r"([0-9]+)(?:[.,]([0-9]+))?", text)
    if not found or not value or float(text.replace(",", ".")) != float(value):
        return ""
    whole = "0" * len(found[1]) if text.startswith("0") else "0"
    return f"{whole}.{'0' * len(found[2])}" if (found[2] or "").endswith("0") else whole


def _notation(part: Element) -> str:
    if part.tag == _NUMBER + "text":
        return _quoted(part.text)
    if part.tag != _NUMBER + "number":
        return "General" if part.tag.startswith(_NUMBER) else ""
    places = ["0"] * _digits(part, "min-integer-digits")
    for text in part.iterfind(_NUMBER + "embedded-text"):
        if 0 < (position := _digits(text, "position")) <= len(places):
            places[-position] = _quoted(text.text) + places[-position]
    decimals = _digits(part, "decimal-places")
    fraction = ("0" * _digits(part, "min-decimal-places", decimals)).ljust(decimals, "#")
    grouping = "#,##" if part.get(_NUMBER + "grouping") == "true" else ""
    return grouping + "".join(places) + (fraction and "." + fraction)


def _digits(element: Element, attribute: str, default: int = 0) -> int:
    return min(int(element.get(_NUMBER + attribute, default)), _MOST_DIGITS)


def _quoted(text: str | None) -> str:
    return "".join("\\" + character for character in text or "")
