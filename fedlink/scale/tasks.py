"""One task of a job, and what it reports besides its result."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Generic, Self, TypeAlias, TypeVar

from fedlink.config import EndpointSettings
from fedlink.datasets.dataset import Dataset
from fedlink.scale.checkpoints import packed
from fedlink.sparql.endpoint import Endpoint

Task = TypeVar("Task")
Result = TypeVar("Result")

Work: TypeAlias = Callable[[Sequence[Dataset], Task], Result]
# Opens the job's datasets again after its session has closed, to be read from the cache alone.
Reopen: TypeAlias = Callable[[], AbstractContextManager[Sequence[Dataset]]]


@dataclass(frozen=True)
class Blueprint:
    """How a task is to see a dataset. The settings hold the languages that the job has learnt."""

    kind: type[Dataset]
    settings: EndpointSettings

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        return cls(type(dataset), dataset.settings)


@dataclass(frozen=True)
class Report:
    """What befell one dataset during a task."""

    notices: Sequence[str]
    failures: Mapping[str, str]
    cache_hits: int
    templates: Sequence[str]


@dataclass(frozen=True)
class Done(Generic[Result]):
    result: Result
    reports: Sequence[Report]

    @property
    def is_complete(self) -> bool:
        return not any(report.failures for report in self.reports)


@dataclass(frozen=True)
class Order(Generic[Task, Result]):
    """Some work on a task. If its result is to be saved, `kind` is the result's type."""

    work: Work[Task, Result]
    task: Task
    kind: type[Result] | None


# With the content of its checkpoint, if it is to have one. Packing is left to the worker too.
Finished: TypeAlias = tuple[Done[Result], bytes]


def saved_kind(kind: type[Result]) -> type[Done[Result]]:
    return Done[kind]  # type: ignore[valid-type]


def perform(
    order: Order[Task, Result], blueprints: Sequence[Blueprint], endpoints: Sequence[Endpoint]
) -> Finished[Result]:
    """Every task gets datasets of its own, so what it read is freed with it."""
    datasets = [
        each.kind(endpoint.branch(each.settings))
        for each, endpoint in zip(blueprints, endpoints, strict=True)
    ]
    result = order.work(datasets, order.task)
    used = [dataset.endpoint for dataset in datasets]
    done = Done(
        result,
        [Report(one.notices, one.failures, one.cache_hits, sorted(one.templates.used)) for one in used],
    )
    return done, packed(saved_kind(order.kind), done) if order.kind and done.is_complete else b""
