"""Self-training on discriminative property-value pairs (Hu, Chen and Qu 2011, algorithm 1)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from fedlink.core.terms import DIFFERENT_FROM, SAME_AS, TYPE, Description, Iri, Term, local_name, text_of
from fedlink.methods.resolve.combinations import Combinations
from fedlink.methods.resolve.found import Coreferent, Found
from fedlink.methods.resolve.isub import matching_values
from fedlink.methods.resolve.web import Fact, Web

# A value is discriminative if its unknown holders are at most this many times the known ones.
MOST_NEW_PER_KNOWN = 8
NOT_DESCRIBING = frozenset({TYPE, SAME_AS, DIFFERENT_FROM})

_POOL = 200
_CATEGORY_VARIETY = 0.5
_TELLING_SAMPLE = 10


def self_train(web: Web, found: Found, iterations: int, use_combinations: bool = True) -> None:
    checked: set[Fact] = set()
    combinations = Combinations(web)
    left_out = NOT_DESCRIBING | {dataset.settings.type_property for dataset in web.datasets}
    ranked: list[tuple[Fact, Fact]] = []
    pool: dict[Iri, Description] = {}
    for iteration in range(1, iterations + 1):
        # The earliest are the surest, and taking them keeps the result repeatable.
        members = list(found.members)[:_POOL]
        if len(members) != len(pool):
            described = web.describe(members)
            pool = {iri: {p: vs for p, vs in described[iri].items() if p not in left_out} for iri in members}
            ranked = list(matchable_facts(pool))
        pair = next((pair for pair in ranked if not checked.issuperset(pair)), None)
        if pair is None:
            return
        for fact in sorted(set(pair) - checked):
            checked.add(fact)
            facts = _with_companion(fact, pool, combinations) if use_combinations else [fact]
            if len(facts) > 1 or not _is_category(fact.predicate, combinations):
                _extend(web, found, pool, facts, iteration)


def matchable_facts(pool: Mapping[Iri, Description]) -> Iterator[tuple[Fact, Fact]]:
    """Pairs of facts: the most matchable properties first (equation 4), then their commonest values (6)."""
    holders: dict[Term, dict[Iri, set[Iri]]] = defaultdict(lambda: defaultdict(set))
    for iri, description in pool.items():
        for predicate, values in description.items():
            for value in values:
                holders[value][predicate].add(iri)
    matchability: Counter[tuple[Iri, Iri]] = Counter()
    support: dict[tuple[Iri, Iri], Counter[tuple[Term, Term]]] = defaultdict(Counter)
    for a, b in matching_values(holders):
        for p, ours in holders[a].items():
            for q, theirs in holders[b].items():
                if p <= q:
                    matchability[p, q] += len(ours) * len(theirs) - len(ours & theirs)
                    support[p, q][a, b] = len(ours) * len(theirs)
    for p, q in sorted(+matchability, key=lambda pair: (-matchability[pair], pair)):
        for a, b in sorted(support[p, q], key=lambda values: (-support[p, q][values], values)):
            yield Fact(p, a), Fact(q, b)


def _with_companion(fact: Fact, pool: Mapping[Iri, Description], combinations: Combinations) -> list[Fact]:
    holders = [
        description for description in pool.values() if fact.value in description.get(fact.predicate, ())
    ]
    companion = combinations.companion(fact.predicate, {p for description in holders for p in description})
    if companion is None:
        return [fact]
    values = Counter(value for description in holders for value in description.get(companion, ()))
    return [fact, Fact(companion, max(sorted(values), key=values.__getitem__))]


def _is_category(predicate: Iri, combinations: Combinations) -> bool:
    """A country or a genre identifies nothing, even where few happen to share it."""
    usage = combinations.usage(predicate)
    return usage.values >= _TELLING_SAMPLE and usage.variety < _CATEGORY_VARIETY


def _extend(
    web: Web, found: Found, pool: Mapping[Iri, Description], facts: list[Fact], iteration: int
) -> None:
    known = [
        iri for iri, has in pool.items() if all(fact.value in has.get(fact.predicate, ()) for fact in facts)
    ]
    most_new = MOST_NEW_PER_KNOWN * len(known)
    holders = web.holders(facts, most_new + len(found.members))
    new = sorted((holders or set()) - found.members.keys())
    if len(new) <= most_new:
        reason = " and ".join(f"{local_name(fact.predicate)} = {text_of(fact.value)}" for fact in facts)
        for iri in new:
            confidence = round(len(known) / (len(known) + len(new)), 6)
            found.add(Coreferent(iri, "self-training", known[0], reason, iteration, confidence))
