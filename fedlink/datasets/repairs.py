"""Restores the literals that Virtuoso rewrites, so that every engine gives the same values."""

import re
import struct

from fedlink.core.terms import XSD, Term, datatype_of, literal, text_of

_SHORT_NEGATIVE_YEAR = re.compile(r"^-(\d{1,3})(?=-|Z|$)")
_DATES = frozenset(XSD + name for name in ("date", "dateTime", "gYear", "gYearMonth"))


def restored(value: Term, digits: Term) -> Term:
    """`digits` is the value's STR if it is a number, and else empty."""
    if not value.startswith('"') or value.endswith('"'):
        return value
    text, datatype = text_of(digits), datatype_of(value)
    if text in ("true", "false"):
        return literal(text, datatype=XSD + "boolean")
    if text and datatype == XSD + "double":
        return literal(f"{float(text):.15g}", datatype=datatype)
    if text and datatype == XSD + "float":
        return literal(_shortest_single(float(text)), datatype=datatype)
    if datatype in _DATES:
        padded = _SHORT_NEGATIVE_YEAR.sub(lambda year: f"-{year[1]:0>4}", text_of(value))
        return literal(padded, datatype=datatype)
    return value


def _shortest_single(number: float) -> str:
    """The fewest digits that give this number in single precision: 0.1, not 0.100000001."""
    for precision in range(6, 9):
        text = f"{number:.{precision}g}"
        if struct.pack("f", float(text)) == struct.pack("f", number):
            return text
    return f"{number:.9g}"
