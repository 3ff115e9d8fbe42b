"""The values of a data frame, spelt as a CSV file would have them."""

import math
import re
import sys
from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import numpy as np

# From here on, a float's last digits are no longer those that were entered.
_EXACT = 2**53
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def header_text(name: object) -> str:
    """In pandas a column may be named by a number, or by a tuple with a name for each level."""
    return " ".join(filter(None, map(text_of, leaves_of(name))))


def fields_of(header: str, values: list[Any]) -> Iterator[tuple[str, list[Any]]]:
    """The column, or one for each field if it holds records. As in JSON, they are named `place.lat`."""
    if not any(isinstance(value, dict | list | tuple | np.ndarray) for value in values):
        yield header, values
        return
    members = [list(leaves_of(value)) for value in values]
    records = [[member for member in row if isinstance(member, dict)] for row in members]
    plain = [
        [member for member in row if member is not None and not isinstance(member, dict)] for row in members
    ]
    keys = dict.fromkeys(key for row in records for record in row for key in record)
    if any(plain) or not keys:
        yield header, plain
    for key in keys:
        inner = [[record.get(key) for record in row] for row in records]
        yield from fields_of(f"{header}.{header_text(key)}", inner)


def leaves_of(value: Any) -> Iterator[Any]:
    """The value, or all that a list holds, as Python's own types."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.ndarray) and value.ndim:
        value = list(value)
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple):
        for member in value:
            yield from leaves_of(member)
    else:
        yield value.item() if isinstance(value, np.generic) else value


def is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool) and math.isfinite(value)


def text_of(value: object) -> str:
    match value:
        case str():
            return str(value) if value.isascii() else _HALF_CHARACTER.sub("\ufffd", value)
        case bool():
            return str(value).lower()
        case float():
            return _float_text(value)
        case Decimal():
            return "" if value.is_nan() else f"{value:f}"
        case bytes():
            return _bytes_text(value)
        case _ if _is_null(value):
            return ""
        case datetime() if value.time() == time():
            return value.date().isoformat()
    return str(value)


def _float_text(value: float) -> str:
    if math.isnan(value):
        return ""
    # A column of years with a gap in it is one of floats in pandas.
    return str(int(value)) if value.is_integer() and abs(value) < _EXACT else repr(value)


def _bytes_text(value: bytes) -> str:
    """Older programs store text as bytes. A picture or a geometry is nothing to compare."""
    try:
        return "" if b"\0" in value else value.decode()
    except UnicodeError:
        return ""


def _is_null(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
