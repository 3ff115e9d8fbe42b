"""Requests to one endpoint over HTTP: paced, redirected by hand, retried and bounded in size."""

import asyncio
import logging
import random
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple, TypeVar

import aiohttp
from yarl import URL

from fedlink.config import EndpointSettings
from fedlink.config.names import is_loopback
from fedlink.core.errors import EndpointError, SettingsError
from fedlink.sparql import replies
from fedlink.sparql.address import Address
from fedlink.sparql.faults import (
    SET_CONTACT,
    Throttled,
    TooCostly,
    TooHeavy,
    TooLarge,
    Transient,
    Unreachable,
    Unusable,
)
from fedlink.sparql.forms import form_of
from fedlink.sparql.hosts import HostLimiter, HostLimits
from fedlink.sparql.logins import Login, may_receive_login
from fedlink.sparql.pool import Pool
from fedlink.sparql.replies import Reply
from fedlink.sparql.transport import ATTEMPTS

T = TypeVar("T")

_log = logging.getLogger(__name__)

_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 6
_MOST_THROTTLINGS = 8
_PAUSE_WORTH_TELLING = 10.0
# Only the later pages of a listing are longer, and the job holds all of that anyway.
_ROWS_WITHIN_THE_SIZE_LIMIT = 100_000


class _Asked(NamedTuple):
    """The form of a POST, or None for a GET; and how large the answer may be."""

    form: bytes | None
    megabytes: float


class HttpClient:
    def __init__(
        self,
        settings: EndpointSettings,
        pool: Pool,
        login: Login | None,
        headers: Mapping[str, str],
        notices: list[str],
    ) -> None:
        """`headers` are a caller's own; like the login, they go to the endpoint's host alone."""
        self.requests = 0
        self._settings = settings
        self._pool = pool
        self._address = Address.of(settings)
        self._home = URL(self._address.url)
        self._login = login
        self._own_headers = headers
        self._digest: aiohttp.DigestAuthMiddleware | None = None
        self._notices = notices
        self._moved: dict[URL, URL] = {}
        self._has_answered = False
        self._first_wait = 0.02 if is_loopback(settings.url) else 1.0

    def ask(self, query: str, attempts: int, rows: int, read: Callable[..., T]) -> Future[T]:
        """`read` is `read_answer` or `read_unparsed`."""
        form = form_of([("query", query), *self._address.graphs])
        megabytes = self._settings.max_answer_mb * max(rows / _ROWS_WITHIN_THE_SIZE_LIMIT, 1)
        asked = _Asked(form, megabytes)
        return self._pool.submit(self._retried(self._home, asked, partial(self._read_answer, read), attempts))

    def get_json(self, url: str, params: dict[str, str]) -> Future[object]:
        asked = _Asked(None, self._settings.max_answer_mb)
        return self._pool.submit(
            self._retried(URL(url).update_query(params), asked, replies.read_document, ATTEMPTS)
        )

    def _read_answer(self, read: Callable[..., T], reply: Reply) -> T:
        answer = read(reply, known_to_work=self._has_answered)
        if reply.seconds >= self._address.anytime_seconds:
            # Virtuoso stops an unsorted query at its `timeout` parameter, and says nothing.
            raise TooHeavy(f"{reply.url} used up its time limit.", "Take timeout= out of its address.")
        self._has_answered = True
        return answer

    async def _retried(self, url: URL, asked: _Asked, read: Callable[[Reply], T], attempts: int) -> T:
        failures = throttlings = 0
        while True:
            started = time.monotonic()
            try:
                return await self._follow(url, asked, read, throttlings)
            except Throttled as error:
                throttlings += 1
                if throttlings == _MOST_THROTTLINGS:
                    raise Unusable(error.cause, self._more_with_contact.strip() or error.remedy) from None
            except (Transient, TooHeavy, Unreachable) as error:
                failures += 1
                if failures >= self._patience(error, attempts, time.monotonic() - started):
                    raise
                await asyncio.sleep(self._first_wait * 2 ** (failures - 1) * random.uniform(1, 1.5))

    @property
    def _more_with_contact(self) -> str:
        return "" if self._pool.contact else f" {SET_CONTACT}: some services then allow more."

    def _patience(self, error: EndpointError, attempts: int, seconds: float) -> int:
        """How many tries a fault deserves. A caller that asks for fewer than ATTEMPTS can split its query."""
        if isinstance(error, Unreachable):
            # An address that has never worked is more likely wrong than down.
            return ATTEMPTS if self._has_answered else 2
        if not isinstance(error, TooHeavy):
            return attempts
        if attempts < ATTEMPTS or isinstance(error, TooCostly | TooLarge):
            return 1
        return 2 if seconds >= replies.SOONEST_TIME_LIMIT else 4

    async def _follow(self, start: URL, asked: _Asked, read: Callable[[Reply], T], throttlings: int) -> T:
        """Follow redirects by hand, since libraries turn a redirected POST into a GET without the query."""
        url = moved = self._moved.get(start, start)
        permanent = True
        for _ in range(_MOST_REDIRECTS):
            limiter = self._pool.limiter(self._limits(url, is_query=bool(asked.form)))
            async with limiter.slot():
                reply = await self._exchange(url, asked, limiter)
                if reply.status not in _REDIRECTS:
                    result = self._read(reply, read, limiter, throttlings)
                    # Only now, since an address that gives no answer is no advice.
                    self._tell_of_move(start, moved, "url" if asked.form else "search_url")
                    return result
            url = _destination(url, reply)
            if permanent := permanent and reply.status in (301, 308):
                moved = url
                if asked.form:
                    self._moved[start] = url
        raise Unusable(f"{_shown(start)} redirects in circles.", "Check the address and the login.")

    def _limits(self, url: URL, *, is_query: bool) -> HostLimits:
        if is_query:
            return HostLimits.of(self._settings, str(url))
        return HostLimits.of_search(self._settings, self._pool.contact, str(url))

    def _read(self, reply: Reply, read: Callable[[Reply], T], limiter: HostLimiter, throttlings: int) -> T:
        try:
            replies.check_status(reply)
            return read(reply)
        except Throttled:
            limiter.pause(replies.retry_after(reply.headers) or 5 * self._first_wait * 2**throttlings)
            raise

    def _tell_of_move(self, old: URL, new: URL, setting: str) -> None:
        notice = (
            f"{_shown(old)} has moved for good to {_shown(new)}. "
            f"Use that address, or set it as {setting} in endpoints.toml."
        )
        if _shown(old) != _shown(new) and notice not in self._notices:
            self._notices.append(notice)

    async def _exchange(self, url: URL, asked: _Asked, limiter: HostLimiter) -> Reply:
        async def count(
            request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
        ) -> aiohttp.ClientResponse:
            # Innermost, so that the answer to a Digest challenge counts as well.
            self._pool.spend_request()
            self.requests += 1
            return await send(request)

        headers = {
            "User-Agent": self._pool.user_agent,
            "Accept-Encoding": "gzip",
            "Accept": "application/json",
        }
        if asked.form:
            headers["Accept"] = "application/sparql-results+json"
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        middlewares: list[aiohttp.ClientMiddlewareType] = [count]
        if may_receive_login(url, self._home):
            self._log_in(headers, middlewares)
        started = time.monotonic()
        try:
            async with (
                asyncio.timeout(self._settings.timeout),
                self._pool.client.request(
                    "POST" if asked.form else "GET",
                    url,
                    data=asked.form,
                    headers=headers,
                    allow_redirects=False,
                    proxy=self._pool.proxy_for(url),
                    middlewares=middlewares,
                ) as response,
            ):
                if response.status in (429, 503) and (seconds := replies.retry_after(response.headers)):
                    limiter.pause(seconds)
                    if seconds >= _PAUSE_WORTH_TELLING:
                        _log.warning(
                            "%s asks for a pause of %.0f seconds.%s",
                            url.host,
                            seconds,
                            self._more_with_contact,
                        )
                body = await self._read_body(url, response, asked.megabytes)
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise self._fault(url, error, time.monotonic() - started) from None
        if self._login and (response.status != 200 or not body.lstrip().startswith(b"{")):
            body = self._login.hide(body)
        return Reply(_shown(url), response.status, response.headers, body, time.monotonic() - started)

    def _log_in(self, headers: dict[str, str], middlewares: list[aiohttp.ClientMiddlewareType]) -> None:
        headers.update(self._own_headers)
        login = self._login
        if login is None:
            return
        if login.scheme != "bearer" and ":" in login.user:
            raise SettingsError("A user name cannot hold a colon.", "Give the password on its own.")
        headers.update(login.headers)
        if login.scheme == "digest":
            self._digest = self._digest or aiohttp.DigestAuthMiddleware(login.user, login.secret)
            middlewares.insert(0, self._digest)

    async def _read_body(self, url: URL, response: aiohttp.ClientResponse, megabytes: float) -> bytes:
        """Bytes are counted as they are unpacked, so a small compressed body cannot fill the memory."""
        most = megabytes * 2**20
        chunks, size = [], 0
        if (response.content_length or 0) <= most:
            async for chunk in response.content.iter_any():
                chunks.append(chunk)
                size += len(chunk)
                if size > most:
                    break
            else:
                return b"".join(chunks)
        response.close()
        raise TooLarge(
            f"{_shown(url)} sent an answer of more than {megabytes:g} MB.",
            "If that is right, raise max_answer_mb for this endpoint in endpoints.toml.",
        )

    def _fault(self, url: URL, error: Exception, seconds: float) -> EndpointError:
        """aiohttp's own messages are not passed on: they can hold a proxy's password."""
        place = _shown(url) + (" through the proxy" if self._pool.proxy_for(url) else "")
        if isinstance(error, aiohttp.ClientSSLError):
            return Unusable(
                f"No secure connection to {place} could be made ({type(error).__name__}).",
                "Check http:// against https://. For a private certificate authority, set SSL_CERT_FILE.",
            )
        if isinstance(error, aiohttp.ClientHttpProxyError):
            return Unusable(f"The proxy refused {_shown(url)} ({error.status}).", "Check HTTPS_PROXY.")
        if isinstance(error, aiohttp.ClientConnectorError | aiohttp.ConnectionTimeoutError):
            why = ": the host name is unknown" if isinstance(error, aiohttp.ClientConnectorDNSError) else ""
            return Unreachable(f"Cannot connect to {place}{why}.", "Check the address and the network.")
        if isinstance(error, TimeoutError):
            cause = f"{place} gave no answer within {self._settings.timeout:g} seconds."
            return TooHeavy(cause, replies.MAKE_LIGHTER)
        if isinstance(error, ValueError):
            return Unusable(f"No request to {place} can be made.", "Check the address, proxy and headers.")
        return replies.broken_off(place, seconds)


def _destination(url: URL, reply: Reply) -> URL:
    try:
        destination = url.join(URL(reply.headers["Location"])).with_user(None)
    except (KeyError, ValueError):
        destination = URL()
    if destination.scheme not in ("http", "https") or not destination.host:
        raise Unusable(f"{reply.url} redirects to something that is no web address.", "Check the address.")
    if is_loopback(str(destination)) and not is_loopback(str(url)):
        raise Unusable(
            f"{reply.url} redirects to this machine.", "Its server is set up wrongly: tell its operator."
        )
    return destination


def _shown(url: URL) -> str:
    """Without the parameters, which may hold a key."""
    return str(url.with_query(None))
