"""Runs the tasks of a job, here or on a cluster, but for those that a checkpoint holds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from fedlink.datasets.dataset import Dataset
from fedlink.errors import SettingsError
from fedlink.scale.budget import SEGMENTS_AT_ONCE, Scale
from fedlink.scale.checkpoints import Checkpoints, fingerprint
from fedlink.scale.tasks import Blueprint, Done, Result, Task, Work, perform


class Workers(Protocol):
    @property
    def places(self) -> int:
        """How many tasks to hand out at once."""

    def submit(self, work: Work[Task, Result], task: Task) -> Future[Done[Result]]: ...


class Runner:
    def __init__(self, datasets: Sequence[Dataset], workers: Workers, checkpoints: Checkpoints) -> None:
        self.checkpoints = checkpoints
        self._datasets = datasets
        self._workers = workers

    def step(self, name: str, kind: type[Result], compute: Callable[[], Result]) -> Result:
        """A step that this process leads. It is saved unless something could not be fetched."""
        result = self.checkpoints.read(name, kind)
        if result is None:
            result = compute()
            if not any(dataset.endpoint.failures for dataset in self._datasets):
                self.checkpoints.write(name, kind, result)
        return result

    def one(self, work: Work[Task, Result], task: Task, kind: type[Result] | None = None) -> Result:
        [(_, result)] = self.map(work, [task], kind)
        return result

    def map(
        self, work: Work[Task, Result], tasks: Iterable[Task], kind: type[Result] | None
    ) -> Iterator[tuple[int, Result]]:
        """Each task's place and result, as they finish. Tasks are drawn only when a worker is free.

        Results are saved if their `kind` is given.
        """
        running: dict[Future[Done[Result]], tuple[int, str]] = {}
        saved_kind: type[Done[Result]] = Done[kind]  # type: ignore[valid-type]

        def finished() -> Iterator[tuple[int, Result]]:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                place, name = running.pop(future)
                done = future.result()
                if name and done.is_complete:
                    self.checkpoints.write(name, saved_kind, done)
                yield place, self._accept(done)

        for place, task in enumerate(tasks):
            name = _name(task) if kind else ""
            if name and (saved := self.checkpoints.read(name, saved_kind)):
                yield place, self._accept(saved)
                continue
            running[self._workers.submit(work, task)] = place, name
            while len(running) >= self._workers.places:
                yield from finished()
        while running:
            yield from finished()

    def _accept(self, done: Done[Result]) -> Result:
        for dataset, report in zip(self._datasets, done.reports, strict=True):
            endpoint = dataset.endpoint
            endpoint.failures.update(report.failures)
            endpoint.count_hits(report.cache_hits)
            endpoint.templates.used.update(report.templates)
            dataset.notices.extend([notice for notice in report.notices if notice not in dataset.notices])
        return done.result


def _name(task: object) -> str:
    # By content, so that no result outlives a change in what it was computed from.
    return f"{type(task).__name__.lower()}-{fingerprint(task)}"


class _Threads:
    places = SEGMENTS_AT_ONCE

    def __init__(self, datasets: Sequence[Dataset], pool: ThreadPoolExecutor) -> None:
        self._datasets, self._pool = datasets, pool

    def submit(self, work: Work[Task, Result], task: Task) -> Future[Done[Result]]:
        endpoints = [dataset.endpoint for dataset in self._datasets]
        return self._pool.submit(perform, work, list(map(Blueprint.of, self._datasets)), task, endpoints)


@contextmanager
def _threads(datasets: Sequence[Dataset]) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(SEGMENTS_AT_ONCE, "fedlink-segment")
    try:
        yield _Threads(datasets, pool)
    finally:
        # After an error or Ctrl-C, a segment that still runs ends at its next request.
        pool.shutdown(wait=False, cancel_futures=True)


def workers_for(datasets: Sequence[Dataset], scale: Scale) -> AbstractContextManager[Workers]:
    if not (scale.workers or scale.scheduler):
        return _threads(datasets)
    try:
        from fedlink.scale.cluster import dask_workers
    except ImportError as error:
        raise SettingsError(
            f"--workers and --scheduler need Dask, which cannot be imported: {error}.",
            "Install it with: pip install 'fedlink[cluster]'",
        ) from None
    return dask_workers(datasets, scale)
