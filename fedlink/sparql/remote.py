"""The transport to a remote endpoint, which loads the HTTP client only when a request is due."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import TYPE_CHECKING

from fedlink.config import EndpointSettings
from fedlink.sparql.answers import Answer, Unparsed
from fedlink.sparql.hosts import HostLimits
from fedlink.sparql.logins import Login
from fedlink.sparql.replies import read_answer, read_unparsed
from fedlink.sparql.transport import ATTEMPTS

if TYPE_CHECKING:
    from fedlink.sparql.http import HttpClient
    from fedlink.sparql.pool import Pool


class RemoteTransport:
    may_cap_rows = True

    def __init__(
        self,
        settings: EndpointSettings,
        open_pool: Callable[[], "Pool"],
        login: Login | None,
        headers: Mapping[str, str],
    ) -> None:
        self.concurrency = HostLimits.of(settings).concurrency
        self.notices: list[str] = []
        self._settings = settings
        self._open_pool = open_pool
        self._login = login
        self._headers = headers
        self._client: HttpClient | None = None
        self._lock = threading.Lock()

    @property
    def requests(self) -> int:
        return self._client.requests if self._client else 0

    def ask(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Answer]:
        return self._connect().ask(query, attempts, rows, read_answer)

    def ask_unparsed(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Unparsed]:
        return self._connect().ask(query, attempts, rows, read_unparsed)

    def get_json(self, url: str, params: dict[str, str]) -> Future[object]:
        return self._connect().get_json(url, params)

    def _connect(self) -> "HttpClient":
        with self._lock:
            if self._client is None:
                pool = self._open_pool()
                from fedlink.sparql.http import HttpClient

                login = self._login or Login.from_environment(self._settings)
                self._client = HttpClient(self._settings, pool, login, self._headers, self.notices)
            return self._client
