"""A worker's requests leave through the process that started the job, which passes the answers on unread.

That process alone has the files, the logins and the limits of each host. So a worker needs none of
them, and any number of workers press an endpoint no harder than one. A worker parses its own answers
and puts them in the job's cache: itself if it runs on that machine, or else packed, through the relay.
"""

import socket
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

from fedlink.config import EndpointSettings
from fedlink.core.errors import OutputError
from fedlink.core.terms import Iri
from fedlink.sparql.answers import Answer, Unparsed
from fedlink.sparql.cache import Cache, Shelf
from fedlink.sparql.cache.packing import Hashes
from fedlink.sparql.endpoint import Endpoint
from fedlink.sparql.templates import Templates
from fedlink.sparql.transport import ATTEMPTS, outcome

_REQUESTS_AT_ONCE = 16


class Request(NamedTuple):
    """A call of a method of the transport, or of the cache, of the job's dataset number `side`."""

    side: int
    method: str
    arguments: tuple[Any, ...]


Ask: TypeAlias = Callable[[Request], Any]


def answer(endpoints: Sequence[Endpoint], request: Request) -> Any:
    endpoint = endpoints[request.side]
    if request.method in ("read", "write"):
        return getattr(endpoint.shelf.store, request.method)(*request.arguments)
    return outcome(getattr(endpoint.transport, request.method)(*request.arguments))


class CachePlace(NamedTuple):
    host: str
    directory: Path
    name: str

    def open(self) -> Cache | None:
        """The cache, if this process sees that very one. SQLite's locks do not reach across machines."""
        cache = Cache(self.directory)
        with suppress(OutputError, OSError):
            if self.host == socket.gethostname() and cache.exists and cache.name == self.name:
                return cache
        cache.close()
        return None


@dataclass(frozen=True)
class Access:
    """All that a worker is told of an endpoint. The shelf comes without its store."""

    settings: EndpointSettings
    concurrency: int
    may_cap_rows: bool
    templates: Mapping[str, str]
    prefixes: Mapping[str, Iri]
    shelf: Shelf
    cache: CachePlace | None

    @classmethod
    def of(cls, endpoint: Endpoint) -> Self:
        transport, store = endpoint.transport, endpoint.shelf.store
        return cls(
            endpoint.settings,
            transport.concurrency,
            transport.may_cap_rows,
            endpoint.templates.texts(),
            endpoint.templates.prefixes,
            replace(endpoint.shelf, store=None),
            CachePlace(socket.gethostname(), store.directory, store.name)
            if isinstance(store, Cache)
            else None,
        )


class RelayedEndpoints:
    """One job's endpoints in a worker. They outlive its tasks, and with them what is known of the servers."""

    def __init__(self, accesses: Sequence[Access], ask: Ask) -> None:
        self._threads = ThreadPoolExecutor(_REQUESTS_AT_ONCE, "fedlink-relay")
        self._caches = {place: place.open() for place in {each.cache for each in accesses} if place}
        self.endpoints = [self._endpoint(side, each, ask) for side, each in enumerate(accesses)]

    def _endpoint(self, side: int, access: Access, ask: Ask) -> Endpoint:
        def call(method: str, *arguments: object) -> Any:
            return ask(Request(side, method, arguments))

        store = (self._caches[access.cache] or _Store(call)) if access.cache else None
        templates = Templates(access.settings.templates, access.prefixes, access.templates)
        transport = _Transport(access, call, self._threads)
        return Endpoint(access.settings, transport, templates, replace(access.shelf, store=store))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for cache in filter(None, self._caches.values()):
            cache.close()


class _Transport:
    def __init__(self, access: Access, call: Callable[..., Any], threads: Executor) -> None:
        self.concurrency, self.may_cap_rows = access.concurrency, access.may_cap_rows
        # Both are kept where the requests leave.
        self.requests = 0
        self.notices: list[str] = []
        self._call, self._threads = call, threads

    def ask(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Answer]:
        return self._threads.submit(self._answer, query, attempts, rows)

    def ask_unparsed(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Unparsed]:
        return self._threads.submit(self._call, "ask_unparsed", query, attempts, rows)

    def get_json(self, url: str, params: dict[str, str]) -> Future[object]:
        return self._threads.submit(self._call, "get_json", url, params)

    def _answer(self, query: str, attempts: int, rows: int) -> Answer:
        unparsed: Unparsed = self._call("ask_unparsed", query, attempts, rows)
        with suppress(ValueError):
            return unparsed.parsed()
        # It only looked whole. Whoever parses an answer can also tell its fault, and whether to try again.
        parsed: Answer = self._call("ask", query, attempts, rows)
        return parsed


class _Store:
    def __init__(self, call: Callable[..., Any]) -> None:
        self._call = call

    def read(self, scope: str, hashes: Hashes, oldest: float) -> list[bytes]:
        entries: list[bytes] = self._call("read", scope, hashes, oldest)
        return entries

    def write(self, scope: str, hashes: Hashes, entries: Sequence[bytes], tag: str) -> None:
        self._call("write", scope, hashes, entries, tag)
