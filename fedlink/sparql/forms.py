"""The body of a POST, as `urlencode` writes it. That takes a step of Python for each byte of a query."""

from collections.abc import Iterable
from urllib.parse import quote_plus

import numpy as np

# Padded with zero bytes, which no escape holds.
_ESCAPES = np.array([quote_plus(bytes([byte])).encode() for byte in range(256)], "S4").view(np.uint32)


def form_of(fields: Iterable[tuple[str, str]]) -> bytes:
    return b"&".join(_escaped(name) + b"=" + _escaped(value) for name, value in fields)


def _escaped(text: str) -> bytes:
    return _ESCAPES.take(np.frombuffer(text.encode(), np.uint8)).tobytes().translate(None, b"\0")
