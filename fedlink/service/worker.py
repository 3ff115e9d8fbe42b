"""The one thread that asks the target, so that the server stays free to answer."""

import asyncio
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar, cast

from fedlink.service.catalogue import Catalogue
from fedlink.service.refusals import Busy

T = TypeVar("T")

# Seconds. OpenRefine drops a batch after 60 silent ones, but retries a refusal.
PATIENCE = 45.0
_MOST_WAITING = 64
_MOST_UNCOLLECTED = 64


class Worker:
    """Its methods are for the server's event loop."""

    def __init__(self, catalogue: Catalogue, patience: float = PATIENCE) -> None:
        self._catalogue, self._patience = catalogue, patience
        self._thread = ThreadPoolExecutor(1, "fedlink-serve")
        self._unfinished: set[Future[Any]] = set()
        self._uncollected: dict[Hashable, Future[Any]] = {}

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def start(self, work: Callable[[Catalogue], T]) -> Future[T]:
        self._unfinished = {job for job in self._unfinished if not job.done()}
        if len(self._unfinished) >= _MOST_WAITING:
            raise Busy("Too many requests are waiting for the target.", "Try again in a while.")
        job = self._thread.submit(self._checked, work)
        self._unfinished.add(job)
        return job

    async def answer(self, work: Callable[[Catalogue], T]) -> T:
        """If the client stops waiting before the work has begun, it is left undone."""
        job = self.start(work)
        try:
            return await self._result(job)
        finally:
            job.cancel()

    async def answer_or_keep(self, request: Hashable, work: Callable[[Catalogue], T]) -> T:
        """The work goes on if the client stops waiting, and the same request collects its result."""
        job = self._uncollected.get(request)
        if job is None or has_failed(job):
            job = self._uncollected[request] = self.start(work)
            for old in [key for key, its in self._uncollected.items() if its.done()][:-_MOST_UNCOLLECTED]:
                del self._uncollected[old]
        result = await self._result(job)
        self._uncollected.pop(request, None)
        return cast(T, result)

    async def _result(self, job: Future[T]) -> T:
        if not await finishes(job, self._patience):
            raise Busy(
                f"The target has given no complete answer within {self._patience:g} seconds.",
                "Send the same request again: what was fetched is kept.",
            )
        return job.result()

    def _checked(self, work: Callable[[Catalogue], T]) -> T:
        """Whatever the work made of a missing answer, the target's failure is what the client must hear."""
        try:
            return work(self._catalogue)
        finally:
            self._catalogue.scorer.check()


def has_failed(job: Future[Any]) -> bool:
    return job.done() and (job.cancelled() or job.exception() is not None)


async def finishes(job: Future[Any], seconds: float) -> bool:
    """Waits without cancelling the job, or raising its error."""
    waiting = asyncio.wrap_future(job)
    # Else asyncio prints an error that comes after the client has left.
    waiting.add_done_callback(lambda done: done.cancelled() or done.exception())
    await asyncio.wait([waiting], timeout=seconds)
    return job.done()
