"""What the model believes before it has seen any link. A large job overrules it; a small one rests on it.

Weights are natural log-odds. A similarity from 0 to 1 falls in one of eleven levels, the last of
which means "equal". Tables by level are shares, and need not add up to exactly 1.
"""

from dataclasses import dataclass

import numpy as np

from fedlink.arrays import Floats

LEVEL_EDGES = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96])
LEVEL_CENTRES = np.array([0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.93])
# From this similarity on, two values agree more than they differ.
AGREEING = 0.5
EQUAL = 0.96
# Under this similarity, two strict values contradict each other.
DIFFERING = 0.3

# --- How many entities have a partner

# One imagined entity with a partner and one without: any rate is plausible, 0 included.
ENTITIES_WITH_AND_WITHOUT = 1.0
# However many others have a partner, the next entity may lack one.
HIGHEST_PARTNER_RATE = 0.95
# A row that comes alone shows no rate. In users' tables, often a third have a partner.
SINGLE_ROW_PARTNER_ODDS = float(np.log(1 / 2))

# --- How many namesakes an entity has

# Mean namesakes of a name in a target of `LARGE_TARGET` entities, and the spread of its logarithm.
# Lists of people and of bodies have 0.01 to 0.2, and gazetteers 1 or more.
NAMESAKES, NAMESAKES_SPREAD = 0.1, 1.5
LARGE_TARGET = 100_000
# A smaller target has fewer, though not in proportion: it is of one field, as the job is.
SIZE_EXPONENT = 0.75
# No sample shows that a name is rarer than this, in the smallest target and in a large one.
FEWEST_NAMESAKES = (0.002, 0.02)
# In a target smaller than this, repeated names are mostly its own duplicates and subdivisions. They
# overstate an outsider's namesakes, by the ratio of the sizes to this power.
SMALL_TARGET, OWN_NAMESAKES_EXPONENT = 10_000, 0.75
# Namesakes grow with the commonness of a name's words, to this power. Counts from a few hundred
# names are noisy, so it is well under 1, which it would be if words combined at random.
WORD_EXPONENT, WORD_EXPONENT_SPREAD = 0.25, 0.15
# A name that was given a qualifier, as in `Paris (Texas)`, has so many times the namesakes.
QUALIFIED_FACTOR, QUALIFIED_SPREAD = 10.0, 0.7
# The shape of the gamma distribution of names' rates. Under 1, a name with one namesake has likely more.
DISPERSION, DISPERSION_SPREAD = 0.7, 0.5
# Among duplicates, a name of common words counts as having up to so many namesakes, seen or not.
MOST_UNSEEN_NAMESAKES = 1.5
# A word or value that one known entity has is had by this many unknown ones.
UNSEEN_HOLDERS = 0.3
# An identifier is made to have one holder; this many have it by a slip.
UNSEEN_HOLDERS_OF_AN_IDENTIFIER = 0.005
# Non-matches of one entity, by the level of their key. Under `AGREEING` it is every target, in
# the shares of `chance`. Above, it is a handful in any target of `FEW_TARGETS` or more.
NEAR_NAMESAKES = np.array([0, 0, 0, 0, 0, 2.0, 1.0, 0.4, 0.15, 0.05, 0])
FEW_TARGETS = 30

# --- What a comparison is worth

# The imagined matches, look-alikes and random pairs that stand beside the counted ones.
IMAGINED_MATCHES = 10
IMAGINED_LOOK_ALIKES = 40
IMAGINED_RANDOM_PAIRS = 500
# Entities imagined beside the fetched ones, whose values repeat as the sampled counts say.
IMAGINED_ENTITIES = 500
# How often two entities share a value of a property that was not counted.
COLLISION = 0.002
# A pair shows how often a strict comparison fails in matches only if evidence of this weight,
# besides the key and that comparison, vouches for it. Otherwise namesakes would teach it.
VOUCHING_WEIGHT = 3.0


@dataclass(frozen=True)
class Levels:
    """The shares of the levels in matches, in random pairs, and at least in non-matches of like name.

    Disagreement in a `strict` kind of value counts against a pair before anything is learnt.
    """

    matches: Floats
    chance: Floats
    look_alikes: Floats
    strict: bool = False


def _levels(matches: list[float], chance: list[float], look_alikes: list[float], strict: bool) -> Levels:
    return Levels(np.array(matches), np.array(chance), np.array(look_alikes), strict)


# Most matches have equal values, and the rest any. A few look-alikes are editions, branches or
# relatives, which share a value for a reason.
_ANY_KIND = _levels(
    matches=[0.02, 0.015, 0.015, 0.015, 0.02, 0.025, 0.04, 0.05, 0.07, 0.08, 0.65],
    chance=[0.68, 0.2, 0.07, 0.03, 0.012, 0.005, 0.002, 6e-4, 2e-4, 1e-4, 1e-4],
    look_alikes=[0, 0, 0, 0, 0, 0.005, 0.005, 0.005, 0.005, 0.005, 0.02],
    strict=False,
)
_NONE = [1e-6] * 9


def _equal_or_not(matches: float, chance: float, look_alikes: float, strict: bool) -> Levels:
    """For values that are equal or not: the share of each sort of pair in which they are equal."""
    m, u, alike = ([1 - equal, *_NONE, equal] for equal in (matches, chance, look_alikes))
    return _levels(m, u, alike, strict)


_KINDS = {
    # Sources often differ by a year (level 4), seldom by a decade (2), and never by a lifetime (0).
    # Level 7 is a year that fits a full date; in one collection, one in seventy does by chance.
    "date": _levels(
        matches=[2e-4, 0.002, 0.012, 0.012, 0.035, 0.03, 1e-6, 0.45, 0.005, 1e-6, 0.45],
        chance=[0.5, 0.3, 0.12, 0.04, 0.025, 0.008, 1e-6, 0.015, 1e-4, 1e-6, 0.002],
        look_alikes=[0, 0, 0, 0, 0, 0, 0, 0.012, 0, 0, 0.006],
        strict=True,
    ),
    # Levels 0 to 4 are over 3,000, 1,000, 300, 120 and 50 km apart. Matches are rounded or centred
    # differently, by some kilometres. Namesakes share a language, so they lie nearer than random places.
    "point": _levels(
        matches=[1e-4, 1e-4, 0.001, 0.002, 0.006, 0.02, 0.07, 0.17, 0.25, 0.2, 0.28],
        chance=[0.75, 0.15, 0.07, 0.02, 0.006, 0.002, 6e-4, 2e-4, 1e-4, 2e-5, 1e-5],
        look_alikes=[0, 0.25, 0.2, 0.1, 0.05, 0.025, 0.015, 0.01, 0.008, 0.004, 0.003],
        strict=True,
    ),
    # A person's name is spelt in many ways, but seldom replaced by another.
    "personal name": _levels(
        matches=[0.001, 0.001, 0.001, 0.002, 0.003, 0.006, 0.015, 0.03, 0.06, 0.13, 0.75],
        chance=list(_ANY_KIND.chance),
        look_alikes=list(_ANY_KIND.look_alikes),
        strict=False,
    ),
    # A valid identifier is not mistyped. One that differs is of another edition, at best.
    "identifier": _equal_or_not(matches=0.995, chance=1e-5, look_alikes=1e-4, strict=True),
    # A longer text that names a body often names its town too, and a namesake's seldom.
    "mention": _equal_or_not(matches=0.65, chance=0.005, look_alikes=0.1, strict=False),
    # Borders move and people emigrate. Namesakes are often in one country.
    "country": _equal_or_not(matches=0.98, chance=0.05, look_alikes=0.25, strict=True),
    # The rest compare a part of a value that is also compared whole, so only look-alikes have a say.
    # A partner mostly goes by the same main name, as given (level 8), in two languages (10) or respelt (5).
    # A namesake is more often found by an alias (0), though that may be a part of its main name (3).
    "main name": _levels(
        matches=[0.06, 1e-6, 1e-6, 0.04, 1e-6, 0.27, 1e-6, 1e-6, 0.55, 1e-6, 0.1],
        chance=[0.37, 1e-6, 1e-6, 0.08, 1e-6, 0.27, 1e-6, 1e-6, 0.25, 1e-6, 0.005],
        look_alikes=[0] * 11,
        strict=False,
    ),
    # Levels 0 to 4: each name has a word of its own, the rarer the lower. Levels 7 and 8: only one has.
    "words": _levels(
        matches=[0.003, 0.003, 0.003, 0.003, 0.003, 0.005, 0.01, 0.27, 0.15, 0.05, 0.5],
        chance=[0.2, 0.15, 0.1, 0.07, 0.05, 0.04, 0.04, 0.2, 0.05, 0.02, 0.08],
        look_alikes=[0] * 11,
        strict=True,
    ),
}
# Look-alikes are often of one series, and differ in little but a number.
_KINDS["model"] = _KINDS["numerals"] = Levels(
    np.array([0.02, 0.005, 0.005, 0.01, 0.01, 0.025, 0.04, 0.06, 0.075, 0.05, 0.7]),
    np.array([0.3, 0.15, 0.15, 0.12, 0.1, 0.05, 0.03, 0.03, 0.02, 0.02, 0.03]),
    np.zeros(11),
)
# That no whole word differs adds at most this, since the similarity of the names has said as much.
# It grows by as much again with each so many links, since calibration then corrects the overlap.
NO_WORD_DIFFERS, LINKS_TO_CALIBRATE = 0.5, 200
# The doubtful pairs of a small job are those with respelt names, so it takes more links to overrule these.
IMAGINED_MAIN_NAMES = 40
# A rare name belongs to one language, so its only other holder is often in the same country.
ONLY_NAMESAKE_IN_THE_COUNTRY = 0.5
# An equal model number is all but an identifier, however many look-alikes share their maker's.
EQUAL_MODEL_NUMBER = 6.0


def levels_of(kind: str) -> Levels:
    return _KINDS.get(kind, _ANY_KIND)


# --- How much of a piece of evidence is new, given the others. Calibration starts from these.

# Properties depend on each other a little, and a part of a value depends on the whole.
TRUST_IN_LATER_COMPARISONS = 0.8
TRUST_IN_PARTS = 0.7
# Each neighbour is counted from both sides, and implies others, as a county does its state.
TRUST_IN_BEST_NEIGHBOUR = 0.45
TRUST_IN_OTHER_NEIGHBOURS = 0.3
# A neighbour that is not shared counts by how surely it has a counterpart, which is understated,
# since most counterparts have not been fetched.
TRUST_IN_MISSING_NEIGHBOURS = 1.0
# The neighbours of a place are mostly where it is, which its position says too.
TRUST_IN_NEIGHBOURS_OF_A_POSITION = 0.4
# Being the right kind of thing proves little, as most candidates are. Being the wrong kind says more.
TRUST_IN_RIGHT_KIND = 0.3
TRUST_IN_WRONG_KIND = 0.6
# Links needed before the kind of thing counts by half. A few links of mixed kinds teach only noise.
LINKS_TO_KNOW_KINDS = 20
# How far calibration expects to move a trust, and the prior log-odds.
TRUST_SPREAD = 0.25
BIAS_SPREAD = 0.7
# With fewer links than this, they move far less.
FEW_LINKS = 80
# Look-alikes imagined to be claimed by no link, and the least share that is, however many links there are.
IMAGINED_UNCLAIMED = 5
LEAST_UNCLAIMED_SHARE = 0.02

# --- Neighbours

# Two graphs are incomplete in different ways: a match shares about half of its neighbours.
NEIGHBOUR_RELIABILITY = 0.5
IMAGINED_EDGES = 6
# Edges are fetched only around candidates, so one more entity is taken to lie next to any node.
UNSEEN_NEIGHBOURS = 1.0
# How surely a named node outside the job has a counterpart, though none has been fetched.
OUTSIDER_HAS_COUNTERPART = 0.7
# A candidate that bears the name of one of the source's neighbours is likely that neighbour: the
# album of a song, or the state of a university. The two share neighbours for that very reason.
NEIGHBOUR_ITSELF = -2.0
# Neighbours imply each other, so the sum of their weights flattens out beyond these.
SHARED_FLATTENING = 6.0
MISSING_FLATTENING = 2.0
# In a cluster, common neighbours count by their Jaccard coefficient to this power. It is low,
# because a prolific author has a low coefficient with any one of her papers.
JACCARD_POWER = 0.25

# --- Statements and decisions

# A link that the data states is wrong too seldom for other evidence to count, unless it is a rival's.
STATED_WEIGHT = 15.0
# A user's verdict, which no evidence outweighs.
VERDICT_WEIGHT = 400.0
# Two records that differ both in name and in a strict value are relatives or parts of a series,
# however much else they share.
RELATIVES_WEIGHT = -30.0
# Above one half, since a wrong link harms more than a missing one.
THRESHOLD = 0.6
# Audited entities all have a look-alike, or nobody would have linked them. That is no evidence.
AUDITED_PARTNER_ODDS = 0.0
# An audited link is wrong if it is this unlikely, and a rival or a value of this weight speaks against it.
WRONG_BELOW, CONTRADICTING_WEIGHT = 0.1, -1.5
# A side may have several partners once this many entities, and this share, clearly do.
LEAST_EXTRA_PARTNERS, LEAST_EXTRA_SHARE = 5, 0.04
