"""SERIMI's ever looser queries, and the pseudo-homonym sets that they give."""

from collections.abc import Callable, Collection, Iterable, Mapping, Set
from typing import TypeAlias

from fedlink.core.terms import Iri, is_iri, text_of
from fedlink.core.text import fold, tokens
from fedlink.datasets.dataset import Hit
from fedlink.methods.published.serimi.labels import string_score

# For each text, the literals that hold all of its words.
Search: TypeAlias = Callable[[Collection[str]], Mapping[str, Set[Hit]]]

_LEAST_STRING_SCORE = 0.7
_FEWEST_WORDS = 2


def cascade(keywords: Collection[str], stop_words: Set[str], search: Search) -> dict[str, set[Hit]]:
    """The exact phrase; or else all the words, fewer and fewer, together with the words that matter.

    All keywords take each step together, so that their queries can be batched. Hits for a
    phrase are among the hits for its words, so those two steps are one query.
    """
    hits = search(keywords)
    found = {text: {h for h in hits[text] if _has_phrase(h, text)} for text in keywords}
    loose = [text for text in keywords if not found[text]]
    found.update((text, set(hits[text])) for text in loose)
    words = {text: tokens(text)[:-1] for text in loose}
    while asking := {t: " ".join(w) for t, w in words.items() if not found[t] and len(w) >= _FEWEST_WORDS}:
        hits = search(set(asking.values()))
        for text, query in asking.items():
            found[text].update(hits[query])
            words[text].pop()
    telling = {text: [word for word in tokens(text) if word not in stop_words] for text in loose}
    asking = {text: " ".join(kept) for text, kept in telling.items() if 0 < len(kept) < len(tokens(text))}
    hits = search(set(asking.values()))
    for text, query in asking.items():
        found[text].update(hits[query])
    return found


def pseudo_homonyms(finds: Iterable[tuple[str, Hit]]) -> dict[Iri, tuple[str, Hit]]:
    """Of the hits for an entity's keywords, the entities that tie for the best string score."""
    scored = [
        (string_score(text, text_of(hit.value)), text, hit) for text, hit in finds if is_iri(hit.entity)
    ]
    best = max((score for score, _, _ in scored), default=0.0)
    tied = sorted((text, hit) for score, text, hit in scored if score == best > _LEAST_STRING_SCORE)
    return {hit.entity: (text, hit) for text, hit in tied}


def _has_phrase(hit: Hit, phrase: str) -> bool:
    return f" {fold(phrase)} " in f" {fold(text_of(hit.value))} "
