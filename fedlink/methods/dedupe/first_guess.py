"""The pairs that learning starts from.

Duplicates that are counted as look-alikes make every agreement seem cheap, and learning does not recover.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.core.arrays import Flags
from fedlink.kinds.priors import AGREEING, DIFFERING, EQUAL
from fedlink.model.values import Values

# The similarity of keys that differ by a slip, that are alike, and that hold one model number.
_SLIP, _ALIKE, _RELATED = 0.8, 0.6, 0.4
_LEAST_PARTS = 5
# Values single a pair out if they are this many times as rare as is needed to pick one record.
_SINGLING = 1.5


class FirstGuess(NamedTuple):
    """Their values single out the `vouched` pairs. `open` ones share too much to count as look-alikes."""

    vouched: Flags
    open: Flags


def containers(comparisons: Sequence[Comparison], compared: Sequence[Compared]) -> tuple[Comparison, ...]:
    """The identifiers that mostly join records of unlike names."""
    unlike = compared[0].similarity < _ALIKE
    return tuple(
        one
        for one, found in zip(comparisons[1:], compared[1:], strict=True)
        if one.kind.is_unique
        and (shared := unlike[found.similarity >= EQUAL]).sum() >= max(_LEAST_PARTS, len(shared) / 2)
    )


def first_guess(
    values: Values,
    comparisons: Sequence[Comparison],
    compared: Sequence[Compared],
    apart: Flags,
    within: Flags,
) -> FirstGuess:
    """The less alike the keys of a pair are, the more its other values must say.

    Some pairs are known to be `apart`. In those that are `within`, one name holds the other.
    """
    key, size = compared[0].similarity, np.log(values.population)
    rarity = np.zeros(len(key))
    differing, contradicted, confirmed, one_model = np.zeros((4, len(key)), bool)
    for comparison, found in zip(comparisons[1:], compared[1:], strict=True):
        equal, holders = found.similarity >= EQUAL, values.holders(comparison)[0][found.theirs]
        differing |= found.similarity < (EQUAL if comparison.is_part else AGREEING)
        contradicted |= comparison.strict & (found.similarity < DIFFERING)
        if comparison.name_part and comparison.name_part.corroborates:
            lettered = np.array([not text.isdigit() for text in values.columns(comparison).texts])
            one_model |= equal & (holders <= 2) & lettered[found.theirs]
        elif not comparison.is_part:
            # An address is seldom written twice in the same way.
            agrees = found.similarity >= (_SLIP if comparison.kind.is_words else EQUAL)
            rarity += agrees * (size - np.log(holders))
            # A household shares its address, but not a birth date.
            if comparison.strict and not comparison.kind.is_position:
                confirmed |= equal & (holders**2 < values.population)
    singled_out = (rarity > _SINGLING * size) & ~contradicted
    vouched = (
        ((key >= _SLIP) & ~differing & (rarity > size))
        | (((key >= _ALIKE) | within | confirmed) & singled_out)
        | ((key >= _RELATED) & one_model & ~contradicted)
    )
    # Where no value can show who is only a relative, pairs that share an address must teach that they do.
    return FirstGuess(vouched & ~apart, singled_out & ~apart & confirmed.any())
