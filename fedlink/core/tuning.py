"""Settings for a process that runs nothing but fedlink. The Python API leaves its caller's process alone."""

import ctypes
import gc
import platform

_MOST_ARENAS = -8  # M_ARENA_MAX


def tune_process() -> None:
    # A large job holds millions of small objects, which the collector would walk again and again.
    gc.set_threshold(200_000, 50, 100)
    # glibc gives each thread its own heap, and what one frees is then of no use to the others.
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_MOST_ARENAS, 1)
