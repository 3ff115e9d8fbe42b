"""Several things at once, such as requests to two servers."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")

# Python can miss a Ctrl-C that comes just as a wait begins, until that wait ends. So waits are short.
SECONDS_A_WAIT = 0.5
_AT_ONCE = 4


def result_of(future: Future[A]) -> A:
    while not future.done():
        with suppress(TimeoutError):
            future.exception(SECONDS_A_WAIT)
    return future.result()


def together(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """An error or Ctrl-C in the first does not wait for the second."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="fedlink-second")
    try:
        pending = pool.submit(second)
        return first(), result_of(pending)
    finally:
        pool.shutdown(wait=False)


def map_together(work: Callable[[A], B], items: Iterable[A]) -> list[B]:
    """Each item's result, a few at a time. An error or Ctrl-C does not wait for the others."""
    pool = ThreadPoolExecutor(_AT_ONCE, thread_name_prefix="fedlink-map")
    try:
        return list(map(result_of, [pool.submit(work, item) for item in items]))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
