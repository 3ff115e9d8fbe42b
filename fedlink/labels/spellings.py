"""Makes one label of those that differ only in case, spaces or their Unicode form."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Set

from fedlink.core.terms import Iri
from fedlink.labels.inputs import some_of
from fedlink.outputs.iris import is_absolute


def in_one_spelling(labels: Mapping[Iri, Set[str]], notices: list[str]) -> dict[Iri, set[str]]:
    """Each label in its commonest spelling. The user is told, since case may have been meant."""
    counts = Counter(_composed(label) for own in labels.values() for label in own)
    spellings = defaultdict(list)
    for label in sorted(counts, key=lambda label: (-counts[label], label)):
        spellings[_comparable(label)].append(label)
    if merged := [f"{other!r} as {usual!r}" for usual, *others in spellings.values() for other in others]:
        notices.append(f"Labels that differ only in case or form are one label. Read {some_of(merged)}.")
    return {entity: {spellings[_comparable(label)][0] for label in own} for entity, own in labels.items()}


def _composed(label: str) -> str:
    return unicodedata.normalize("NFC", label)


def _comparable(label: str) -> str:
    """Accents count, and so does the case of an IRI."""
    if is_absolute(label) and "/" in label:
        return _composed(label)
    # Such as soft hyphens and zero-width spaces, which come with pasted text.
    visible = "".join(character for character in label if unicodedata.category(character) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", visible).casefold()).split())
