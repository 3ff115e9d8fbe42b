"""Kinds that compare one part of a name, which is also compared whole."""

from collections.abc import Sequence
from typing import ClassVar

from fedlink.kinds.kind import Kind

LONGEST_VALUE = 1000


class NamePart(Kind):
    """The whole name has been weighed against chance, so a part is weighed only against look-alikes."""

    # The part is compared where the similarity of the whole names is from the first up to the second.
    applies: ClassVar[tuple[float, float]]
    # What evidence calls it, as in "codes in title".
    label: ClassVar[str]
    # The share of its evidence that is taken to be new, given the whole name's.
    trust: ClassVar[float] = 1.0
    # Whether its agreement speaks for a pair apart from the name, as a model number's does.
    corroborates: ClassVar[bool] = False
    # Whether it sets the source's names against the target's main name alone.
    is_of_main_name: ClassVar[bool] = False

    def most_weight(self, target_has_aliases: bool) -> float | None:
        """For a part that is weighed by its levels alone: a cap. Otherwise None."""
        return None


def joined(texts: Sequence[str]) -> str:
    return (texts[0] if len(texts) == 1 else " ".join(dict.fromkeys(texts)))[:LONGEST_VALUE]
