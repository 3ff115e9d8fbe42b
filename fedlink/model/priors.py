"""What the model believes before it has seen any link. A large job overrules it; a small one rests on it.

Weights are natural log-odds. What is believed of each kind of value
stands with that kind, in `kinds/`.
"""

import numpy as np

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

# How many look-alikes and random pairs the priors count for, beside those that a job shows.
LOOK_ALIKE_PSEUDOCOUNT = 40
RANDOM_PAIR_PSEUDOCOUNT = 500
# Entities imagined beside the fetched ones, whose values repeat as the sampled counts say.
ENTITY_PSEUDOCOUNT = 500
# How often two entities share a value of a property that was not counted.
COLLISION = 0.002
# A pair shows how often a strict comparison fails in matches only if evidence of this weight,
# besides the key and that comparison, vouches for it. Otherwise namesakes would teach it.
VOUCHING_WEIGHT = 3.0


# --- How much of a piece of evidence is new, given the others. Calibration starts from these.

# Properties depend on each other a little.
TRUST_IN_LATER_COMPARISONS = 0.8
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
UNCLAIMED_PSEUDOCOUNT = 5
LEAST_UNCLAIMED_SHARE = 0.02

# --- Names that differ

# A job in which this share of links have unequal names gets half of the fitted bonuses.
HALF_LOOSE = 0.08
# That share is imagined for so many links, which makes a job of a few rows half loose.
LINKS_OF_USUAL_LOOSENESS = 3
SINGLE_ROW_LOOSENESS = 0.5
# The fitted weight of a candidate without values counts for so many links.
UNCONFIRMED_PSEUDOCOUNT = 3
# Fewer names that are found as aliases show no habit of the job.
LEAST_ALIASES = 5

# --- Relatives

# For each link that agrees only loosely, up to so many links have each flaw. More are relatives.
LINKS_WITH_OTHER_WORDS, LINKS_WITH_A_CONTRADICTION, LINKS_WITH_OTHER_NUMBERS = 4.0, 3.0, 1.0
# Even where all other links are exact, so many are imagined not to be.
LOOSE_PSEUDOCOUNT = 0.35
# The odds of a link fall with this power of the count of the pairs that have its flaw.
RELATIVES_STEEPNESS = 3
# The expected share of links among the pairs with a flaw counts for so many that are vouched for.
FLAW_PSEUDOCOUNT = 3
# The log-odds of a link between unrelated names, before a code or shared neighbours vouch for it.
UNRELATED_NAMES_ODDS = -4.0
# The same for two records of one list whose names differ in one word, for which only a date or an
# identifier may vouch.
HOUSEHOLD_ODDS = -2.0
# The same for a name that names nobody, for which any value may vouch.
PLACEHOLDER_ODDS = -4.0
# A relative shares a value or two, such as a town or a maker. Only more than this weight vouches for a pair.
SHARED_WITH_A_RELATIVE = 4.5
# A namesake shares less: a country, or lying nearby.
SHARED_WITH_A_NAMESAKE = 2.5

# --- Prominence

# How far a job is expected to move the slope of a measure from 0, and the links and namesakes that it needs.
PROMINENCE_SPREAD = 0.5
LEAST_NAMESAKES_FOR_PROMINENCE = 5
TRUST_IN_PROMINENCE = 0.7

# --- Neighbours

# Two graphs are incomplete in different ways: a match shares about half of its neighbours.
NEIGHBOUR_RELIABILITY = 0.5
EDGE_PSEUDOCOUNT = 6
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
# How far decisions are expected to shift a class of pairs, and the log-odds within which they teach.
LESSON_SPREAD, REVIEWED_ODDS = 1.2, 5.0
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
