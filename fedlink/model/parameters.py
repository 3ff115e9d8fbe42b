"""All that a job learns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.usage import Usage
from fedlink.core.arrays import Floats
from fedlink.core.terms import Path
from fedlink.model import priors
from fedlink.model.prominence import Prominence
from fedlink.model.weights import Weights

# A comparison's features: its weight if positive, its weight if negative, and its similarity.
COMPARISON_FEATURES = 3
ORIGINS = 8


@dataclass(frozen=True)
class Model:
    """All that is learnt. It is small and can be pickled, so it can be applied elsewhere.

    `scales` has one for each feature, and last a bias. `unclaimed` has the log share of look-alikes
    that no link rules out, for each origin of candidates. `unrelated_keys` is the share of partners
    whose names have nothing in common.
    """

    comparisons: tuple[Comparison, ...] = ()
    weights: tuple[Weights, ...] = ()
    reliabilities: tuple[Mapping[Path, float], Mapping[Path, float]] = field(default_factory=lambda: ({}, {}))
    scales: tuple[float, ...] = ()
    partner_odds: float = 0.0
    unclaimed: tuple[float, ...] = (0.0,) * ORIGINS
    unclaimed_targets: float = 0.0
    cardinality: str = "1:1"
    unrelated_keys: float = 0.0
    # The numbers of fetched targets and of sources that the scales were fitted to.
    populations: tuple[int, int] = (0, 0)
    # From 0 to 1, how usual it is that the names of a link differ. None until learning has ended.
    looseness: float | None = None
    # What this job adds to the fitted weight of a candidate that has no value to compare.
    unconfirmed_shift: float = 0.0
    # Whether most equal names are aliases of the target, as full names are where labels are codes.
    aliases_are_usual: bool = False
    # What the decisions of the user add, for each class of difference.
    lessons: tuple[float, ...] = ()
    prominence: Prominence = field(default_factory=Prominence)
    # Among duplicates, the comparisons of an identifier that is of a whole and not of the record.
    of_containers: tuple[Comparison, ...] = ()
    usage: Usage = field(default_factory=Usage)
    # For each flaw, the log-odds that a pair with it is a link and no relative.
    flaw_odds: tuple[float, ...] = ()

    @property
    def name_key(self) -> Comparison | None:
        """The first comparison, if it is of names."""
        return next((one for one in self.comparisons[:1] if one.key and one.kind.is_words), None)

    @property
    def prior(self) -> float:
        """The log-odds of a pair whose key is as likely a partner's as a namesake's."""
        return self.partner_odds - self.unclaimed_targets

    @property
    def no_partner_rate(self) -> float:
        """The share of entities without a partner, where each has at most one."""
        return float(1 / (1 + np.exp(self.partner_odds)))

    def prior_scales(self) -> Floats:
        values = np.repeat(list(map(trust_in, self.comparisons)), COMPARISON_FEATURES)
        neighbours = np.array(
            [
                priors.TRUST_IN_BEST_NEIGHBOUR,
                priors.TRUST_IN_OTHER_NEIGHBOURS,
                priors.TRUST_IN_MISSING_NEIGHBOURS,
            ]
        )
        if any(comparison.kind.is_position for comparison in self.comparisons):
            neighbours = neighbours * priors.TRUST_IN_NEIGHBOURS_OF_A_POSITION
        traits = priors.TRUST_IN_RIGHT_KIND, priors.TRUST_IN_WRONG_KIND
        return np.array([*values, *neighbours, *neighbours, priors.TRUST_IN_PROMINENCE, *traits, 1.0, 0.0])


def trust_in(comparison: Comparison) -> float:
    """The share of its evidence that is taken to be new, before the data says otherwise."""
    if comparison.name_part:
        return comparison.name_part.trust
    return 1.0 if comparison.key or comparison.strict else priors.TRUST_IN_LATER_COMPARISONS
