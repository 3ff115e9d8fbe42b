"""How hard one host may be pressed: requests at once, requests a second, and pauses."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass, replace
from typing import Protocol, Self, TypeAlias

from yarl import URL

from fedlink.config import EndpointSettings
from fedlink.config.names import is_loopback
from fedlink.sparql.faults import Unusable

LONGEST_PAUSE = 600.0


@dataclass(frozen=True)
class HostLimits:
    host: str
    concurrency: int
    requests_per_second: float

    @classmethod
    def of(cls, settings: EndpointSettings, url: str = "") -> Self:
        """The limits for the endpoint's host, or for another to which it sends us."""
        address = URL(url or settings.url)
        concurrency, pace = (4, math.inf) if is_loopback(str(address)) else (2, 5.0)
        host = f"{address.host}:{address.port}"
        return cls(host, settings.concurrency or concurrency, settings.requests_per_second or pace)

    @classmethod
    def of_search(cls, settings: EndpointSettings, contact: str, url: str = "") -> Self:
        """The limits for the host of the endpoint's search API."""
        limits = cls.of(settings, url or settings.search_url)
        if a_minute := settings.searches_a_minute(contact):
            # A little slower, so that no minute holds one more.
            return replace(limits, requests_per_second=min(limits.requests_per_second, a_minute / 61))
        return limits


class HostLimiter(Protocol):
    """Made and used on the session's event loop only."""

    def slot(self) -> AbstractAsyncContextManager[None]:
        """Wait until a request may start; the slot is held until its answer is read."""

    def pause(self, seconds: float) -> None:
        """Start no request for that long."""

    def restrict(self, limits: HostLimits) -> None:
        """Keep to these limits too: endpoints that share a host get the strictest of theirs."""


LimiterFactory: TypeAlias = Callable[[HostLimits], HostLimiter]


class Limiter:
    """Limits for this process. Starts are evenly spaced, so no burst follows a pause."""

    def __init__(self, limits: HostLimits) -> None:
        self._host = limits.host
        self._concurrency = limits.concurrency
        self._interval = 1 / limits.requests_per_second
        self._active = 0
        self._last_start = self._paused_until = -math.inf
        self._turn = asyncio.Lock()
        self._freed = asyncio.Event()

    def restrict(self, limits: HostLimits) -> None:
        self._concurrency = min(self._concurrency, limits.concurrency)
        self._interval = max(self._interval, 1 / limits.requests_per_second)

    def pause(self, seconds: float) -> None:
        self._paused_until = max(self._paused_until, time.monotonic() + seconds)

    @asynccontextmanager
    async def slot(self) -> AsyncIterator[None]:
        async with self._turn:
            while self._active >= self._concurrency:
                self._freed.clear()
                await self._freed.wait()
            # A pause may begin or grow while we sleep.
            while (wait := self._wait()) > 0:
                await asyncio.sleep(wait)
            self._active += 1
            self._last_start = time.monotonic()
        try:
            yield
        finally:
            self._active -= 1
            self._freed.set()

    def _wait(self) -> float:
        now = time.monotonic()
        if self._paused_until - now > LONGEST_PAUSE:
            raise Unusable(
                f"{self._host} asks for a pause of {(self._paused_until - now) / 60:,.0f} minutes.",
                "Run the same command after that: what was fetched is in the cache.",
            )
        return max(self._paused_until, self._last_start + self._interval) - now
