"""Several things at once, such as requests to two servers."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")

_AT_ONCE = 4


def together(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """An error or Ctrl-C in the first does not wait for the second."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="fedlink-second")
    try:
        pending = pool.submit(second)
        return first(), pending.result()
    finally:
        pool.shutdown(wait=False)


def map_together(work: Callable[[A], B], items: Iterable[A]) -> list[B]:
    """Each item's result, a few at a time. An error or Ctrl-C does not wait for the others."""
    pool = ThreadPoolExecutor(_AT_ONCE, thread_name_prefix="fedlink-map")
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
