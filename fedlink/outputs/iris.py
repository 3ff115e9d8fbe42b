"""IRIs as files must have them."""

import re
from urllib.parse import quote

from fedlink.core.terms import Iri

_FORBIDDEN = re.compile(r'[\x00-\x20<>"{}|^`\\\x7f-\x9f\ud800-\udfff\ufffe\uffff]')
_FORBIDDEN_ASCII = bytes([*range(0x21), 0x7F]) + b'<>"{}|^`\\'
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S")


def writable(iri: Iri) -> Iri:
    """The IRI with the characters that no IRI may hold percent-encoded; some endpoints serve them."""
    return _FORBIDDEN.sub(lambda found: quote(found[0], errors="surrogatepass"), iri)


def all_writable(iris: list[Iri]) -> list[Iri]:
    """`writable` for many, checked in one pass since nearly all are fine."""
    joined = "".join(iris)
    if joined.isascii():
        fine = len(joined.encode().translate(None, _FORBIDDEN_ASCII)) == len(joined)
    else:
        fine = not _FORBIDDEN.search(joined)
    return iris if fine else [writable(iri) for iri in iris]


def is_absolute(text: str) -> bool:
    return bool(_SCHEME.match(text))
