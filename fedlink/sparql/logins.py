"""Logins, read from the environment only when a request needs them."""

import base64
import os
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote_plus

from yarl import URL

from fedlink.config import EndpointSettings
from fedlink.core.errors import SettingsError


@dataclass(frozen=True)
class Login:
    """The secret is a password or a bearer token."""

    scheme: str
    user: str = field(repr=False)
    secret: str = field(repr=False)

    @classmethod
    def from_environment(cls, settings: EndpointSettings) -> Self | None:
        scheme = settings.login_scheme
        if not scheme:
            return None
        if scheme == "bearer":
            return cls(scheme, "", _variable(settings, "token_env").strip())
        return cls(scheme, _variable(settings, "user_env"), _variable(settings, "password_env"))

    @property
    def headers(self) -> dict[str, str]:
        """Digest has none: it answers the server's challenge."""
        if self.scheme == "digest":
            return {}
        return {
            "Authorization": f"Bearer {self.secret}" if self.scheme == "bearer" else f"Basic {self._pair}"
        }

    def hide(self, body: bytes) -> bytes:
        """An error page without the secrets that it may echo."""
        for secret in filter(None, (self._pair, quote_plus(self.secret), self.secret)):
            body = body.replace(secret.encode(), b"***")
        return body

    @property
    def _pair(self) -> str:
        return base64.b64encode(f"{self.user}:{self.secret}".encode()).decode()


def may_receive_login(url: URL, home: URL) -> bool:
    """Only the endpoint's own origin may, or the same host after an upgrade to HTTPS."""
    ends = (home.scheme, home.port), (url.scheme, url.port)
    return url.host == home.host and (ends[0] == ends[1] or ends == (("http", 80), ("https", 443)))


def _variable(settings: EndpointSettings, key: str) -> str:
    value = os.environ.get(getattr(settings, key), "").rstrip("\r\n")
    if not value or not value.isprintable():
        # The name is not quoted: it may be the secret, put there by mistake.
        raise SettingsError(
            f"The environment variable named by {key} of the endpoint {settings.name!r} "
            + ("holds a control character." if value else "is not set."),
            "Set it and run the command again.",
        )
    return value
