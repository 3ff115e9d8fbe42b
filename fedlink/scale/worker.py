"""What runs in a Dask worker."""

# mypy: allow-untyped-calls

import asyncio
import pickle
import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import distributed

from fedlink.core.errors import FedlinkError
from fedlink.scale.local_socket import SocketAddress, SocketClient
from fedlink.scale.relay import Access, RelayedEndpoints, Request
from fedlink.scale.tasks import perform
from fedlink.sparql.endpoint import Endpoint

SECONDS_BETWEEN_CHECKS = 1

_jobs: dict[str, "_Job"] = {}
_lock = threading.Lock()


def perform_parcel(parcel: bytes, job: str) -> bytes:
    """`job` is the name of the queue on the scheduler that takes its requests."""
    try:
        order, address, accesses, blueprints = pickle.loads(parcel)
        with _taking_part(job, address, accesses) as endpoints:
            return pickle.dumps(perform(order, blueprints, endpoints))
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
def _taking_part(
    name: str, address: SocketAddress | None, accesses: Sequence[Access]
) -> Iterator[list[Endpoint]]:
    key = distributed.get_worker().get_current_task()
    with _lock:
        # A job that was killed could not say that it had ended.
        for idle in [other for other, job in _jobs.items() if other != name and not job.tasks]:
            _jobs.pop(idle).close()
        job = _jobs[name] = _jobs.get(name) or _Job(name, key, address, accesses)
        job.tasks.add(key)
    try:
        yield job.relayed.endpoints
    finally:
        job.tasks.discard(key)


class _Job:
    def __init__(
        self, name: str, task: Any, address: SocketAddress | None, accesses: Sequence[Access]
    ) -> None:
        self.tasks = {task}
        self._channel = SocketClient.to(address) or _Queues(name, self.tasks)
        self.relayed = RelayedEndpoints(accesses, self._ask)

    def close(self) -> None:
        self.relayed.close()
        self._channel.close()

    def _ask(self, request: Request) -> Any:
        return unpacked(self._channel.ask(pickle.dumps(request)))


class _Queues:
    """A channel through the scheduler, for as long as one of the job's `tasks` runs here."""

    def __init__(self, name: str, tasks: set[Any]) -> None:
        self._tasks = tasks
        self._client, self._worker = distributed.get_client(), distributed.get_worker()
        self._requests = distributed.Queue(name, self._client)
        self._free: list[distributed.Queue] = []

    def close(self) -> None:
        for queue in (self._requests, *self._free):
            queue.close()

    def ask(self, request: bytes) -> bytes:
        try:
            replies = self._free.pop()
        except IndexError:
            replies = distributed.Queue(f"{self._requests.name}-{secrets.token_hex(8)}", self._client)
        self._requests.put((replies.name, request))
        # Not the queue's own timeout, of which the scheduler logs each as an error.
        loop = self._client.loop.asyncio_loop  # type: ignore[union-attr]
        coming = asyncio.run_coroutine_threadsafe(replies.get(asynchronous=True), loop)
        # If the job was killed, nobody will answer, and the worker must not wait for ever.
        while self._is_running():
            with suppress(TimeoutError):
                reply: bytes = coming.result(SECONDS_BETWEEN_CHECKS)
                self._free.append(replies)
                return reply
        coming.cancel()
        replies.close()
        raise FedlinkError("The job has ended.")

    def _is_running(self) -> bool:
        states = map(self._worker.state.tasks.get, tuple(self._tasks))
        return any(state and state.state != "cancelled" for state in states)
