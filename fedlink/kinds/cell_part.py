"""Kinds that a cell may hold beside a name, as `Vertigo (1958)` holds a year."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.cells import last_parts

# The part that holds other names of the entity.
ALIAS = "alias"
_LEAST_SHARE = 0.3
_LEAST_SHARE_OF_DIVIDED = 0.7


class Cut(NamedTuple):
    """What is left of a cell, and the values of each part that was taken off. No part is dropped."""

    rest: str
    parts: Mapping[str, Sequence[str]]


class CellPart(Kind):
    """A part becomes a property of its own. Its name is the hint by which its kind is then found."""

    # Whether it is read from every main name, on both sides. The name then keeps it too.
    is_read_from_any_name: ClassVar[bool] = False
    # Whether it then also counts among the name's qualifiers, if it stands where one would.
    is_a_qualifier_too: ClassVar[bool] = False
    # Whether names with and without it are often different things, as a film and its sequel are.
    # It is then taken off a column only if the target clearly has the names without it.
    tells_things_apart: ClassVar[bool] = False

    def cut(self, text: str) -> Cut | None:
        raise NotImplementedError

    def cut_in_column(self, text: str) -> Cut | None:
        """For a cell of a column that is known to have this part."""
        return self.cut(text)

    def is_in_column(self, texts: Sequence[str], cuts: Sequence[Cut], header_words: Sequence[str]) -> bool:
        """Whether a column makes a habit of this part, given its `cuts`: those of the texts that have one."""
        divided = sum(any(last_parts(text)) for text in texts)
        return len(cuts) >= max(1, _LEAST_SHARE * len(texts), _LEAST_SHARE_OF_DIVIDED * divided)


def is_frequent(texts: Sequence[str], cuts: Sequence[Cut]) -> bool:
    return len(cuts) >= max(1, _LEAST_SHARE * len(texts))
