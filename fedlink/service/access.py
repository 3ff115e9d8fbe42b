"""Which web pages may read the service, and under which host names."""

import ipaddress
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass

from yarl import URL

from fedlink.config import EndpointSettings, load_config
from fedlink.config.names import is_loopback
from fedlink.core.errors import SettingsError
from fedlink.core.resources import shipped
from fedlink.service.refusals import Forbidden, Refusal

ANY_ORIGIN = "*"
_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?")
_LOOPBACK_PAGES = [
    f"{scheme}://{host}:*" for scheme in ("http", "https") for host in ("127.0.0.1", "localhost")
]


@dataclass(frozen=True)
class Pages:
    """The web pages that may read: those of some `origins`, and perhaps all that come from loopback."""

    origins: frozenset[str] = frozenset()
    from_loopback: bool = False

    @property
    def are_all(self) -> bool:
        return ANY_ORIGIN in self.origins

    def __contains__(self, origin: str) -> bool:
        is_local = self.from_loopback and _as_origin(origin) == origin and is_loopback(origin)
        return self.are_all or origin in self.origins or is_local

    def in_words(self) -> str:
        if self.are_all:
            return "programs and any web page"
        places = ["this machine (loopback)"] * self.from_loopback + ["the allowed origins"] * bool(
            self.origins
        )
        return (
            f"only programs and web pages from {' or '.join(places)}"
            if places
            else "programs but no web page"
        )


def pages_for(target: EndpointSettings, allowed: frozenset[str], has_login: bool) -> Pages:
    """Only what anyone could ask for anyway is open to all. What needs a login is open to none."""
    if has_login:
        return Pages(allowed)
    public = {preset.url for preset in load_config(shipped("endpoints.toml")).endpoints.values()}
    if target.url in public and not allowed:
        return Pages(frozenset([ANY_ORIGIN]))
    return Pages(allowed, from_loopback=True)


@dataclass(frozen=True)
class Access:
    """`host` is the name or address that the service was told to listen on."""

    pages: Pages
    on_loopback: bool
    host: str = ""

    def check(self, host: str, origin: str | None) -> None:
        """Programs send no origin, and are let in."""
        if not _is_host(host):
            raise Refusal("The Host header is not a host name.", "Send the host and port of the service.")
        # A site can point its own name at this machine, and so pass for the service's origin.
        if self.on_loopback and not is_loopback(f"http://{host}"):
            raise Forbidden(
                f"The service listens on loopback, and does not answer to the name {host}.",
                "Use 127.0.0.1 or localhost, or start it with --host.",
            )
        if not (self.pages.are_all or self._is_own_name(host)):
            raise Forbidden(
                f"The service does not answer to the name {host}.",
                f"If that is its name, start it with --allow-origin http://{host}.",
            )
        if origin is not None and origin not in self.pages:
            raise Forbidden(
                f"Pages from {origin[:100]!r} may not read this service.",
                "If you trust them, start it with --allow-origin and that origin.",
            )

    def _is_own_name(self, host: str) -> bool:
        """No site can own an address, or a name without a dot."""
        name = URL(f"http://{host}").raw_host or ""
        stated = (
            self.host,
            socket.gethostname(),
            *(URL(origin).raw_host or "" for origin in self.pages.origins),
        )
        return "." not in name or _is_address(name) or name in map(str.lower, stated)

    def headers(self, origin: str | None) -> dict[str, str]:
        if self.pages.are_all:
            return {"Access-Control-Allow-Origin": ANY_ORIGIN}
        allowed = {"Access-Control-Allow-Origin": origin} if origin and origin in self.pages else {}
        # A page sends no origin when it embeds an answer, and could then learn whether an entity exists.
        framing = ["'self'", *sorted(self.pages.origins), *_LOOPBACK_PAGES * self.pages.from_loopback]
        return {
            "Vary": "Origin",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Content-Security-Policy": f"frame-ancestors {' '.join(framing)}",
            **allowed,
        }


def read_origins(given: Sequence[str]) -> frozenset[str]:
    """As a browser writes them."""
    for text in given:
        if text != ANY_ORIGIN and not _as_origin(text):
            raise SettingsError(
                f"{text!r} is not an origin.",
                "Give --allow-origin a scheme, a host and a port, such as http://127.0.0.1:3333, "
                "or '*', in quotes, for every web page.",
            )
    return frozenset(_as_origin(text) or ANY_ORIGIN for text in given)


def _as_origin(text: str) -> str | None:
    try:
        url = URL(text)
        if url.scheme in ("http", "https") and url.path_qs in ("", "/") and _is_host(url.raw_authority):
            return str(url.origin())
    except ValueError:
        pass
    return None


def _is_host(text: str) -> bool:
    try:
        return bool(_HOST.fullmatch(text) and URL(f"http://{text}").host)
    except ValueError:
        return False


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
