"""What runs in a Dask worker. Its requests travel through queues on the scheduler."""

# mypy: allow-untyped-calls

import asyncio
import pickle
import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import distributed

from fedlink.errors import FedlinkError
from fedlink.scale.relay import Access, RelayedEndpoints, Request
from fedlink.scale.tasks import perform
from fedlink.sparql.endpoint import Endpoint

SECONDS_BETWEEN_CHECKS = 1

_jobs: dict[str, "_Job"] = {}
_lock = threading.Lock()


def perform_parcel(parcel: bytes, job: str) -> bytes:
    """`job` is the name of the queue that takes its requests."""
    try:
        work, accesses, blueprints, task = pickle.loads(parcel)
        with _taking_part(job, accesses) as endpoints:
            return pickle.dumps(perform(work, blueprints, task, endpoints))
    except FedlinkError as error:
        # Raised here, it would fill the worker's log with a traceback.
        return pickle.dumps(error)


def leave(job: str) -> None:
    with _lock:
        left = _jobs.pop(job, None)
    if left:
        left.close()


def unpacked(parcel: bytes) -> Any:
    value = pickle.loads(parcel)
    if isinstance(value, Exception):
        raise value
    return value


@contextmanager
def _taking_part(name: str, accesses: Sequence[Access]) -> Iterator[list[Endpoint]]:
    key = distributed.get_worker().get_current_task()
    with _lock:
        # A job that was killed could not say that it had ended.
        idle = [other for other, job in _jobs.items() if other != name and not job.tasks]
        job = _jobs[name] = _jobs.get(name) or _Job(name)
        job.tasks.add(key)
    try:
        for other in idle:
            leave(other)
        yield job.endpoints(accesses)
    finally:
        job.tasks.discard(key)


class _Job:
    def __init__(self, name: str) -> None:
        self.tasks: set[Any] = set()
        self._client, self._worker = distributed.get_client(), distributed.get_worker()
        self._requests = distributed.Queue(name, self._client)
        self._free_queues: list[distributed.Queue] = []
        self._relayed: RelayedEndpoints | None = None
        self._opening = threading.Lock()

    def endpoints(self, accesses: Sequence[Access]) -> list[Endpoint]:
        with self._opening:
            self._relayed = self._relayed or RelayedEndpoints(accesses, self._ask)
            return self._relayed.endpoints

    def close(self) -> None:
        if self._relayed:
            self._relayed.close()
        for queue in (self._requests, *self._free_queues):
            queue.close()

    def _ask(self, request: Request) -> Any:
        try:
            replies = self._free_queues.pop()
        except IndexError:
            replies = distributed.Queue(f"{self._requests.name}-{secrets.token_hex(8)}", self._client)
        self._requests.put((replies.name, pickle.dumps(request)))
        # Not the queue's own timeout, of which the scheduler logs each as an error.
        loop = self._client.loop.asyncio_loop  # type: ignore[union-attr]
        coming = asyncio.run_coroutine_threadsafe(replies.get(asynchronous=True), loop)
        # If the job was killed, nobody will answer, and the worker must not wait for ever.
        while self._is_running():
            with suppress(TimeoutError):
                reply = coming.result(SECONDS_BETWEEN_CHECKS)
                self._free_queues.append(replies)
                break
        else:
            coming.cancel()
            replies.close()
            raise FedlinkError("The job has ended.")
        return unpacked(reply)

    def _is_running(self) -> bool:
        states = map(self._worker.state.tasks.get, tuple(self.tasks))
        return any(state and state.state != "cancelled" for state in states)
