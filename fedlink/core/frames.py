"""The type of a data frame, for callers who have neither pandas nor Polars."""

from typing import Any, Protocol


class Frame(Protocol):
    """A data frame of pandas or Polars, or a table of pyarrow."""

    @property
    def columns(self) -> Any: ...
