"""Which paths may be compared: by stated axioms (Song 2014, section 3.3.2) or by values (section 7.1)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import product

from fedlink.alignment.paths import overlap
from fedlink.core.terms import OWL, RDFS, Iri, Path, inverse, is_iri, join, short_path, steps, text_of
from fedlink.core.text import tokens
from fedlink.datasets.dataset import Dataset
from fedlink.methods.published.epwng.paths import Bag

SUB_PROPERTY = RDFS + "subPropertyOf"
EQUIVALENT_PROPERTY = OWL + "equivalentProperty"
_LEAST_SIM = 0.3
_LEAST_RATIO = 0.03
_LONGEST_CHAIN = 5


class Axioms:
    """Sub-property statements, as (lower, upper) pairs, and what they entail."""

    def __init__(self, statements: Iterable[tuple[Path, Path]] = ()) -> None:
        direct: dict[Path, set[Path]] = defaultdict(set)
        for lower, upper in statements:
            direct[lower].add(upper)
            direct[inverse(lower)].add(inverse(upper))
        self._related: dict[Path, set[Path]] = defaultdict(set)
        for lower in direct:
            reached, fresh = set[Path](), {lower}
            while fresh:
                reached |= fresh
                fresh = {upper for step in fresh for upper in direct.get(step, ())} - reached
            for upper in reached:
                self._related[lower].add(upper)
                self._related[upper].add(lower)

    def relatives(self, path: Path) -> set[Path]:
        """The paths that are related to this one at every step (equation 3.15), or as a whole."""
        choices = (self._related.get(step, {step}) for step in steps(path))
        return {join(*chosen) for chosen in product(*choices)}.union(self._related.get(path, ()))


def stated_axioms(datasets: Collection[Dataset], paths: Iterable[Path]) -> set[tuple[Path, Path]]:
    """What the datasets say of these paths' predicates, and of the predicates above them."""
    wanted = (SUB_PROPERTY, EQUIVALENT_PROPERTY, inverse(EQUIVALENT_PROPERTY))
    statements: set[tuple[Path, Path]] = set()
    asked: set[Iri] = set()
    fresh = {step.lstrip("^") for path in paths for step in steps(path)}
    for _ in range(_LONGEST_CHAIN):
        asked |= fresh
        for dataset in datasets if fresh else ():
            for lower, description in dataset.describe(sorted(fresh), only=wanted).items():
                for axiom in wanted:
                    uppers = list(filter(is_iri, description.get(axiom, ())))
                    statements.update((lower, upper) for upper in uppers)
                    statements.update((upper, lower) for upper in uppers if axiom != SUB_PROPERTY)
        fresh = {upper for _, upper in statements} - asked
    return statements


def token_sets(bags: Iterable[Bag]) -> dict[Path, set[str]]:
    """The words at the end of each path. An IRI is one word."""
    words: dict[Path, set[str]] = defaultdict(set)
    for bag in bags:
        for path, end, _, _ in bag.paths:
            words[path].update([end] if is_iri(end) else tokens(text_of(end)))
    return dict(words)


def comparable_paths(
    ours: Mapping[Path, set[str]], theirs: Mapping[Path, set[str]], axioms: Axioms, *, by_values: bool
) -> dict[Path, list[Path]]:
    """For each of our paths, theirs that axioms relate to it or, `by_values`, share its words or name."""
    found: dict[Path, set[Path]] = {a: {b for b in axioms.relatives(a) if b in theirs} for a in ours}
    if by_values:
        users: dict[str, set[Path]] = defaultdict(set)
        for b, words in theirs.items():
            for word in words:
                users[word].add(b)
        namesakes: dict[str, set[Path]] = defaultdict(set)
        for b in theirs:
            namesakes[short_path(b)].add(b)
        for a, words in ours.items():
            found[a] |= namesakes[short_path(a)]
            for b in {b for word in words for b in users.get(word, ()) if b.count(" ") == a.count(" ")}:
                sim, ratio = overlap(words, theirs[b])
                if sim > _LEAST_SIM and ratio >= _LEAST_RATIO:
                    found[a].add(b)
    return {a: sorted(found[a]) for a in sorted(found) if found[a]}
