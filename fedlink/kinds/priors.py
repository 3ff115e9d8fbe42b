"""What is believed of a kind of value before any link is seen.

A similarity from 0 to 1 falls in one of eleven levels, the last of which means "equal".
Tables by level are shares, and need not add up to exactly 1.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

LEVEL_EDGES = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96])
LEVEL_CENTRES = np.array([0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.93])
# From this similarity on, two values agree more than they differ.
AGREEING = 0.5
EQUAL = 0.96
# Under this similarity, two strict values contradict each other.
DIFFERING = 0.3

# The similarity of two values that are equal only after a change. The spelling as given wins a tie.
RESPELT = 0.995
WITHOUT_ENDING = 0.993
UNQUALIFIED = 0.99

# How many matches the tables count for, beside those that a job shows.
MATCH_PSEUDOCOUNT = 10
NEVER = 1e-6


@dataclass(frozen=True)
class Priors:
    """The share of each level in matches, in random pairs, and at least in non-matches of like name.

    In the defaults, most matches have equal values. A few look-alikes are editions, branches or relatives,
    which share a value for a reason.
    """

    matches: tuple[float, ...] = (0.02, 0.015, 0.015, 0.015, 0.02, 0.025, 0.04, 0.05, 0.07, 0.08, 0.65)
    chance: tuple[float, ...] = (0.68, 0.2, 0.07, 0.03, 0.012, 0.005, 0.002, 6e-4, 2e-4, 1e-4, 1e-4)
    look_alikes: tuple[float, ...] = (0, 0, 0, 0, 0, 0.005, 0.005, 0.005, 0.005, 0.005, 0.02)
    # Whether disagreement counts against a pair before anything is learnt.
    strict: bool = False
    # Whether relatives, such as a film and its sequel, agree in it no more often than strangers do.
    tells_relatives_apart: bool = False
    match_pseudocount: int = MATCH_PSEUDOCOUNT
    # How often the value agrees where a name has one holder, and that is a namesake. 0 sets no limit.
    only_namesake_agrees: float = 0.0
    # Whether agreement adds nothing, since another comparison has counted it.
    counts_only_against: bool = False
    # An equal value weighs at least this much, however many look-alikes share theirs.
    least_weight_if_equal: float | None = None

    @classmethod
    def equal_or_not(cls, matches: float, chance: float, look_alikes: float, strict: bool) -> Self:
        """For values with no degrees of likeness: the share of each sort of pair in which they are equal."""
        tables = [(1 - equal, *[NEVER] * 9, equal) for equal in (matches, chance, look_alikes)]
        return cls(tables[0], tables[1], tables[2], strict)
