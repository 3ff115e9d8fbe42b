"""Send SPARQL updates, with a login from the environment."""

import base64
import http.client
import os
import re
import urllib.error
import urllib.request
from typing import Any, Literal, TypeAlias
from urllib.parse import urlencode, urlsplit

import tenacity

from fedlink.core.errors import EndpointError, SettingsError
from fedlink.outputs.provenance import public_text
from fedlink.sparql.replies import error_message

Auth: TypeAlias = Literal["auto", "basic", "digest"]

USER_VARIABLE = "FEDLINK_PUBLISH_USER"
PASSWORD_VARIABLE = "FEDLINK_PUBLISH_PASSWORD"

_ATTEMPTS = 4
_FIRST_PAUSE = 0.5
_LONGEST_PAUSE = 120
# Blazegraph repeats the whole update before it gives the cause.
_LONGEST_ERROR = 2**24
_PASSING = (429, 502, 503, 504)
_HEADERS = {
    "User-Agent": "fedlink",
    "Accept": "application/sparql-results+json,application/json,text/javascript,application/javascript",
    "Content-Type": "application/x-www-form-urlencoded",
}


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would turn the POST into a GET, report success, and hand the login to the new address."""

    def redirect_request(self, *_arguments: Any, **_options: Any) -> None:
        return None


class _DigestOnce(urllib.request.HTTPDigestAuthHandler):
    """urllib would try a wrong password six times, which can lock an account."""

    def http_error_401(self, req: urllib.request.Request, fp: Any, code: int, msg: str, headers: Any) -> Any:
        offers = [offer for offer in headers.get_all("WWW-Authenticate", []) if offer[:6].lower() == "digest"]
        if not offers or req.has_header("Authorization"):
            return None
        fp.close()
        # Of several algorithms on offer, MD5 is the one that every Python knows.
        return self.retry_http_digest_auth(req, min(offers, key=lambda offer: "SHA-" in offer.upper()))


class UpdateClient:
    """Not SPARQLWrapper, which follows redirects, and whose Digest login changes global state."""

    def __init__(self, url: str, auth: Auth = "auto", timeout: int = 120) -> None:
        _check_url(url)
        self.requests = 0
        self._url, self._auth, self._timeout = url, auth, timeout
        self._login = _login_from_environment(required=auth != "auto")
        self._sends_basic = auth == "basic"
        handlers: list[urllib.request.BaseHandler] = [_NoRedirects()]
        if self._login and not self._sends_basic:
            passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
            passwords.add_password(None, url.partition("?")[0], *self._login)
            handlers.append(_DigestOnce(passwords))
        self._opener = urllib.request.build_opener(*handlers)

    def send(self, update: str) -> None:
        """Run an update that does no harm if it runs twice."""
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(_may_pass),
            stop=tenacity.stop_after_attempt(_ATTEMPTS),
            wait=_pause,
            reraise=True,
        )
        try:
            retrying(self._post, update)
        except urllib.error.HTTPError as error:
            raise self._refusal(error) from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            raise EndpointError(
                f"No answer from {public_text(self._url)}: {getattr(error, 'reason', error)}.",
                "Check the address and that the store is running; a slow one needs a longer --timeout.",
            ) from None

    def _post(self, update: str) -> None:
        self.requests += 1
        body = urlencode({"update": update}, safe="/").encode()
        request = urllib.request.Request(self._url, body, _HEADERS)
        if self._login and self._sends_basic:
            encoded = base64.b64encode(":".join(self._login).encode()).decode()
            request.add_header("Authorization", f"Basic {encoded}")
        try:
            with self._opener.open(request, timeout=self._timeout) as response:
                response.read()
        except urllib.error.HTTPError as error:
            # The password goes out as Basic only once the store has asked for that and nothing better.
            asked = error.code == 401 and "basic" in _offers(error) and "digest" not in _offers(error)
            if not (asked and self._auth == "auto" and self._login and not self._sends_basic):
                raise
            error.close()
            self._sends_basic = True
            self._post(update)

    def _refusal(self, error: urllib.error.HTTPError) -> EndpointError:
        cause = f"{public_text(self._url)} answered HTTP {error.code}."
        variables = f"{USER_VARIABLE} and {PASSWORD_VARIABLE}"
        if error.code in (401, 403):
            if not self._login:
                return EndpointError(f"{cause} It wants a login, or is read-only.", f"Set {variables}.")
            offers = _offers(error)
            if self._auth != "auto" and offers and self._auth not in offers:
                return EndpointError(f"{cause} It does not take a {self._auth} login.", "Leave out --auth.")
            return EndpointError(
                f"{cause} It refused the login.",
                f"Check {variables}, and that this user may write. Some stores need --auth basic.",
            )
        if 300 <= error.code < 400:
            place = public_text(error.headers.get("Location", "another address"))
            return EndpointError(
                f"{cause} It redirects to {place}.", "If you trust that, give it as --endpoint."
            )
        if error.code == 413:
            return EndpointError(f"{cause} The update is too large.", "Lower --batch-size.")
        remedy = "Check that this is the store's address for updates (often /update), or lower --batch-size."
        return EndpointError(f"{cause} {self._explanation(error)}".strip(), remedy)

    def _explanation(self, error: urllib.error.HTTPError) -> str:
        try:
            text = error_message(error.read(_LONGEST_ERROR))
        except (OSError, http.client.HTTPException):
            return ""
        if self._login:
            text = text.replace(self._login[1], "***")
        if "html" in error.headers.get("Content-Type", ""):
            text = re.sub(r"<[^>]*>", " ", text)
        text = public_text(" ".join(text.split())[:300])
        return text and f"It said: {text.rstrip('.')}."


def _check_url(url: str) -> None:
    try:
        parts = urlsplit(url)
        fine = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        fine = False
    if not fine or not re.fullmatch(r"[!-~]+", url):
        raise SettingsError(
            f"{public_text(url)} is not an HTTP address.",
            "Give the store's address for SPARQL updates, such as http://localhost:7878/update.",
        )
    if "@" in parts.netloc:
        raise SettingsError(
            "The store's address holds a login.",
            f"Put it in {USER_VARIABLE} and {PASSWORD_VARIABLE} instead.",
        )


def _login_from_environment(required: bool) -> tuple[str, str] | None:
    user, password = os.environ.get(USER_VARIABLE, ""), os.environ.get(PASSWORD_VARIABLE, "")
    if user and password:
        return user, password
    if user or password or required:
        missing = PASSWORD_VARIABLE if user else USER_VARIABLE
        raise SettingsError(
            f"{missing} is not set.", f"A login needs {USER_VARIABLE} and {PASSWORD_VARIABLE}."
        )
    return None


def _offers(error: urllib.error.HTTPError) -> list[str]:
    offers = ",".join(error.headers.get_all("WWW-Authenticate", []))
    return re.findall(r"(?:^|,)\s*(basic|digest|bearer|negotiate)\b", offers.lower())


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, urllib.error.HTTPError):
        return error.code in _PASSING and _retry_after(error) <= _LONGEST_PAUSE
    cause = error.reason if isinstance(error, urllib.error.URLError) else error
    return isinstance(cause, ConnectionResetError | BrokenPipeError | http.client.IncompleteRead)


def _retry_after(error: BaseException | None) -> int:
    seconds = error.headers.get("Retry-After", "") if isinstance(error, urllib.error.HTTPError) else ""
    return int(seconds) if seconds.isdecimal() else 0


def _pause(state: tenacity.RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    return max(_retry_after(error), _FIRST_PAUSE * 2.0 ** (state.attempt_number - 1))
