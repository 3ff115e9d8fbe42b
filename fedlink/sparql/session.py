"""Opens endpoints, and owns what they share: connections, host limits, the budget and the cache."""

import threading
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Self

from fedlink.config import Config, EndpointSettings
from fedlink.core.errors import BudgetError, SettingsError
from fedlink.core.progress import Progress, silent
from fedlink.sparql.address import Address
from fedlink.sparql.cache import Cache, Shelf, digest
from fedlink.sparql.endpoint import Endpoint
from fedlink.sparql.faults import NotCached
from fedlink.sparql.hosts import Limiter, LimiterFactory
from fedlink.sparql.logins import Login
from fedlink.sparql.remote import RemoteTransport
from fedlink.sparql.templates import Templates
from fedlink.sparql.transport import StoreTransport, Transport

if TYPE_CHECKING:
    import pyoxigraph
    from SPARQLWrapper import SPARQLWrapper

    from fedlink.sparql.pool import Pool


class Session:
    """A context manager. `limiter` makes the limiter of each host, on the session's event loop."""

    def __init__(
        self,
        config: Config,
        cache_dir: Path | str | None = None,
        offline: bool = False,
        refresh: bool = False,
        max_requests: int | None = None,
        progress: Progress = silent,
        limiter: LimiterFactory = Limiter,
    ) -> None:
        if offline and refresh:
            raise SettingsError(
                "--refresh needs requests, which --offline forbids.", "Leave one of them out."
            )
        self.config = config
        self.offline = offline
        self._max_requests = max_requests
        self.progress = progress
        self._limiter = limiter
        # Offline, an old answer is better than none.
        age = 0.0 if refresh else config.cache.max_age_days * 86_400
        self._oldest = 0.0 if offline else time.time() - age
        self._cache = Cache(cache_dir, config.cache.size_limit_mb)
        self.cache_dir = self._cache.directory
        self._workers = ThreadPoolExecutor(StoreTransport.concurrency, "fedlink-store")
        self._pool: Pool | None = None
        self._closed = False
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        if self._pool:
            self._pool.close()
        self._workers.shutdown(wait=False, cancel_futures=True)
        self._cache.close()

    def remote(self, settings: EndpointSettings) -> Endpoint:
        return self._remote(settings, None, {})

    def from_wrapper(self, wrapper: "SPARQLWrapper") -> Endpoint:
        """Take over a SPARQLWrapper's address, graphs, login, headers and timeout. It is not itself used."""
        from fedlink.sparql.wrapper import read_wrapper

        return self._remote(*read_wrapper(wrapper, self.config))

    def local(
        self, settings: EndpointSettings, store: "pyoxigraph.Store", folder: Path | None = None
    ) -> Endpoint:
        """A store on disk has a `folder` named for its content, and is slow enough to be worth caching."""
        shelf = Shelf(self._cache, folder.name, Path(settings.name).name, self._oldest) if folder else Shelf()
        endpoint = self._endpoint(settings, StoreTransport(settings, store, self._workers), shelf)
        endpoint.folder = folder
        return endpoint

    def _remote(
        self, settings: EndpointSettings, login: Login | None, headers: Mapping[str, str]
    ) -> Endpoint:
        if not settings.url:
            raise SettingsError(f"The endpoint {settings.name!r} has no url.", "Add one in endpoints.toml.")
        address = Address.of(settings)
        # Different logins may see different data. No secret goes into this, not even hashed.
        account = (settings.user_env, settings.token_env, login and login.user, sorted(headers))
        shelf = Shelf(self._cache, digest(address.url, address.graphs, account), address.label, self._oldest)
        transport = RemoteTransport(settings, lambda: self._open_pool(settings), login, headers)
        return self._endpoint(settings, transport, shelf)

    def _endpoint(self, settings: EndpointSettings, transport: Transport, shelf: Shelf) -> Endpoint:
        templates = Templates(settings.templates, self.config.prefixes)
        endpoint = Endpoint(settings, transport, templates, shelf, self.progress)
        endpoint.repeats_an_earlier_release = bool(self.offline and settings.url and self._cache.has_migrated)
        return endpoint

    def _open_pool(self, settings: EndpointSettings) -> "Pool":
        """Only when a request is due: a warm run does not even import the HTTP client."""
        if self.offline:
            raise NotCached(
                f"The cache in {self.cache_dir} lacks answers from {settings.name} that this run needs.",
                "Run the command once without --offline.",
            )
        with self._lock:
            if self._closed:
                raise BudgetError("The session is closed, so it sends no more requests.")
            if self._pool is None:
                from fedlink.sparql.pool import Pool

                self._pool = Pool(self.config.contact, self._max_requests, self._limiter)
            return self._pool
