"""Which web pages may read the service, and under which host names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from yarl import URL

from fedlink.config.names import is_loopback
from fedlink.core.errors import SettingsError
from fedlink.service.refusals import Forbidden, Refusal

ANY_ORIGIN = "*"
_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?")


@dataclass(frozen=True)
class Access:
    origins: frozenset[str]
    on_loopback: bool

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
        if origin is not None and not self.origins & {ANY_ORIGIN, origin}:
            raise Forbidden(
                f"Pages from {origin[:100]!r} may not read this service.",
                "If you trust them, start it with --allow-origin and that origin.",
            )

    def headers(self, origin: str | None) -> dict[str, str]:
        if ANY_ORIGIN in self.origins:
            return {"Access-Control-Allow-Origin": ANY_ORIGIN}
        allowed = {"Access-Control-Allow-Origin": origin} if origin and origin in self.origins else {}
        return {"Vary": "Origin", **allowed}


def read_origins(given: Sequence[str]) -> frozenset[str]:
    """As a browser writes them."""
    return frozenset(text if text == ANY_ORIGIN else _origin(text) for text in given)


def _origin(text: str) -> str:
    try:
        url = URL(text)
        if url.scheme in ("http", "https") and url.path_qs in ("", "/") and _is_host(url.raw_authority):
            return str(url.origin())
    except ValueError:
        pass
    raise SettingsError(
        f"{text!r} is not an origin.",
        "Give --allow-origin a scheme, a host and a port, such as http://127.0.0.1:3333.",
    )


def _is_host(text: str) -> bool:
    try:
        return bool(_HOST.fullmatch(text) and URL(f"http://{text}").host)
    except ValueError:
        return False
