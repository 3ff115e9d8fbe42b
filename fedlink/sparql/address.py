"""An endpoint's address, taken apart."""

import math
from dataclasses import dataclass
from typing import Self
from urllib.parse import parse_qsl, urlencode, urlsplit

from fedlink.config import EndpointSettings

_DEFAULT_GRAPH = "default-graph-uri"
_GRAPHS = (_DEFAULT_GRAPH, "named-graph-uri")
# What an address copied from a web form brings with it.
_FORM_FIELDS = ("query", "qtxt", "format", "output", "run", "debug")


@dataclass(frozen=True)
class Address:
    """`graphs` go in the form, where every engine reads them and no redirect can drop them."""

    url: str
    graphs: tuple[tuple[str, str], ...]
    anytime_seconds: float

    @property
    def label(self) -> str:
        """The address without its parameters, which may hold a key."""
        return self.url.partition("?")[0]

    @classmethod
    def of(cls, settings: EndpointSettings) -> Self:
        parts = urlsplit(settings.url)
        fields = parse_qsl(parts.query)
        graphs = [field for field in fields if field[0] in _GRAPHS]
        if settings.graph:
            graphs = [(_DEFAULT_GRAPH, settings.graph), *(g for g in graphs if g[0] != _DEFAULT_GRAPH)]
        kept = [field for field in fields if field[0] not in _GRAPHS + _FORM_FIELDS]
        timeout = dict(kept).get("timeout", "")
        # Virtuoso counts milliseconds, and ignores less than a second.
        milliseconds = int(timeout) if timeout.isdecimal() else 0
        url = parts._replace(query=urlencode(kept), fragment="").geturl()
        return cls(url, tuple(graphs), milliseconds / 1000 if milliseconds >= 1000 else math.inf)
