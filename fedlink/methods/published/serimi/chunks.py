"""The groups of source entities whose candidates are judged together."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence, Set

from fedlink.core.terms import Iri

_FIRST_CHUNK = 5
_CHUNK = 20
_LARGEST_DOUBLED = 100


def by_shared_word(words: Mapping[Iri, Set[str]]) -> list[Iri]:
    """Entities grouped by the commonest word of their labels, the biggest group first."""
    uses = Counter(word for label in words.values() for word in label)
    groups = {entity: min(((-uses[w], w) for w in label), default=(0, "")) for entity, label in words.items()}
    sizes = Counter(groups.values())
    return sorted(words, key=lambda entity: (-sizes[groups[entity]], groups[entity], entity))


def chunks(entities: Sequence[Iri], with_candidates: Container[Iri]) -> list[list[Iri]]:
    """Runs of entities with candidates. A run with only one is doubled, and at last joins the run before."""
    result: list[list[Iri]] = []
    start, size = 0, _FIRST_CHUNK
    while start < len(entities):
        chunk = [entity for entity in entities[start : start + size] if entity in with_candidates]
        if len(chunk) == 1 and size < _LARGEST_DOUBLED and start + size < len(entities):
            size *= 2
            continue
        if result and 1 in (len(chunk), len(result[-1])):
            result[-1] += chunk
        elif chunk:
            result.append(chunk)
        start, size = start + size, _CHUNK
    return result
