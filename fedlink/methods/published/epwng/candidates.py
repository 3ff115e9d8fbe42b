"""Candidate selection: learn a key, look its words up, and keep the similar values (Song 2014, chapter 6)."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from fedlink.candidates.keys import GOOD_SCORE, learn_keys
from fedlink.candidates.words import Retriever
from fedlink.core.terms import Description, Iri, Path, text_of
from fedlink.core.text import fold, tokens
from fedlink.datasets.profile import Profile
from fedlink.methods.published.epwng.scoring import Comparable
from fedlink.methods.published.samples import is_direct, texts

_SHARED = 0.8
_SIMILAR_TOKENS = 0.7
_SIMILAR_STRINGS = 0.3
_VALUES_OF_A_PROPERTY = 5
_ENOUGH_PATHS = 4


def key_paths(profile: Profile, sample: Mapping[Iri, Description], comparable: Comparable) -> list[Path]:
    """The paths of the best key, and of the next good ones, since one typing error defeats a lone key."""
    usable = {path for path, theirs in comparable.items() if is_direct(path) and any(map(is_direct, theirs))}
    keys = learn_keys(
        replace(profile, properties={p: stats for p, stats in profile.properties.items() if p in usable}),
        {entity: {p: values for p, values in d.items() if p in usable} for entity, d in sample.items()},
    )
    chosen: list[Path] = []
    for key in keys:
        if chosen and (len(chosen) >= _ENOUGH_PATHS or key.score <= GOOD_SCORE):
            break
        chosen += [path for path in key.paths if path not in chosen]
    return chosen


@lru_cache(maxsize=1 << 16)
def _bigrams(text: str) -> frozenset[str]:
    folded = fold(text)
    return frozenset(folded[i : i + 2] for i in range(max(len(folded) - 1, 1)))


def _jaccard(a: str, b: str) -> float:
    return len(_bigrams(a) & _bigrams(b)) / len(_bigrams(a) | _bigrams(b))


def similar_directly(a: str, b: str) -> bool:
    """Equation 6.3."""
    return _jaccard(a, b) > _SIMILAR_STRINGS


def similar_by_tokens(a: str, b: str) -> bool:
    """Equations 6.4 and 6.5."""
    fewer, more = sorted((set(tokens(a)), set(tokens(b))), key=len)
    close = sum(any(_jaccard(word, other) > _SIMILAR_TOKENS for other in more) for word in fewer)
    return close > _SHARED * len(fewer)


def similar_by_bigrams(a: str, b: str) -> bool:
    """Equation 6.6."""
    ours, theirs = _bigrams(a), _bigrams(b)
    return len(ours & theirs) / min(len(ours), len(theirs)) > _SHARED


REFINEMENTS = {"bigram": similar_by_bigrams, "token": similar_by_tokens, "direct": similar_directly}


def select_candidates(
    sources: Mapping[Iri, Description],
    key: Sequence[Path],
    comparable: Comparable,
    retriever: Retriever,
    is_similar: Callable[[str, str], bool],
) -> dict[Iri, set[Iri]]:
    """Algorithm 8: the targets with a comparable value that shares a word with a key's, and is similar."""
    found: dict[Iri, set[Iri]] = defaultdict(set)
    for path in key:
        askers: dict[str, list[Iri]] = defaultdict(list)
        for entity, description in sources.items():
            for text in texts(description, path)[:_VALUES_OF_A_PROPERTY]:
                askers[text].append(entity)
        for predicate in filter(is_direct, comparable[path] if askers else ()):
            for text, hits in retriever.with_any_word(askers, predicate):
                similar = {hit.entity for hit in hits if is_similar(text, text_of(hit.value))}
                for entity in askers[text]:
                    found[entity] |= similar
    return found
