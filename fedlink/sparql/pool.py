"""What all requests of a session share: one event loop, the connections, host limits and the budget."""

import asyncio
import threading
import urllib.request
from collections.abc import Coroutine
from concurrent.futures import Future
from importlib.metadata import version
from typing import Any, TypeVar

import aiohttp
from yarl import URL

from fedlink.core.errors import BudgetError
from fedlink.sparql.hosts import HostLimiter, HostLimits, LimiterFactory

T = TypeVar("T")


class Pool:
    """The loop has a thread of its own, so callers may block, even inside a notebook's running loop."""

    def __init__(self, contact: str, max_requests: int | None, make_limiter: LimiterFactory) -> None:
        self.contact = contact
        self.user_agent = _user_agent(contact)
        self._max_requests = max_requests
        self._sent = 0
        self._make_limiter = make_limiter
        self._limiters: dict[str, HostLimiter] = {}
        self._proxies: dict[URL, str | None] = {}
        self._client: aiohttp.ClientSession | None = None
        self._lock = threading.Lock()
        self._closed = False
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="fedlink-http", daemon=True)
        self._thread.start()

    def submit(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        with self._lock:
            if self._closed:
                work.close()
                raise BudgetError("The session is closed, so it sends no more requests.")
            return asyncio.run_coroutine_threadsafe(work, self._loop)

    def close(self) -> None:
        with self._lock:
            if self._closed:
                return
            self._closed = True
        asyncio.run_coroutine_threadsafe(self._shut_down(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    # The rest runs on the loop.

    @property
    def client(self) -> aiohttp.ClientSession:
        if self._client is None:
            self._client = aiohttp.ClientSession(
                connector=aiohttp.TCPConnector(limit=0, keepalive_timeout=8),
                cookie_jar=aiohttp.DummyCookieJar(),
                timeout=aiohttp.ClientTimeout(total=None, connect=20),
                read_bufsize=2**20,
            )
        return self._client

    def limiter(self, limits: HostLimits) -> HostLimiter:
        if limits.host in self._limiters:
            self._limiters[limits.host].restrict(limits)
        else:
            self._limiters[limits.host] = self._make_limiter(limits)
        return self._limiters[limits.host]

    def proxy_for(self, url: URL) -> str | None:
        """By HTTP_PROXY, HTTPS_PROXY and NO_PROXY. aiohttp's `trust_env` would also send .netrc logins."""
        origin = url.origin()
        if origin not in self._proxies:
            proxy = urllib.request.getproxies().get(url.scheme)
            if not proxy or urllib.request.proxy_bypass(f"{url.host}:{url.port}"):
                self._proxies[origin] = None
            else:
                self._proxies[origin] = proxy if "://" in proxy else f"http://{proxy}"
        return self._proxies[origin]

    def spend_request(self) -> None:
        if self._max_requests is not None and self._sent >= self._max_requests:
            raise BudgetError(
                f"The budget of {self._max_requests:,} requests is spent.",
                "Run the same command again to carry on from the cache, or raise --max-requests.",
            )
        self._sent += 1

    async def _shut_down(self) -> None:
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        if self._client:
            await self._client.close()


def _user_agent(contact: str) -> str:
    from anyascii import anyascii

    printable = "".join(c if c.isprintable() and c not in "()\\" else " " for c in anyascii(contact))
    comment = " ".join(printable.split()) or "Linked Data link discovery; no contact given"
    return f"fedlink/{version('fedlink')} ({comment}) aiohttp/{aiohttp.__version__}"
