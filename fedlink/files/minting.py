"""IRIs for what a file does not name itself: rows, columns and relative references."""

import re
import unicodedata
from typing import Protocol
from urllib.parse import quote

import pyoxigraph as ox

from fedlink.core.errors import SettingsError
from fedlink.core.terms import Iri
from fedlink.files.options import FileOptions

# The top-level domain is reserved (RFC 2606), so a minted IRI can never be somebody else's.
MINTED = "https://fedlink.invalid/"
COLUMN = MINTED + "column/"

_IRI = re.compile(r"(?i)<?((?:https?://|ftp://|urn:|info:|ark:|tag:|mailto:)[^\s<>]+)>?")


class Named(Protocol):
    """A file, or a table in memory."""

    @property
    def stem(self) -> str: ...


def is_valid_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def iri_in(cell: str) -> Iri | None:
    found = _IRI.fullmatch(cell)
    return found[1] if found and is_valid_iri(found[1]) else None


def base_for(file: Named, options: FileOptions) -> Iri:
    if not (base := options.base_iri):
        return f"{MINTED}file/{escaped(unicodedata.normalize('NFC', file.stem))}/"
    if not is_valid_iri(base + "x") and not is_valid_iri(base + "/"):
        raise SettingsError(
            f"{base!r} cannot start an IRI.", "Give --base-iri a value such as https://example.org/id/."
        )
    return base


def row_prefix(file: Named, options: FileOptions) -> Iri:
    base = base_for(file, options)
    return base if base.endswith(tuple("/#:=_-")) and is_valid_iri(base + "x") else base + "/"


def escaped(text: str, keep: str = "") -> str:
    """Percent-encode all but letters and digits, of any script."""
    if text.isascii():
        return quote(text, safe=keep)
    return "".join(c if c.isalnum() else quote(c, safe=keep, errors="replace") for c in text)
