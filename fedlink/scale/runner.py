"""Runs the tasks of a job, here or on a cluster, but for those that a checkpoint holds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from fedlink.core.errors import SettingsError
from fedlink.datasets.dataset import Dataset
from fedlink.scale.budget import SEGMENTS_AT_ONCE, Scale
from fedlink.scale.checkpoints import Checkpoints, fingerprint, packed
from fedlink.scale.tasks import Blueprint, Done, Finished, Order, Result, Task, Work, perform, saved_kind


class Workers(Protocol):
    @property
    def places(self) -> int:
        """How many tasks to hand out at once."""

    def submit(self, order: Order[Task, Result]) -> Future[Finished[Result]]: ...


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
            if self.checkpoints.are_kept and not any(each.endpoint.failures for each in self._datasets):
                self.checkpoints.write(name, packed(kind, result))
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
        running: dict[Future[Finished[Result]], tuple[int, str]] = {}
        kind = kind if self.checkpoints.are_kept else None

        def finished() -> Iterator[tuple[int, Result]]:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                place, name = running.pop(future)
                done, content = future.result()
                if content:
                    self.checkpoints.write(name, content)
                yield place, self._accept(done)

        for place, task in enumerate(tasks):
            name = _name(task) if kind else ""
            if kind and (saved := self.checkpoints.read(name, saved_kind(kind))):
                yield place, self._accept(saved)
                continue
            running[self._workers.submit(Order(work, task, kind))] = place, name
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

    def submit(self, order: Order[Task, Result]) -> Future[Finished[Result]]:
        endpoints = [dataset.endpoint for dataset in self._datasets]
        return self._pool.submit(perform, order, list(map(Blueprint.of, self._datasets)), endpoints)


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
