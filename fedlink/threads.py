"""Two things at once, such as requests to two servers."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")


def together(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """An error or Ctrl-C in the first does not wait for the second."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="fedlink-second")
    try:
        pending = pool.submit(second)
        return first(), pending.result()
    finally:
        pool.shutdown(wait=False)
