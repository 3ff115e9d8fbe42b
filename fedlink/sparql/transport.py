"""The seam between an endpoint's logic and the way in which its queries travel."""

from concurrent.futures import CancelledError, Executor, Future
from typing import Protocol, TypeVar

import pyoxigraph

from fedlink.config import EndpointSettings
from fedlink.core.errors import BudgetError, EndpointError
from fedlink.core.threads import result_of
from fedlink.sparql.answers import Answer, Unparsed
from fedlink.sparql.faults import QueryRejected

T = TypeVar("T")

# With one answer in ten spoilt, six tries all fail once in a million times.
ATTEMPTS = 6


class Transport(Protocol):
    concurrency: int
    may_cap_rows: bool
    notices: list[str]

    @property
    def requests(self) -> int: ...

    def ask(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Answer]:
        """An answer that is complete but for a row cap, or else an EndpointError.

        A query for very many `rows` may get a larger answer than others.
        """

    def ask_unparsed(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Unparsed]:
        """As `ask`, but it is complete only if it parses."""

    def get_json(self, url: str, params: dict[str, str]) -> Future[object]: ...


def outcome(future: Future[T]) -> T:
    """Wait for a transport's result, giving the request up on Ctrl-C."""
    try:
        return result_of(future)
    except CancelledError:
        raise BudgetError("The session was closed while a request was under way.") from None
    finally:
        future.cancel()


class StoreTransport:
    """Queries a store in this process."""

    concurrency = 2
    may_cap_rows = False

    def __init__(self, settings: EndpointSettings, store: pyoxigraph.Store, workers: Executor) -> None:
        self.requests = 0
        self.notices: list[str] = []
        self._settings = settings
        self._store = store
        self._workers = workers

    def ask(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Answer]:
        self.requests += 1
        return self._workers.submit(lambda: self._answer(query).parsed())

    def ask_unparsed(self, query: str, attempts: int = ATTEMPTS, rows: int = 0) -> Future[Unparsed]:
        self.requests += 1
        return self._workers.submit(self._answer, query)

    def get_json(self, url: str, params: dict[str, str]) -> Future[object]:
        raise EndpointError(f"{self._settings.name} is local data, so it has no search service.")

    def _answer(self, query: str) -> Unparsed:
        graph = pyoxigraph.NamedNode(self._settings.graph) if self._settings.graph else None
        try:
            solutions = self._store.query(query, default_graph=graph) if graph else self._store.query(query)
            if not isinstance(solutions, pyoxigraph.QuerySolutions):
                raise SyntaxError("it is not a SELECT query")
            body = solutions.serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        except (SyntaxError, RuntimeError, OSError) as error:
            raise QueryRejected(
                f"A query on {self._settings.name} failed: {str(error)[:240]}.",
                "Check any pattern or template of your own.",
            ) from None
        return Unparsed(body or b"", server=f"Oxigraph/{pyoxigraph.__version__} (embedded)")
