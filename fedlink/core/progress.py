"""The seam through which long work tells how far it is."""

from collections.abc import Callable
from typing import TypeAlias

# Called from any thread with a stage's name, the items done, and the total if it is known.
Progress: TypeAlias = Callable[[str, int, int | None], None]


def silent(stage: str, done: int, total: int | None) -> None:
    """Report to nobody."""
