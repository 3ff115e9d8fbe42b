"""One task of a job, and what it reports besides its result."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Generic, Self, TypeAlias, TypeVar

from fedlink.config import EndpointSettings
from fedlink.datasets.dataset import Dataset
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


def perform(
    work: Work[Task, Result], blueprints: Sequence[Blueprint], task: Task, endpoints: Sequence[Endpoint]
) -> Done[Result]:
    """Every task gets datasets of its own, so what it read is freed with it."""
    datasets = [
        each.kind(endpoint.branch(each.settings))
        for each, endpoint in zip(blueprints, endpoints, strict=True)
    ]
    result = work(datasets, task)
    used = [dataset.endpoint for dataset in datasets]
    return Done(
        result,
        [Report(one.notices, one.failures, one.cache_hits, sorted(one.templates.used)) for one in used],
    )
