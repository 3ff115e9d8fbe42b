"""The languages, beyond those of its settings, in which a dataset has a job's names."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fedlink.core.terms import Iri, language_of, literal
from fedlink.datasets.lookup import Lookup
from fedlink.datasets.reader import MOST_PER_KEY, Reader

# An entity of a wiki can have labels in hundreds of languages.
_LABELLED_ENTITIES = 40
_MOST_TRIED = 30
_MOST_ADDED = 2
_LEAST_GAIN = 0.1


def languages_for(
    reader: Reader, lookup: Lookup, names: Mapping[str, Sequence[str]], sample: Sequence[Iri]
) -> tuple[str, ...]:
    """The settings' languages, and those that alone find many names. The one that finds most is first.

    `names` has some spellings of each.
    """
    own, label = reader.settings.languages, reader.settings.label_properties[0]

    def found_in(languages: Sequence[str], among: set[str]) -> dict[str, set[str]]:
        terms = {(n, tag): {literal(text, tag) for text in names[n]} for n in among for tag in languages}
        held = lookup.held(set().union(*terms.values()), label)
        return {tag: {name for name in among if terms[name, tag] & held} for tag in languages}

    missing = set(names).difference(*found_in(["", *own], set(names)).values())
    found, least = len(names) - len(missing), max(2, _LEAST_GAIN * len(names))
    if len(missing) < least:
        return own
    others = found_in(_other_languages(reader, sample, label), missing)
    languages = list(own)
    for _ in range(_MOST_ADDED if others else 0):
        best = max(others, key=lambda tag: len(others[tag] & missing))
        if (gain := len(others[best] & missing)) >= least:
            languages.insert(0 if gain > found else len(languages), best)
            missing, found = missing - others[best], max(found, gain)
    return tuple(languages)


def _other_languages(reader: Reader, sample: Sequence[Iri], label: Iri) -> list[str]:
    """The commonest among the sample's labels, of those that the settings leave out."""
    answers = reader.each_repaired(
        "values",
        sample[:_LABELLED_ENTITIES],
        per_key=MOST_PER_KEY,
        predicate=label,
        backward=False,
        **(reader.noise.value_filters | {"languages": []}),
    )
    labels = (value for rows in answers.values() for (value,) in rows or ())
    counts = Counter(language_of(value) for value in labels if not reader.noise.allows_value(value))
    return sorted(filter(None, counts), key=lambda tag: (-counts[tag], tag))[:_MOST_TRIED]
