"""Hands tasks to dask.distributed, and answers their requests."""

# mypy: allow-untyped-calls

import logging
import pickle
import secrets
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, InvalidStateError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from typing import Any

import dask.config
import distributed

from fedlink.core.errors import FedlinkError, SettingsError
from fedlink.core.tuning import tune_process
from fedlink.datasets.dataset import Dataset
from fedlink.scale.budget import Scale
from fedlink.scale.local_socket import SocketServer
from fedlink.scale.relay import Access, answer
from fedlink.scale.tasks import Blueprint, Finished, Order, Result, Task
from fedlink.scale.worker import SECONDS_BETWEEN_CHECKS, leave, perform_parcel, unpacked

_SECONDS_TO_CONNECT = 20
_SECONDS_TO_WAIT_FOR_WORKERS = 120
_REQUESTS_AT_ONCE = 32
# Dask watches itself up to a hundred times a second, for a dashboard that a local cluster lacks.
_LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "10s",
    "distributed.admin.tick.cycle": "60s",
    "distributed.admin.tick.limit": "1h",
    "distributed.admin.system-monitor.interval": "60s",
    "distributed.scheduler.active-memory-manager.start": False,
}


@contextmanager
def dask_workers(datasets: Sequence[Dataset], scale: Scale) -> Iterator["_Cluster"]:
    with ExitStack() as stack:
        # A task carries its entities, and Dask would warn of its size.
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}))
        if scale.scheduler:
            client = stack.enter_context(_connect(scale.scheduler))
            _check_workers(client, scale.scheduler)
        else:
            stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
            local = distributed.LocalCluster(
                n_workers=scale.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            client = stack.enter_context(distributed.Client(stack.enter_context(local), set_as_default=False))
            client.run(_prepare_local_worker)
        cluster = _Cluster(client, datasets)
        stack.callback(cluster.close)
        yield cluster


def _prepare_local_worker() -> None:
    tune_process()
    # Ctrl-C reaches every process of the terminal, and only the first is to act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _connect(address: str) -> distributed.Client:
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SettingsError(
            f"No Dask scheduler answers at {address}: {error}.",
            "Give the address that `dask scheduler` printed, such as tcp://HOST:8786.",
        ) from None


def _check_workers(client: distributed.Client, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_WAIT_FOR_WORKERS)
    except TimeoutError:
        raise SettingsError(
            f"The Dask scheduler at {address} has no worker.", f"Start some with: dask worker {address}"
        ) from None
    ours = version("fedlink")
    for worker, theirs in client.run(version, "fedlink", on_error="return").items():
        if theirs != ours:
            has = f"fedlink {theirs}" if isinstance(theirs, str) else "no fedlink"
            raise SettingsError(
                f"The Dask worker {worker} has {has}.", f"Install fedlink[cluster]=={ours} on every worker."
            )


class _Cluster:
    """Hands out tasks, and answers their requests: by a local socket, or else by queues on the scheduler."""

    def __init__(self, client: distributed.Client, datasets: Sequence[Dataset]) -> None:
        self._client, self._datasets = client, datasets
        self._endpoints = [dataset.endpoint for dataset in datasets]
        self._accesses = list(map(Access.of, self._endpoints))
        self._socket: SocketServer | None = None
        with suppress(OSError):  # The queue will do.
            self._socket = SocketServer(self._reply)
        self._replies: dict[str, distributed.Queue] = {}
        self._requests = distributed.Queue(f"fedlink-{secrets.token_hex(8)}", client)
        self._running: dict[Future[Any], distributed.Future[Any]] = {}
        self._closed = threading.Event()
        self._answering = ThreadPoolExecutor(_REQUESTS_AT_ONCE, "fedlink-relay")
        self._listener = threading.Thread(target=self._listen, name="fedlink-relay", daemon=True)
        self._listener.start()

    @property
    def places(self) -> int:
        with _reaching_scheduler():
            return max(int(sum(self._client.nthreads().values())), 1)

    def submit(self, order: Order[Task, Result]) -> Future[Finished[Result]]:
        # As bytes, or Dask would search every list in the task for futures.
        address, blueprints = self._socket and self._socket.address, list(map(Blueprint.of, self._datasets))
        parcel = pickle.dumps((order, address, self._accesses, blueprints))
        ours: Future[Finished[Result]] = Future()
        with _reaching_scheduler():
            theirs = self._client.submit(perform_parcel, parcel, self._requests.name, pure=False)
        self._running[ours] = theirs

        def finish(theirs: distributed.Future[Any]) -> None:
            # `_fail` may have been first.
            with suppress(InvalidStateError):
                try:
                    result = unpacked(theirs.result())
                except BaseException as error:
                    ours.set_exception(_translated(error))
                else:
                    ours.set_result(result)
            self._running.pop(ours, None)

        theirs.add_done_callback(finish)
        return ours

    def close(self) -> None:
        self._closed.set()
        if self._socket:
            self._socket.close()
        self._answering.shutdown(wait=False, cancel_futures=True)
        with suppress(Exception):  # The scheduler may be gone.
            self._client.cancel(list(self._running.values()))
            self._requests.put(None)
            self._listener.join(SECONDS_BETWEEN_CHECKS)
            self._client.run(leave, self._requests.name, on_error="ignore")
            for queue in (self._requests, *self._replies.values()):
                queue.close()

    def _listen(self) -> None:
        try:
            while asked := self._requests.get():
                self._answering.submit(self._answer, *asked)
        except Exception as error:
            self._fail(error)

    def _reply(self, request: bytes) -> bytes:
        try:
            return pickle.dumps(answer(self._endpoints, pickle.loads(request)))
        except Exception as error:
            return pickle.dumps(error)

    def _answer(self, name: str, request: bytes) -> None:
        reply = self._reply(request)
        try:
            # A worker has one request at a time under each name.
            if name not in self._replies:
                self._replies[name] = distributed.Queue(name, self._client)
            self._replies[name].put(reply)
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        for future in [] if self._closed.is_set() else list(self._running):
            with suppress(InvalidStateError):
                future.set_exception(_disconnected(error))


@contextmanager
def _reaching_scheduler() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Dask has no common class for these.
        raise _disconnected(error) from None


def _disconnected(error: Exception) -> FedlinkError:
    return _lost(f"The connection to the Dask scheduler failed ({type(error).__name__}).")


def _lost(cause: str, remedy: str = "") -> FedlinkError:
    return FedlinkError(cause, f"{remedy} The same command carries on from the finished segments.".strip())


def _translated(error: BaseException) -> BaseException:
    if isinstance(error, distributed.KilledWorker):
        return _lost(
            "One segment ended every worker that took it.", "If they ran out of memory, lower --memory."
        )
    if isinstance(error, OSError | distributed.CancelledError):
        return _lost(f"The Dask cluster lost a segment ({type(error).__name__}).")
    return error
