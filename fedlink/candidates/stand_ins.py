"""Hits that are nobody's partner, though they hold a name, and the entities that they stand for."""

from collections.abc import Sequence

from fedlink.candidates.job import Pairs
from fedlink.datasets.dataset import Dataset
from fedlink.terms import OWL, TYPE, Description, Iri, is_iri, local_name, text_of

_REPLACED_BY = ("http://purl.org/dc/terms/isReplacedBy", "http://schema.org/supersededBy")
_DISAMBIGUATES = "http://dbpedia.org/ontology/wikiPageDisambiguates"
_WIKIDATA = "http://www.wikidata.org/"
_INSTANCE_OF = _WIKIDATA + "prop/direct/P31"
# Wikimedia's disambiguation pages, those of human names, lists and categories.
_PAGES = frozenset(f"{_WIKIDATA}entity/{item}" for item in ("Q4167410", "Q22808320", "Q13406463", "Q4167836"))
_MOST_STEPS = 3


def stands_for(description: Description) -> Sequence[Iri] | None:
    """None for an ordinary entity. Otherwise what it lists, or was replaced by, which may be nothing."""
    others = [v for path in (*_REPLACED_BY, _DISAMBIGUATES) for v in description.get(path, ()) if is_iri(v)]
    classes = (*description.get(TYPE, ()), *description.get(_INSTANCE_OF, ()))
    is_page = any(
        cls in _PAGES or "Disambiguation" in local_name(cls) or "Obsolete" in local_name(cls)
        for cls in classes
    )
    withdrawn = any(text_of(value) in ("true", "1") for value in description.get(OWL + "deprecated", ()))
    return others if others or is_page or withdrawn else None


def past_stand_ins(target: Dataset, pairs: Pairs) -> tuple[Pairs, Pairs]:
    """The pairs with an ordinary target, and those that following the others gives."""
    steps: list[Pairs] = []
    while pairs and len(steps) <= _MOST_STEPS:
        described = target.describe({partner for _, partner in pairs})
        others = {iri: found for iri, d in described.items() if (found := stands_for(d)) is not None}
        steps.append([pair for pair in pairs if pair[1] not in others])
        pairs = [(entity, other) for entity, partner in pairs for other in others.get(partner, ())]
    return (steps[0] if steps else []), [pair for step in steps[1:] for pair in step]
