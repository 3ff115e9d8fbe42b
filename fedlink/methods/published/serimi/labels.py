"""The properties that label entities, the words to search for, and how well a label fits."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from statistics import fmean, pstdev

from rapidfuzz.distance.JaroWinkler import similarity as jaro_winkler

from fedlink.core.sampling import shuffled
from fedlink.core.terms import LABEL, Description, Iri, Term, is_literal, text_of
from fedlink.core.text import fold, tokens
from fedlink.methods.published.samples import is_direct
from fedlink.methods.published.serimi.scoring import LONGEST_LABEL

_SAMPLED_TRIPLES = 4000
_SHORTEST_KEYWORD = 3
_LONGEST_KEYWORD = 150
_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+")
_DIGIT_CODE = re.compile(r'"\d{6,}"')
_DATE = re.compile(r"-?\d{4}-\d\d-\d\d(T.*|Z|[-+]\d\d:\d\d)?|\d\d?[/.]\d\d?[/.]\d{4}")


def entropy(values: Collection[str]) -> float:
    """From 0 if all values are the same to 1 if all differ."""
    size = len(values)
    if size < 2:
        return 0.0
    return round(-sum(n / size * math.log(n / size) for n in Counter(values).values()) / math.log(size), 9)


def label_properties(descriptions: Mapping[Iri, Description], most: int) -> list[Iri]:
    """The properties of short values with at least the mean entropy: `rdfs:label`, then the best.

    Identifiers made of digits qualify too, but never ahead of the best property of words.
    """
    values = _sampled_values(descriptions)
    short = (p for p, found in values.items() if all(len(text_of(v)) <= LONGEST_LABEL for v in found))
    entropies = {p: entropy(values[p]) for p in short}
    mean = fmean(entropies.values()) if entropies else 0.0
    ranked = sorted((p for p in entropies if entropies[p] >= mean - 1e-9), key=lambda p: (-entropies[p], p))
    wordy = [p for p in ranked if any(map(_is_wordy, filter(is_literal, values[p])))]
    usable = [p for p in ranked if p in wordy or all(map(_DIGIT_CODE.fullmatch, values[p]))]
    first = [LABEL] if values.get(LABEL) else wordy[:1]
    return list(dict.fromkeys(first + usable))[:most]


def _sampled_values(descriptions: Mapping[Iri, Description]) -> dict[Iri, list[Term]]:
    values: dict[Iri, list[Term]] = defaultdict(list)
    triples = 0
    for entity in shuffled(descriptions, _SAMPLED_TRIPLES):
        for path in filter(is_direct, descriptions[entity]):
            triples += len(descriptions[entity][path])
            values[path] += descriptions[entity][path]
        if triples >= _SAMPLED_TRIPLES:
            break
    return values


def _is_wordy(value: Term) -> bool:
    text = text_of(value)
    return len(text) > _SHORTEST_KEYWORD and not _NUMBER.fullmatch(text) and not _DATE.fullmatch(text)


def stop_words(labels: Iterable[str]) -> set[str]:
    """The words of at least mean frequency, but only where a few words dwarf the rest."""
    counts = Counter(word for label in labels for word in tokens(label))
    if not counts or pstdev(counts.values()) < 2 * (mean := fmean(counts.values())):
        return set()
    return {word for word, count in counts.items() if count >= mean}


def keyword(label: str) -> str:
    """What to search for; nothing for a date, or a label that is too short or too long."""
    text = label.partition("(")[0].strip()
    return text if _SHORTEST_KEYWORD <= len(text) <= _LONGEST_KEYWORD and not _DATE.fullmatch(text) else ""


def string_score(ours: str, theirs: str) -> float:
    """Jaro-Winkler similarity, without the qualifier that tells the target's homonyms apart."""
    return round(jaro_winkler(fold(ours), fold(theirs.partition("(")[0] or theirs)), 6)
