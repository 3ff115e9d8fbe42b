"""A segment reads its datasets through the process that started the job.

That process alone has the cache, the files, the logins and the limits of each host. So a worker
needs none of them, and any number of workers press an endpoint no harder than one.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self, TypeAlias, TypeVar

from fedlink.config import EndpointSettings
from fedlink.datasets.dataset import Dataset
from fedlink.progress import silent
from fedlink.sparql.endpoint import Endpoint, Row
from fedlink.terms import Term

Task = TypeVar("Task")
Result = TypeVar("Result")


class Request(NamedTuple):
    """A call of a method of the endpoint of the job's dataset number `side`."""

    side: int
    method: str
    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any]


class Reply(NamedTuple):
    """`failures` holds those of the request's keys that could not be fetched."""

    value: Any
    failures: Mapping[str, str]


Ask: TypeAlias = Callable[[Request], Reply]
Work: TypeAlias = Callable[[Sequence[Dataset], Task], Result]
# Opens the job's datasets again after its session has closed, to be read from the cache alone.
Reopen: TypeAlias = Callable[[], AbstractContextManager[Sequence[Dataset]]]


def answer(datasets: Sequence[Dataset], request: Request) -> Reply:
    endpoint = datasets[request.side].endpoint
    if request.method == "server":
        return Reply(endpoint.server, {})
    value = getattr(endpoint, request.method)(*request.arguments, **request.keywords)
    if request.method == "pages":
        return Reply(list(value), {})
    keys = request.arguments[1] if request.method == "select_each" and endpoint.failures else ()
    return Reply(value, {key: endpoint.failures[key] for key in keys if key in endpoint.failures})


class RelayedEndpoint(Endpoint):
    def __init__(self, settings: EndpointSettings, side: int, ask: Ask) -> None:
        self.settings = settings
        self.failures = {}
        self.notices = []
        self.progress = silent
        self.ever_failed: set[str] = set()
        self._side, self._ask = side, ask

    def _call(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        reply = self._ask(Request(self._side, method, arguments, keywords))
        self.failures.update(reply.failures)
        self.ever_failed.update(reply.failures)
        return reply.value

    @property
    def server(self) -> str:
        return str(self._call("server"))

    def select(self, template: str, /, **keywords: Any) -> list[Row]:
        rows: list[Row] = self._call("select", template, **keywords)
        return rows

    def select_each(
        self, template: str, keys: Iterable[Term], /, **keywords: Any
    ) -> dict[Term, list[Row] | None]:
        rows: dict[Term, list[Row] | None] = self._call("select_each", template, list(keys), **keywords)
        return rows

    def pages(self, template: str, /, **keywords: Any) -> Iterator[list[Row]]:
        pages: list[list[Row]] = self._call("pages", template, **keywords)
        return iter(pages)

    def get_list(self, url: str, params: Mapping[str, object], key: str) -> list[object]:
        found: list[object] = self._call("get_list", url, params, key)
        return found


@dataclass(frozen=True)
class Blueprint:
    """All that a worker is told of a dataset."""

    kind: type[Dataset]
    settings: EndpointSettings

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        return cls(type(dataset), dataset.settings)


@dataclass(frozen=True)
class Done(Generic[Result]):
    """A task's result, with each dataset's notices. It is `complete` if nothing failed to be fetched.

    `excused` are each dataset's failures that do no harm, such as a search for stop words.
    """

    result: Result
    notices: Sequence[Sequence[str]]
    excused: Sequence[Sequence[str]]
    complete: bool


def perform(work: Work[Task, Result], blueprints: Sequence[Blueprint], task: Task, ask: Ask) -> Done[Result]:
    """Every task gets datasets of its own, so what it read is freed with it."""
    endpoints = [RelayedEndpoint(each.settings, side, ask) for side, each in enumerate(blueprints)]
    datasets = [each.kind(endpoint) for each, endpoint in zip(blueprints, endpoints, strict=True)]
    return Done(
        work(datasets, task),
        [dataset.notices for dataset in datasets],
        [sorted(endpoint.ever_failed - endpoint.failures.keys()) for endpoint in endpoints],
        not any(endpoint.failures for endpoint in endpoints),
    )
