"""A key that is known to have rows, asked for beside others.

They show that the store had its data for that very answer, which spares a request to check an empty one.
"""

from collections.abc import Mapping, Sequence

from fedlink.core.terms import Term
from fedlink.sparql.answers import Row

_MOST_ROWS = 10


class Witness:
    """For one kind of query. It comes from a live answer, since the cache may be out of date."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[Term, ...]] = {}

    def beside(self, keys: Sequence[str]) -> dict[str, tuple[Term, ...]]:
        """The key to add to a batch, if any, with its spellings. A key that is asked alone stays alone."""
        known = self._known
        return known if len(keys) > 1 and known.keys().isdisjoint(keys) else {}

    def choose(self, rows: Mapping[str, Sequence[Row]], spellings: Mapping[str, tuple[Term, ...]]) -> None:
        """From the rows of a batch's keys. It must add little to later answers."""
        if not self._known and (key := next((key for key in rows if len(rows[key]) <= _MOST_ROWS), None)):
            self._known = {key: spellings[key]}

    def forget(self) -> None:
        self._known = {}
